import { fitsComment, fullestThatFits } from "../../base/text/fit.js";
import { markdownCode as code, markdownFold, markdownProse as prose } from "../../base/text/markdown.js";
import { listed } from "../../base/text/words.js";
import type { Pack } from "../../pack/pack.js";
import { RULES } from "../../rules/rules.js";
import { describeUnchecked } from "../../state/state.js";
import { concernsOf, dangersOf } from "../causes.js";
import { groupCreates } from "../creates.js";
import { renderProcedure } from "../procedure.js";
import { type Repair, stepsOf } from "../repair.js";
import { summariseRepair } from "../summary.js";
import { causes, imports, moves, patches, removals, rewrites, warnings } from "./review-sections.js";

/** How many items a list may have. */
const SIZES = [Infinity, 200, 100, 50, 20, 10, 5, 2];
/** A section of more lines than this is folded, even where it needs the reader. */
const MOST_OPEN_LINES = 14;
const ANY_DIGEST = "0".repeat(64);

/** REVIEW.md: a first screen to decide on, and the rest folded. It always fits in a pull request's comment. */
export function renderReview(repair: Repair, pack: Pack, files: readonly string[], digest: string): string {
  return fullestThatFits(SIZES, (most) => review(repair, pack, files, digest, most), fitsComment);
}

/** Every list in full. Undefined where REVIEW.md has room for them. */
export function renderAllSteps(repair: Repair, pack: Pack, files: readonly string[]): string | undefined {
  if (fitsComment(review(repair, pack, files, ANY_DIGEST, Infinity))) return undefined;
  const sections = sectionsOf(repair, Infinity).flatMap(({ title, parts }) => [`## ${title}`, ...parts]);
  return page(["# Every step of the repair", ...sections]);
}

interface Part {
  readonly title: string;
  readonly parts: readonly string[];
  readonly needsReader?: boolean;
}

function review(repair: Repair, pack: Pack, files: readonly string[], digest: string, most: number): string {
  const sections = sectionsOf(repair, most);
  const procedure = renderProcedure(repair, files);
  const forReader = sections.filter(({ needsReader }) => needsReader);
  const others = sections.filter(({ needsReader }) => !needsReader);
  return page([
    ...answer(repair, pack, digest),
    ...forReader.map(openOrFolded),
    ...(procedure.length ? [`## What to do`, ...procedure] : []),
    ...(others.length ? ["## The details"] : []),
    ...others.map(({ title, parts }) => markdownFold(title, parts)),
  ]);
}

function page(parts: readonly string[]): string {
  return `${parts.join("\n\n")}\n`;
}

function openOrFolded({ title, parts }: Part): string {
  const body = parts.join("\n\n");
  return body.split("\n").length > MOST_OPEN_LINES ? markdownFold(title, parts) : `## ${title}\n\n${body}`;
}

function answer(repair: Repair, { name }: Pack, digest: string): string[] {
  const { source, target, runner, basis, unresolved, unchecked } = repair;
  const concerns = concernsOf(repair);
  const readiness = unresolved.length ? "It cannot run until every unresolved entry is settled." : "It is complete.";
  const facts = [
    `**${summariseRepair(repair)}.** ${readiness} Nothing here writes to ${name}.`,
    `**Needs you:** ${concerns.length ? listed(concerns) : "only your approval"}.`,
    ...dangerTitles(repair).map((title) => `**Danger:** ${title}.`),
    source
      ? `It is for state ${code(source.lineage)} at serial ${source.serial}.`
      : "It was made from a plan, without a state.",
    basis === "provider"
      ? "The provider binary was asked about every instance."
      : "The provider's behaviour comes from tfmend's catalog.",
    ...(unchecked ? [`Not checked: ${prose(describeUnchecked(unchecked))}.`] : []),
  ];
  return [
    `# Repair for ${name} provider ${target}${runner.environment ? `, environment ${code(runner.environment)}` : ""}`,
    facts.map((fact) => `- ${fact}`).join("\n"),
    `Digest: ${digest}`,
  ];
}

function dangerTitles(repair: Repair): string[] {
  const rules = new Set(dangersOf(repair).map(({ rule }) => rule));
  return RULES.filter(({ id }) => rules.has(id)).map(({ title }) => title);
}

function sectionsOf(repair: Repair, most: number): Part[] {
  const dangers = dangersOf(repair);
  const others = repair.warnings.filter(({ danger }) => !danger);
  const addressesIn = (all: Repair["warnings"]): number => new Set(all.flatMap(({ addresses }) => addresses)).size;
  const part = (title: string, amount: number, parts: string[], needsReader = false): Part => ({
    title: `${title} (${amount})`,
    parts,
    needsReader,
  });
  const sections = [
    part("Unresolved", repair.unresolved.length, causes(repair.unresolved, most), true),
    part("Dangers", addressesIn(dangers), warnings(dangers, most), true),
    ...groupCreates(repair).map(({ status, title, entries }) =>
      part(title, entries.length, causes(entries, most), status !== "new"),
    ),
    part("Policies and routes that the configuration must hold", repair.rewrites.length, rewrites(repair, most)),
    part("Removals", stepsOf(repair, "rm").length, removals(repair, most)),
    part("Patches", stepsOf(repair, "patch").length, patches(repair, most)),
    part("Imports", stepsOf(repair, "import").length, imports(repair, most)),
    part("Moves", stepsOf(repair, "move").length, moves(repair, most)),
    part("Also worth knowing", addressesIn(others), warnings(others, most)),
  ];
  return sections.filter(({ parts }) => parts.length > 0);
}
