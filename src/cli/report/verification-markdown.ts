// The report of `tfmend verify --format markdown`, for a comment on a pull request. After the verdict comes a table.
// Each row is a group of addresses with the same reasons, such as:
//
//   | **blocked** | `cloudflare_dns_record.www` | ttl changes from 1 to 300 ... |
import { fitsGitHubComment, fullestThatFits, renderFirstItems } from "../../base/text/fit.js";
import { markdownProse, markdownTable } from "../../base/text/markdown.js";
import type { Verification } from "../../verify/verification.js";
import { joinParagraphs } from "../terminal/layout.js";
import { uncheckedProvidersNote } from "./analysis-summary.js";
import { type ChangeGroup, countChanges, groupChanges } from "./group-changes.js";
import { markdownAddress, markdownWarning } from "./markdown-parts.js";
import { afterApplyLine, describeLevelCounts, describeWrites, explainVerdict } from "./verification-summary.js";

/** How many items of each list the table shows. The other items are only counted. */
interface ListLimits {
  /**
   * A kind is the rows with the same level, resource type and attributes, such as all blocked `ttl` changes of DNS
   * records.
   */
  readonly kinds: number;
  /** This limits the rows of each kind of change, and also the addresses and the reasons in each row. */
  readonly items: number;
}

const NO_LIMITS: ListLimits = { kinds: Infinity, items: Infinity };
/** The report uses the first of these limits with which it fits in a comment, or else the last. */
const LIMITS_TO_TRY: readonly ListLimits[] = [
  NO_LIMITS,
  { kinds: Infinity, items: 10 },
  { kinds: Infinity, items: 3 },
  { kinds: 50, items: 1 },
  { kinds: 10, items: 1 },
];

/** Returns the report. Unless verbose, its table is shortened to fit in a pull request's comment. */
export function verificationMarkdown(verification: Verification, verbose: boolean): string {
  const { asPlanned, verdict, warnings } = verification;
  // A pipeline runs `--as-planned` before every apply, so a result with nothing to read takes only one line.
  if (asPlanned && verdict === "clean" && warnings.length === 0 && !verbose)
    return `**tfmend: clean.** ${describeWrites(verification)}. ${explainVerdict(verification)}`;
  const kinds = groupChanges(verification, verbose);
  const render = (limits: ListLimits): string => {
    const shownGroups = kinds.slice(0, limits.kinds).flatMap((kind) => kind.slice(0, limits.items));
    const hiddenCount = countChanges(kinds.flat()) - countChanges(shownGroups);
    const rows = shownGroups.map((group) => tableRow(group, limits));
    return joinParagraphs([
      `## tfmend verify: ${verdict}`,
      `**${explainVerdict(verification)}** ${describeWrites(verification)}: ${describeLevelCounts(verification)}.`,
      ...warnings.map(markdownWarning),
      rows.length > 0 ? markdownTable(["Level", "Address", "Reason"], rows) : "",
      hiddenCount > 0 ? `${hiddenCount} more do not fit in a comment. \`tfmend verify --verbose\` lists all.` : "",
      `Basis: ${markdownProse(verification.basisReason)}.`,
      markdownProse(afterApplyLine(verification)),
      markdownProse(uncheckedProvidersNote(verification)),
    ]);
  };
  return verbose ? render(NO_LIMITS) : fullestThatFits(LIMITS_TO_TRY, render, fitsGitHubComment);
}

function tableRow({ level, changes, reasons }: ChangeGroup, limits: ListLimits): string[] {
  const andMore = (hiddenCount: number): string => `and ${hiddenCount} more`;
  return [
    level === "blocked" ? "**blocked**" : level,
    renderFirstItems(changes, limits.items, markdownAddress, andMore).join("<br>"),
    renderFirstItems(reasons, limits.items, markdownProse, andMore).join("<br>"),
  ];
}
