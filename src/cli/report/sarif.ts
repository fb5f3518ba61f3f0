// Writes the result of `tfmend analyse` or `tfmend verify` for `--format sarif`. GitHub's code scanning reads that
// format, and shows each result on its line in a pull request. For example, a renamed `cloudflare_record.www` becomes a
// result with the rule `renamed-type` and the level `note`, at the line of its `resource` block.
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

/** The paths from which the files in a SARIF log are worked out. */
export interface SarifPaths {
  /** The root module. */
  readonly root: string;
  /** The state or plan file that was named on the command line. */
  readonly input: string | undefined;
}

/** A finding of `analyse` or a change that `verify` found, with all that one SARIF result needs. */
interface Alert extends LocatedAddress {
  readonly rule: string;
  /** The rule's description. `text` is the message of this alert. */
  readonly title: string;
  readonly level: Result.level;
  readonly text: string;
  /** This tells the alert apart from others that have the same rule and address. */
  readonly key: string;
}

/** The keys are the labels of the text report, such as the `repair` in `repair[renamed-type]`. */
const SARIF_LEVEL_BY_LABEL: Readonly<Record<FindingLabel, Result.level>> = {
  danger: "error",
  manual: "error",
  error: "error",
  edit: "warning",
  warning: "warning",
  repair: "note",
  info: "note",
};

export function analysisSarif({ instances, warnings }: Report, paths: SarifPaths): Log {
  const alerts = instances.flatMap(({ address, location, findings }) =>
    findings.map((finding) => ({
      address,
      location,
      rule: finding.rule,
      title: RULES.find(({ id }) => id === finding.rule)?.title ?? finding.rule,
      level: SARIF_LEVEL_BY_LABEL[labelOf(finding)],
      text: `${finding.message} ${finding.help}`,
      key: finding.message,
    })),
  );
  return buildLog(alerts, warnings, paths);
}

/** SARIF needs a rule for each result, so each level of `verify` gets one. Harmless changes are not reported. */
const VERIFY_RULES = {
  blocked: { rule: "blocked-change", title: "The apply would change a live object", level: "error" },
  review: { rule: "change-to-review", title: "The apply makes a change that someone should read", level: "warning" },
} as const;

export function verificationSarif({ changes, warnings }: Verification, paths: SarifPaths): Log {
  const alerts: Alert[] = [];
  for (const { address, location, details } of changes) {
    // Each detail is about one attribute or action, such as `ttl`. `values` is a hash of the old and the new value.
    for (const { level, reason, change, values = "" } of details) {
      if (level === "harmless") continue;
      alerts.push({ address, location, ...VERIFY_RULES[level], text: reason, key: change + values });
    }
  }
  return buildLog(alerts, warnings, paths);
}

function buildLog(alerts: readonly Alert[], warnings: readonly string[], paths: SarifPaths): Log {
  const rules = [...groupBy(alerts, ({ rule }) => rule)].map(([id, [firstAlert]]) => ({
    id,
    shortDescription: { text: firstAlert.title },
  }));
  const repositoryRoot = findRepositoryRoot(paths.root);
  const fallbackLocation = physicalLocation(fallbackFile(paths), 1, repositoryRoot);
  const locationOf = ({ location }: Alert): PhysicalLocation =>
    location ? physicalLocation(join(paths.root, location.file), location.line, repositoryRoot) : fallbackLocation;
  const results = alerts.map((alert): Result => ({
    ruleId: alert.rule,
    level: alert.level,
    message: { text: `${alert.address}: ${alert.text}` },
    locations: [
      {
        physicalLocation: locationOf(alert),
        logicalLocations: [{ fullyQualifiedName: alert.address, kind: "resource" }],
      },
    ],
    partialFingerprints: fingerprintsOf(alert),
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

/**
 * Returns the hashes by which a result is recognised in a later run. GitHub's code scanning reads only
 * `primaryLocationLineHash`, in the form HASH:OCCURRENCE. Without that field GitHub would hash the source line, which
 * is the same for all the results of one block.
 */
function fingerprintsOf({ rule, address, key }: Alert): Record<string, string> {
  const hash = sha256([rule, address, key].join("\n"));
  return { "tfmend/v1": hash, primaryLocationLineHash: `${hash.slice(0, 16)}:1` };
}

/** Returns the file to name for a result that has no block, because GitHub refuses a result without a file. */
function fallbackFile({ root, input }: SarifPaths): string {
  if (input !== undefined && input !== "-") return input;
  const firstConfigurationFile = readdirSync(root)
    .sort()
    .find((name) => /\.(?:tf|tofu|hcl)$/.test(name));
  return join(root, firstConfigurationFile ?? "tfmend.yaml");
}

function physicalLocation(path: string, line: number, repositoryRoot: string): PhysicalLocation {
  const uri = relative(repositoryRoot, path).split(sep).map(encodeURIComponent).join("/");
  return { artifactLocation: { uri }, region: { startLine: line } };
}

/** Returns the top of the git repository, from which a pull request's paths start. Outside one, returns ".". */
function findRepositoryRoot(root: string): string {
  for (let folder = resolve(root); folder !== dirname(folder); folder = dirname(folder)) {
    if (existsSync(join(folder, ".git"))) return folder;
  }
  return ".";
}
