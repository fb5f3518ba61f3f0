// Writes REVIEW.md, which a person reads before approving a repair. It opens with lines such as "**3 removals and 21
// moves.** It is complete.", then has what needs attention, then what to do, and then the details, folded. So that it
// fits in a pull request's comment, long lists are cut, and go to ALL-STEPS.md in full.
import { fitsGitHubComment, fullestThatFits } from "../../base/text/fit.js";
import { markdownCode as code, markdownFold, markdownProse as prose } from "../../base/text/markdown.js";
import { formatList } from "../../base/text/words.js";
import type { Pack } from "../../pack/pack.js";
import { RULES } from "../../rules/rules.js";
import { describeUncheckedProviders } from "../../state/state.js";
import { groupCreates } from "../creates.js";
import { renderProcedure } from "../procedure.js";
import { type Repair, stepsOf } from "../repair.js";
import { concernsOf, dangersOf, summariseRepair } from "../summary.js";
import {
  renderImports,
  renderMoves,
  renderPatches,
  renderReasons,
  renderRemovals,
  renderRewrites,
  renderWarnings,
} from "./review-sections.js";

/** These limits on the items in a list are tried in order, until the page fits. */
const LIST_LIMITS = [Infinity, 200, 100, 50, 20, 10, 5, 2];
/** A section with more lines than this is folded, even if it needs the reviewer's attention. */
const MAX_UNFOLDED_LINES = 14;
/**
 * The digest is a hash of the repair's files, including ALL-STEPS.md. So it is not known yet when REVIEW.md is measured
 * to decide whether that file is needed. This text has the same length.
 */
const PLACEHOLDER_DIGEST = "0".repeat(64);

interface Section {
  readonly title: string;
  readonly paragraphs: readonly string[];
  /** Whether the section comes before "What to do", and not among the details. */
  readonly needsAttention: boolean;
}

/** Returns REVIEW.md with the longest lists that fit. `fileNames` are the names of the repair's other files. */
export function renderReview(repair: Repair, pack: Pack, fileNames: readonly string[], digest: string): string {
  const render = (maxItems: number): string => renderWithLimit(repair, pack, fileNames, digest, maxItems);
  return fullestThatFits(LIST_LIMITS, render, fitsGitHubComment);
}

/** Returns ALL-STEPS.md, which has every list in full, or undefined if REVIEW.md has room for them. */
export function renderAllSteps(repair: Repair, pack: Pack, fileNames: readonly string[]): string | undefined {
  const fullReview = renderWithLimit(repair, pack, fileNames, PLACEHOLDER_DIGEST, Infinity);
  if (fitsGitHubComment(fullReview)) return undefined;
  const body = sectionsOf(repair, Infinity).flatMap(({ title, paragraphs }) => [`## ${title}`, ...paragraphs]);
  return joinParagraphs(["# Every step of the repair", ...body]);
}

function renderWithLimit(
  repair: Repair,
  pack: Pack,
  fileNames: readonly string[],
  digest: string,
  maxItems: number,
): string {
  const sections = sectionsOf(repair, maxItems);
  const urgentSections = sections.filter(({ needsAttention }) => needsAttention);
  const detailSections = sections.filter(({ needsAttention }) => !needsAttention);
  const procedure = renderProcedure(repair, fileNames);

  const page = [...renderOverview(repair, pack, digest), ...urgentSections.map(foldIfLong)];
  if (procedure.length) page.push("## What to do", ...procedure);
  if (detailSections.length) page.push("## The details");
  for (const { title, paragraphs } of detailSections) page.push(markdownFold(title, paragraphs));
  return joinParagraphs(page);
}

function joinParagraphs(paragraphs: readonly string[]): string {
  return `${paragraphs.join("\n\n")}\n`;
}

function foldIfLong({ title, paragraphs }: Section): string {
  const body = paragraphs.join("\n\n");
  return body.split("\n").length > MAX_UNFOLDED_LINES ? markdownFold(title, paragraphs) : `## ${title}\n\n${body}`;
}

/** Returns the top of the page: the title, a list of the main facts, and the digest. */
function renderOverview(repair: Repair, { name }: Pack, digest: string): string[] {
  const { source, target, runner, basis, unresolved, unchecked } = repair;
  const concerns = concernsOf(repair);
  const readiness = unresolved.length
    ? "It cannot run until every unresolved entry has a decision."
    : "It is complete.";
  const facts = [
    `**${summariseRepair(repair)}.** ${readiness} Nothing here writes to ${name}.`,
    `**Needs you:** ${concerns.length ? formatList(concerns) : "only your approval"}.`,
    ...dangerTitles(repair).map((title) => `**Danger:** ${title}.`),
    source
      ? `It is for state ${code(source.lineage)} at serial ${source.serial}.`
      : "It was made from a plan, without a state.",
    basis === "provider"
      ? "The provider binary was asked about every instance."
      : "The provider's behaviour comes from tfmend's catalog.",
  ];
  if (unchecked) facts.push(`Not checked: ${prose(describeUncheckedProviders(unchecked))}.`);
  const environmentNote = runner.environment ? `, environment ${code(runner.environment)}` : "";
  return [
    `# Repair for ${name} provider ${target}${environmentNote}`,
    facts.map((fact) => `- ${fact}`).join("\n"),
    `Digest: ${digest}`,
  ];
}

/** Returns the titles of the rules that found a danger. */
function dangerTitles(repair: Repair): string[] {
  const ruleIds = new Set(dangersOf(repair).map(({ rule }) => rule));
  return RULES.filter(({ id }) => ruleIds.has(id)).map(({ title }) => title);
}

/** Returns the sections that have any content. Each title ends in a count, as in "Removals (3)". */
function sectionsOf(repair: Repair, maxItems: number): Section[] {
  const { unresolved, rewrites } = repair;
  const dangers = dangersOf(repair);
  const otherWarnings = repair.warnings.filter(({ danger }) => !danger);
  const section = (title: string, amount: number, paragraphs: string[], { needsAttention = false } = {}): Section => ({
    title: `${title} (${amount})`,
    paragraphs,
    needsAttention,
  });
  const sections = [
    section("Unresolved", unresolved.length, renderReasons(unresolved, maxItems), { needsAttention: true }),
    section("Dangers", countAddresses(dangers), renderWarnings(dangers, maxItems), { needsAttention: true }),
    ...groupCreates(repair).map(({ status, title, creates }) =>
      section(title, creates.length, renderReasons(creates, maxItems), { needsAttention: status !== "new" }),
    ),
    section("Policies and routes that the configuration must hold", rewrites.length, renderRewrites(repair, maxItems)),
    section("Removals", stepsOf(repair, "rm").length, renderRemovals(repair, maxItems)),
    section("Patches", stepsOf(repair, "patch").length, renderPatches(repair, maxItems)),
    section("Imports", stepsOf(repair, "import").length, renderImports(repair, maxItems)),
    section("Moves", stepsOf(repair, "move").length, renderMoves(repair, maxItems)),
    section("Also worth knowing", countAddresses(otherWarnings), renderWarnings(otherWarnings, maxItems)),
  ];
  return sections.filter(({ paragraphs }) => paragraphs.length > 0);
}

function countAddresses(warnings: Repair["warnings"]): number {
  return new Set(warnings.flatMap(({ addresses }) => addresses)).size;
}
