import { firstOf, fitsComment, fullestThatFits } from "../../base/text/fit.js";
import { markdownProse, markdownTable } from "../../base/text/markdown.js";
import type { Verification } from "../../verify/verification.js";
import { joinParagraphs } from "../terminal/layout.js";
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
import { markdownAddress, markdownWarning } from "./markdown-parts.js";

interface Most {
  readonly kinds: number;
  /** Of the rows of a kind, and of the addresses and reasons in a row. */
  readonly each: number;
}

const EVERYTHING: Most = { kinds: Infinity, each: Infinity };
const SIZES: readonly Most[] = [
  EVERYTHING,
  { kinds: Infinity, each: 10 },
  { kinds: Infinity, each: 3 },
  { kinds: 50, each: 1 },
  { kinds: 10, each: 1 },
];

/** For a pull request's comment, whose size it keeps to unless it is verbose. */
export function verificationMarkdown(verification: Verification, verbose: boolean): string {
  const { asPlanned, verdict, warnings } = verification;
  if (asPlanned && verdict === "clean" && warnings.length === 0 && !verbose)
    return `**tfmend: clean.** ${writesLine(verification)}. ${answerOf(verification)}`;
  const kinds = groupChanges(verification, verbose);
  const render = (most: Most): string => {
    const shown = kinds.slice(0, most.kinds).flatMap((kind) => kind.slice(0, most.each));
    const rest = countChanges(kinds.flat()) - countChanges(shown);
    const rows = shown.map((group) => rowOf(group, most));
    return joinParagraphs([
      `## tfmend verify: ${verification.verdict}`,
      `**${answerOf(verification)}** ${writesLine(verification)}: ${tally(verification)}.`,
      ...verification.warnings.map(markdownWarning),
      rows.length ? markdownTable(["Level", "Address", "Reason"], rows) : "",
      rest ? `${rest} more do not fit in a comment. \`tfmend verify --verbose\` lists all.` : "",
      `Basis: ${markdownProse(verification.basisReason)}.`,
      markdownProse(afterApplyLine(verification)),
      markdownProse(uncheckedProvidersNote(verification)),
    ]);
  };
  return verbose ? render(EVERYTHING) : fullestThatFits(SIZES, render, fitsComment);
}

function rowOf({ level, changes, reasons }: ChangeGroup, { each }: Most): string[] {
  const more = (amount: number): string => `and ${amount} more`;
  return [
    level === "blocked" ? "**blocked**" : level,
    firstOf(changes, each, markdownAddress, more).join("<br>"),
    firstOf(reasons, each, markdownProse, more).join("<br>"),
  ];
}
