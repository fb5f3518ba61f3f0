import { existsSync, readdirSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import type { Log, PhysicalLocation, Result } from "sarif";
import type { Report } from "../../analysis/report.js";
import { groupBy } from "../../base/group-by.js";
import { sha256 } from "../../base/sha256.js";
import { RULES } from "../../rules/rules.js";
import type { Verification } from "../../verify/verification.js";
import { tfmendVersion } from "../tfmend-version.js";
import { type FindingLabel, labelOf } from "./group-findings.js";
import type { LocatedAddress } from "./text-parts.js";

/** Where the paths of a log start from. */
export interface SarifPaths {
  readonly root: string;
  /** The state or plan that was given. */
  readonly input: string | undefined;
}

interface Entry extends LocatedAddress {
  readonly rule: string;
  readonly title: string;
  readonly level: Result.level;
  readonly text: string;
  /** What tells it from the others of its rule and address. */
  readonly key: string;
}

const LEVEL_OF_LABEL: Readonly<Record<FindingLabel, Result.level>> = {
  danger: "error",
  manual: "error",
  error: "error",
  edit: "warning",
  warning: "warning",
  repair: "note",
  info: "note",
};

export function analysisSarif({ instances, warnings }: Report, origin: SarifPaths): Log {
  const entries = instances.flatMap(({ address, location, findings }) =>
    findings.map((finding) => ({
      address,
      location,
      rule: finding.rule,
      title: RULES.find(({ id }) => id === finding.rule)?.title ?? finding.rule,
      level: LEVEL_OF_LABEL[labelOf(finding)],
      text: `${finding.message} ${finding.help}`,
      key: finding.message,
    })),
  );
  return toLog(entries, warnings, origin);
}

const VERIFY_RULES = {
  blocked: { rule: "blocked-change", title: "The apply would change a live object", level: "error" },
  review: { rule: "change-to-review", title: "The apply makes a change that someone should read", level: "warning" },
} as const;

export function verificationSarif({ changes, warnings }: Verification, origin: SarifPaths): Log {
  const entries = changes.flatMap(({ address, location, details }) =>
    details.flatMap(({ level, reason, change, values = "" }) =>
      level === "harmless" ? [] : [{ address, location, ...VERIFY_RULES[level], text: reason, key: change + values }],
    ),
  );
  return toLog(entries, warnings, origin);
}

function toLog(entries: readonly Entry[], warnings: readonly string[], origin: SarifPaths): Log {
  const rules = [...groupBy(entries, ({ rule }) => rule)].map(([id, [{ title }]]) => ({
    id,
    shortDescription: { text: title },
  }));
  const base = repositoryOf(origin.root);
  const nowhere = physicalLocation(standIn(origin), 1, base);
  const placeOf = ({ location }: Entry): PhysicalLocation =>
    location ? physicalLocation(join(origin.root, location.file), location.line, base) : nowhere;
  const results = entries.map((entry): Result => ({
    ruleId: entry.rule,
    level: entry.level,
    message: { text: `${entry.address}: ${entry.text}` },
    locations: [
      {
        physicalLocation: placeOf(entry),
        logicalLocations: [{ fullyQualifiedName: entry.address, kind: "resource" }],
      },
    ],
    partialFingerprints: fingerprintsOf(entry),
  }));
  const notifications = [...new Set(warnings)].map((text) => ({ level: "warning" as const, message: { text } }));
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { name: "tfmend", version: tfmendVersion(), rules } },
        invocations: [{ executionSuccessful: true, toolExecutionNotifications: notifications }],
        results,
      },
    ],
  };
}

/** Code scanning reads only the second, and would otherwise hash the line, which all of a block's results share. */
function fingerprintsOf({ rule, address, key }: Entry): Record<string, string> {
  const hash = sha256([rule, address, key].join("\n"));
  return { "tfmend/v1": hash, primaryLocationLineHash: `${hash.slice(0, 16)}:1` };
}

/** GitHub refuses a result without a file, so this one stands for those that have no block. */
function standIn({ root, input }: SarifPaths): string {
  if (input !== undefined && input !== "-") return input;
  const first = readdirSync(root)
    .sort()
    .find((name) => /\.(?:tf|tofu|hcl)$/.test(name));
  return join(root, first ?? "tfmend.yaml");
}

function physicalLocation(path: string, line: number, base: string): PhysicalLocation {
  const uri = relative(base, path).split(sep).map(encodeURIComponent).join("/");
  return { artifactLocation: { uri }, region: { startLine: line } };
}

/** A pull request knows its files by their paths in the repository. Outside one, they start from the current folder. */
function repositoryOf(root: string): string {
  for (let folder = resolve(root); folder !== dirname(folder); folder = dirname(folder)) {
    if (existsSync(join(folder, ".git"))) return folder;
  }
  return ".";
}
