// The report that `tfmend verify` prints on a terminal. After the verdict come the addresses that the apply would
// change, each with its level and the reasons:
//
//   blocked  cloudflare_zero_trust_access_policy.reusable
//       decision changes from "allow" to "bypass". This decides who gets through Access. ...
import { fullestThatFits, renderFirstItems } from "../../base/text/fit.js";
import { formatCount, oneLine } from "../../base/text/words.js";
import type { Verification } from "../../verify/verification.js";
import { fitsTwoScreens, joinParagraphs, repeatNextLineIfLong, wrap } from "../terminal/layout.js";
import { formatNextLine, paint } from "../terminal/output.js";
import { uncheckedProvidersNote } from "./analysis-summary.js";
import { type ChangeGroup, type ChangeKind, countChanges, groupChanges } from "./group-changes.js";
import { addressLine } from "./text-parts.js";
import { afterApplyLine, describeLevelCounts, describeWrites, explainVerdict } from "./verification-summary.js";

/** How many items of each list the report shows. The other items are only counted. */
interface ListLimits {
  /** A kind is the changes with the same level, resource type and attributes, whatever their values. */
  readonly kinds: number;
  /** The groups of each kind. A group is the addresses that have exactly the same reasons. */
  readonly groups: number;
  /** The addresses of each group. */
  readonly addresses: number;
  /** The reasons of each group. */
  readonly reasons: number;
}

const NO_LIMITS: ListLimits = { kinds: Infinity, groups: Infinity, addresses: Infinity, reasons: Infinity };
/** The report uses the first of these limits with which it fits two screens, or else the last. */
const LIMITS_TO_TRY: readonly ListLimits[] = [
  NO_LIMITS,
  { kinds: Infinity, groups: 3, addresses: 5, reasons: 3 },
  { kinds: Infinity, groups: 1, addresses: 2, reasons: 2 },
  ...[10, 7, 5, 3].map((kinds) => ({ kinds, groups: 1, addresses: 1, reasons: 1 })),
];
const COLOURS = { blocked: paint.red.bold, review: paint.yellow.bold, harmless: paint.dim, clean: paint.green.bold };
const INDENT = "    ";
/** The width of the column before an address, which holds a word such as `blocked`. */
const LABEL_WIDTH = 9;

/**
 * Returns the report. Unless verbose, its lists are shortened to fit two screens. `next` is the text of the `Next:`
 * line.
 */
export function verificationText(verification: Verification, verbose: boolean, next?: string): string {
  const kinds = groupChanges(verification, verbose);
  const nextLine = formatNextLine(next);
  const summaryLines = [verdictLine(verification), wrap(explainVerdict(verification)), nextLine];
  const footerLines = [
    wrap(`Basis: ${verification.basisReason}.`),
    wrap(afterApplyLine(verification)),
    wrap(uncheckedProvidersNote(verification)),
  ];
  const render = (limits: ListLimits): string => {
    const text = joinParagraphs([
      summaryLines,
      ...kinds.slice(0, limits.kinds).map((kind) => kindLines(kind, limits)),
      hiddenChangesLine(kinds.slice(limits.kinds).flat()),
      verbose ? plannedWriteLines(verification) : [],
      acceptanceExampleLines(kinds.flat()),
      footerLines,
    ]);
    return repeatNextLineIfLong(text, nextLine);
  };
  return verbose ? render(NO_LIMITS) : fullestThatFits(LIMITS_TO_TRY, render, fitsTwoScreens);
}

function verdictLine(verification: Verification): string {
  const { verdict } = verification;
  const line = wrap(`Verdict: ${verdict}. ${describeWrites(verification)} (${describeLevelCounts(verification)})`);
  // The colour is added after wrapping, so that its escape codes do not count towards the width.
  return line.replace(verdict, COLOURS[verdict](verdict));
}

function kindLines(kind: ChangeKind, limits: ListLimits): string[] {
  const lines = kind.slice(0, limits.groups).flatMap((group) => groupLines(group, limits));
  const hiddenCount = countChanges(kind.slice(limits.groups));
  if (hiddenCount > 0) lines.push(paint.dim(`${INDENT}... and ${hiddenCount} more like it; --verbose lists all`));
  return lines;
}

/** Returns a line for each address of a group, followed by the reasons that they share. */
function groupLines({ level, reasons, changes }: ChangeGroup, limits: ListLimits): string[] {
  const label = COLOURS[level](level.padEnd(LABEL_WIDTH));
  const addressIndent = " ".repeat(LABEL_WIDTH);
  const addressLines = renderFirstItems(
    changes,
    limits.addresses,
    // The label takes the place of the first line's indentation.
    (change) => label + addressLine(change, addressIndent).slice(LABEL_WIDTH),
    (hiddenCount) => `${addressIndent}... and ${hiddenCount} more; --verbose lists all`,
  );
  const reasonLines = renderFirstItems(
    reasons,
    limits.reasons,
    (reason) => wrap(reason, INDENT),
    (hiddenCount) => paint.dim(`${INDENT}... and ${formatCount(hiddenCount, "more change")} to it`),
  );
  return [...addressLines, ...reasonLines];
}

/** Returns the address of each live object that the apply writes, with the reason. */
function plannedWriteLines({ writes }: Verification): string[] {
  return writes.flatMap(({ address, why }) => [
    `${"writes".padEnd(LABEL_WIDTH)}${oneLine(address)}`,
    wrap(why, INDENT),
  ]);
}

function hiddenChangesLine(hiddenGroups: readonly ChangeGroup[]): string {
  if (hiddenGroups.length === 0) return "";
  const blockedCount = countChanges(hiddenGroups.filter(({ level }) => level === "blocked"));
  return wrap(`... and ${countChanges(hiddenGroups)} more, of which ${blockedCount} blocked; --verbose lists all`);
}

/** Returns the YAML that would accept the first change that can be accepted, as an example for the user to paste. */
function acceptanceExampleLines(groups: readonly ChangeGroup[]): string[] {
  const allChanges = groups.flatMap(({ changes }) => changes);
  const allDetails = allChanges.flatMap(({ address, details }) => details.map((detail) => ({ address, ...detail })));
  // A detail is about one attribute or action. Its `values` is a hash of the old and the new value, which limits the
  // acceptance to those values.
  const example = allDetails.find(({ level, values }) => level !== "harmless" && values);
  if (!example) return [];
  // A name such as `rules.action` needs no quotes in YAML.
  const changeAsYaml = /^[\w.]+$/.test(example.change) ? example.change : JSON.stringify(example.change);
  return [
    wrap("To accept exactly this change, list it under `accept` in tfmend.yaml:"),
    `  - address: '${example.address.replaceAll("'", "''")}'`,
    `    change: ${changeAsYaml}`,
    `    values: ${example.values ?? ""}`,
    "    reason: WHY",
  ].map((line) => paint.dim(line));
}
