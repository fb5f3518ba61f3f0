import { groupBy } from "../../base/group-by.js";
import { markdownBlock, markdownCode as code, markdownProse as prose, markdownTable } from "../../base/markdown.js";
import { count, oneLine } from "../../base/words.js";
import type { Pack } from "../../playbook/pack.js";
import { describeUnchecked } from "../../state/state.js";
import { type Repair, stepsOf } from "../repair.js";
import { groupCreates } from "./creates.js";
import { renderProcedure } from "./procedure.js";
import { summariseRepair } from "./summary.js";

/** REVIEW.md: what a person must know to approve a repair, the dangers first. */
export function renderReview(repair: Repair, { name }: Pack, files: readonly string[], digest: string): string {
  const { source, target, runner, basis } = repair;
  const origin = source
    ? `State ${code(source.lineage)} at serial ${source.serial}.`
    : "Made from a plan, without a state.";
  const section = (title: string, parts: readonly string[]): string[] =>
    parts.length ? [`## ${title}`, ...parts] : [];
  const warnings = (danger: boolean): string[] =>
    repair.warnings
      .filter((warning) => warning.danger === danger)
      .map(({ message, help, addresses }) => `${prose(message)} ${prose(help)}\n\n${addressList(addresses)}`);

  const parts = [
    `# Repair for ${name} provider ${target}${runner.environment ? `, environment ${code(runner.environment)}` : ""}`,
    `Digest: ${digest}`,
    `${origin} ${basis === "provider" ? "The provider binary was asked about every instance." : "The provider's behaviour comes from tfmend's catalog."}`,
    `**${summariseRepair(repair)}.** Nothing here writes to ${name}.`,
    ...(repair.unchecked ? [`Not checked: ${prose(describeUnchecked(repair.unchecked))}.`] : []),
    ...section("Unresolved", unresolved(repair)),
    ...section("Dangers", warnings(true)),
    ...section("Write these into the configuration", rewrites(repair)),
    ...section("What to do", renderProcedure(repair, files)),
    ...section("Removals", removals(repair)),
    ...section("Patches", patches(repair)),
    ...section("Imports", imports(repair)),
    ...section("Moves", moves(repair)),
    ...groupCreates(repair).flatMap(({ title, entries }) =>
      section(
        title,
        table(
          ["The plan creates", "What is known"],
          entries.map(({ address, reason }) => [code(address), prose(reason)]),
        ),
      ),
    ),
    ...section("Also worth knowing", warnings(false)),
  ];
  return `${parts.join("\n\n")}\n`;
}

const addressList = (addresses: readonly string[]): string =>
  addresses.map((address) => `- ${code(address)}`).join("\n");
const table = (header: string[], rows: string[][]): string[] => (rows.length ? [markdownTable(header, rows)] : []);

function unresolved(repair: Repair): string[] {
  const items = repair.unresolved.map(({ address, reason, candidates = [] }) =>
    [
      `- ${code(address)}: ${prose(reason)}`,
      ...candidates.map(({ importId, summary }) => `  - ${code(importId)} ${prose(summary)}`),
    ].join("\n"),
  );
  return items.length ? ["These stay as they are, and nothing runs until each is settled.", items.join("\n")] : [];
}

function rewrites(repair: Repair): string[] {
  return repair.rewrites.flatMap(({ into, from, hcl, notes }) => [
    `In ${code(into)}, for ${from.map(code).join(", ")}:`,
    markdownBlock(hcl, "hcl"),
    ...notes.map(prose),
  ]);
}

function removals(repair: Repair): string[] {
  const returning = new Set(stepsOf(repair, "import").map(({ from }) => from));
  const fate = (address: string): string => (returning.has(address) ? "Imported again" : "Forgotten");
  return [...groupBy(stepsOf(repair, "rm"), ({ address, reason }) => `**${fate(address)}.** ${prose(reason)}`)].map(
    ([heading, steps]) => `${heading}\n\n${addressList(steps.map(({ address }) => address))}`,
  );
}

function patches(repair: Repair): string[] {
  return stepsOf(repair, "patch").flatMap(({ address, to, reason, changes }) => {
    const lines = changes.flatMap(({ before, after }) => [
      ...(before ? [`- ${oneLine(before)}`] : []),
      ...(after ? [`+ ${oneLine(after)}`] : []),
    ]);
    return [
      `${code(address)}${to ? ` becomes ${code(to)}` : ""}. ${prose(reason)}`,
      ...(lines.length ? [markdownBlock(lines.join("\n"), "diff")] : []),
    ];
  });
}

function imports(repair: Repair): string[] {
  const rows = stepsOf(repair, "import").map(({ address, id, evidence, from, byBlock }) => {
    const notes = [
      evidence,
      from ? "" : "The plan would create it again.",
      byBlock && repair.emit === "scripts" ? "An import block in moved.tf makes this one." : "",
    ];
    return [code(address), code(id), prose(notes.filter(Boolean).join(" "))];
  });
  return table(["Address", "Import ID", "Evidence"], rows);
}

function moves(repair: Repair): string[] {
  const steps = stepsOf(repair, "move");
  if (steps.length === 0) return [];
  const rows = markdownTable(
    ["From", "To"],
    steps.map(({ address, to }) => [code(address), code(to)]),
  );
  return [
    `<details><summary>${count(steps.length, "move")}, which your next apply records</summary>`,
    rows,
    "</details>",
  ];
}
