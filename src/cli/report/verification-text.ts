import { firstOf, fullestThatFits } from "../../base/text/fit.js";
import { count, oneLine } from "../../base/text/words.js";
import type { Verification } from "../../verify/verification.js";
import { fitsTwoScreens, joinParagraphs, repeatNextLineIfLong, wrap } from "../terminal/layout.js";
import { formatNextLine, paint } from "../terminal/output.js";
import { uncheckedProvidersNote } from "./analysis-summary.js";
import {
  afterApplyLine,
  answerOf,
  type ChangeGroup,
  countChanges,
  groupChanges,
  tally,
  writesLine,
} from "./group-changes.js";
import { addressLine } from "./text-parts.js";

interface Most {
  readonly kinds: number;
  readonly groups: number;
  readonly addresses: number;
  readonly reasons: number;
}

const EVERYTHING: Most = { kinds: Infinity, groups: Infinity, addresses: Infinity, reasons: Infinity };
const SIZES: readonly Most[] = [
  EVERYTHING,
  { kinds: Infinity, groups: 3, addresses: 5, reasons: 3 },
  { kinds: Infinity, groups: 1, addresses: 2, reasons: 2 },
  ...[10, 7, 5, 3].map((kinds) => ({ kinds, groups: 1, addresses: 1, reasons: 1 })),
];
const COLOURS = { blocked: paint.red.bold, review: paint.yellow.bold, harmless: paint.dim, clean: paint.green.bold };
const INDENT = "    ";

export function verificationText(verification: Verification, verbose: boolean, next?: string): string {
  const { verdict } = verification;
  const kinds = groupChanges(verification, verbose);
  const nextStep = formatNextLine(next);
  const answer = [
    wrap(`Verdict: ${verdict}. ${writesLine(verification)} (${tally(verification)})`).replace(
      verdict,
      COLOURS[verdict](verdict),
    ),
    wrap(answerOf(verification)),
    nextStep,
  ];
  const render = (most: Most): string => {
    const text = joinParagraphs([
      answer,
      ...kinds.slice(0, most.kinds).map((kind) => kindLines(kind, most)),
      restLine(kinds.slice(most.kinds).flat()),
      verbose ? writeLines(verification) : [],
      acceptanceLines(kinds.flat()),
      [
        wrap(`Basis: ${verification.basisReason}.`),
        wrap(afterApplyLine(verification)),
        wrap(uncheckedProvidersNote(verification)),
      ],
    ]);
    return repeatNextLineIfLong(text, nextStep);
  };
  return verbose ? render(EVERYTHING) : fullestThatFits(SIZES, render, fitsTwoScreens);
}

function kindLines(kind: readonly ChangeGroup[], most: Most): string[] {
  const rest = countChanges(kind.slice(most.groups));
  return [
    ...kind.slice(0, most.groups).flatMap((group) => groupLines(group, most)),
    rest ? paint.dim(`${INDENT}... and ${rest} more like it; --verbose lists all`) : "",
  ];
}

function groupLines({ level, reasons, changes }: ChangeGroup, most: Most): string[] {
  const label = level.padEnd(9);
  const blank = " ".repeat(label.length);
  return [
    ...firstOf(
      changes,
      most.addresses,
      (change) => COLOURS[level](label) + addressLine(change, blank).slice(label.length),
      (amount) => `${blank}... and ${amount} more; --verbose lists all`,
    ),
    ...firstOf(
      reasons,
      most.reasons,
      (reason) => wrap(reason, INDENT),
      (amount) => paint.dim(`${INDENT}... and ${count(amount, "more change")} to it`),
    ),
  ];
}

function writeLines({ writes }: Verification): string[] {
  return writes.flatMap(({ address, why }) => [`${"writes".padEnd(9)}${oneLine(address)}`, wrap(why, INDENT)]);
}

function restLine(groups: readonly ChangeGroup[]): string {
  if (groups.length === 0) return "";
  const blocked = countChanges(groups.filter(({ level }) => level === "blocked"));
  return wrap(`... and ${countChanges(groups)} more, of which ${blocked} blocked; --verbose lists all`);
}

function acceptanceLines(groups: readonly ChangeGroup[]): string[] {
  const details = groups.flatMap(({ changes }) =>
    changes.flatMap(({ address, details: own }) => own.map((detail) => ({ address, ...detail }))),
  );
  const first = details.find(({ level, values }) => level !== "harmless" && values);
  if (!first) return [];
  const change = /^[\w.]+$/.test(first.change) ? first.change : JSON.stringify(first.change);
  return [
    wrap("To accept exactly this change, list it under `accept` in tfmend.yaml:"),
    `  - address: '${first.address.replaceAll("'", "''")}'`,
    `    change: ${change}`,
    `    values: ${first.values ?? ""}`,
    "    reason: WHY",
  ].map((line) => paint.dim(line));
}
