// The bodies of the sections of REVIEW.md, which a person reads before approving a repair. Each exported function
// returns the Markdown paragraphs of one section. For example, `renderMoves` returns "Your next apply records 21
// moves." and a table of their addresses. The page must fit in a pull request's comment, so any list has at most
// `maxItems` items, and then a line such as "... and 11 more in ALL-STEPS.md."
import { groupBy } from "../../base/group-by.js";
import { renderFirstItems } from "../../base/text/fit.js";
import {
  markdownBlock,
  markdownCode as code,
  markdownProse as prose,
  markdownTable,
} from "../../base/text/markdown.js";
import { formatCount, oneLine } from "../../base/text/words.js";
import { type AddressWithReason, type CauseGroup, groupByCause, hasIndividualReasons } from "../causes.js";
import { type Repair, type StepOf, stepsOf } from "../repair.js";

/** This file lists everything in full, if REVIEW.md has no room for that. */
export const ALL_STEPS_FILE = "ALL-STEPS.md";

function omittedNote(amount: number): string {
  return `... and ${amount} more in ${ALL_STEPS_FILE}.`;
}

function renderList<Item>(
  items: readonly Item[],
  maxItems: number,
  renderItem: (item: Item) => string | string[],
): string {
  return renderFirstItems(items, maxItems, renderItem, (amount) => `- ${omittedNote(amount)}`).join("\n");
}

/** Renders a table. The note on omitted rows is a paragraph below it, so that the table stays valid Markdown. */
function renderTable(header: readonly string[], rows: readonly string[][], maxItems: number): string[] {
  if (rows.length === 0) return [];
  const table = markdownTable(header, rows.slice(0, maxItems));
  return rows.length > maxItems ? [table, omittedNote(rows.length - maxItems)] : [table];
}

/** Renders addresses with their reasons. What several reasons share is printed once. */
export function renderReasons(items: readonly AddressWithReason[], maxItems: number): string[] {
  const renderItem = ({ address, reason, candidates = [] }: AddressWithReason): string[] => [
    reason ? `- ${code(address)}: ${prose(reason)}` : `- ${code(address)}`,
    ...candidates.map(({ importId, summary }) => `  - ${code(importId)} ${prose(summary)}`),
  ];
  const renderGroup = (group: CauseGroup): string[] => {
    const sharedReason = prose(group.reason);
    const addresses = renderList(group.items, maxItems, renderItem);
    // The shared sentences are the end of each reason, so they follow any that belong to one address.
    return hasIndividualReasons(group) ? [addresses, sharedReason] : [sharedReason, addresses];
  };
  return renderFirstItems(groupByCause(items), maxItems, renderGroup, omittedNote);
}

/**
 * Renders warnings with their addresses. Warnings with the same advice appear together, and the advice appears once.
 */
export function renderWarnings(warnings: Repair["warnings"], maxItems: number): string[] {
  const renderWarning = ({ message, addresses }: Repair["warnings"][number]): string[] => [
    prose(message),
    renderList(addresses, maxItems, (address) => `- ${code(address)}`),
  ];
  const renderGroup = ([help, group]: [string, Repair["warnings"]]): string[] => [
    ...renderFirstItems(group, maxItems, renderWarning, omittedNote),
    `**What to do:** ${prose(help)}`,
  ];
  return renderFirstItems([...groupBy(warnings, ({ help }) => help)], maxItems, renderGroup, omittedNote);
}

/** Renders the HCL that a block must hold in place of other resources, such as an application's Access policies. */
export function renderRewrites({ rewrites }: Repair, maxItems: number): string[] {
  const renderRewrite = ({ into, from, hcl }: Repair["rewrites"][number]): string[] => [
    `In ${code(into)}, for ${from.map(code).join(", ")}:`,
    markdownBlock(hcl, "hcl"),
  ];
  const notes = new Set(rewrites.slice(0, maxItems).flatMap((rewrite) => rewrite.notes));
  return [...renderFirstItems(rewrites, maxItems, renderRewrite, omittedNote), ...[...notes].map(prose)];
}

/** Renders the removed entries in two lists: those that are gone for good, and those that are imported again. */
export function renderRemovals(repair: Repair, maxItems: number): string[] {
  const removals = stepsOf(repair, "rm");
  const reimportedAddresses = new Set(stepsOf(repair, "import").map(({ from }) => from));
  const forgotten = removals.filter(({ address }) => !reimportedAddresses.has(address));
  const reimported = removals.filter(({ address }) => reimportedAddresses.has(address));
  const renderSubsection = (title: string, steps: readonly StepOf<"rm">[]): string[] =>
    steps.length ? [`### ${title}`, ...renderReasons(steps, maxItems)] : [];
  return [...renderSubsection("Forgotten", forgotten), ...renderSubsection("Imported again", reimported)];
}

/** Renders the patches. Entries with the same reason and the same diff appear together. */
export function renderPatches(repair: Repair, maxItems: number): string[] {
  const groups = groupBy(stepsOf(repair, "patch"), (step) => `${step.reason}\n${renderDiff(step)}`);
  const renderStep = ({ address, to }: StepOf<"patch">): string =>
    to ? `- ${code(address)} becomes ${code(to)}` : `- ${code(address)}`;
  const renderGroup = (steps: readonly [StepOf<"patch">, ...StepOf<"patch">[]]): string[] => {
    const paragraphs = [prose(steps[0].reason), renderList(steps, maxItems, renderStep)];
    const diff = renderDiff(steps[0]);
    if (diff) paragraphs.push(markdownBlock(diff, "diff"));
    return paragraphs;
  };
  return renderFirstItems([...groups.values()], maxItems, renderGroup, omittedNote);
}

function renderDiff({ changes }: StepOf<"patch">): string {
  const lines: string[] = [];
  for (const { before, after } of changes) {
    if (before) lines.push(`- ${oneLine(before)}`);
    if (after) lines.push(`+ ${oneLine(after)}`);
  }
  return lines.join("\n");
}

export function renderImports(repair: Repair, maxItems: number): string[] {
  // Unconfirmed imports come first, so that a shortened table still has them.
  const steps = stepsOf(repair, "import").toSorted((a, b) => Number(a.confirmed) - Number(b.confirmed));
  const describeImport = ({ evidence, from, byBlock }: StepOf<"import">): string => {
    const sentences = [evidence];
    // `from` is the state entry that the import replaces. Without one, the import replaces a create in the Terraform
    // plan.
    if (!from) sentences.push("The plan would create it again.");
    if (byBlock && repair.emit === "scripts") sentences.push("An import block in moved.tf makes this one.");
    return sentences.filter(Boolean).join(" ");
  };
  const rows = steps.map((step) => [code(step.address), code(step.id), prose(describeImport(step))]);
  return renderTable(["Address", "Import ID", "Evidence"], rows, maxItems);
}

export function renderMoves(repair: Repair, maxItems: number): string[] {
  const rows = stepsOf(repair, "move").map(({ address, to }) => [code(address), code(to)]);
  if (rows.length === 0) return [];
  return [
    `Your next apply records ${formatCount(rows.length, "move")}.`,
    ...renderTable(["From", "To"], rows, maxItems),
  ];
}
