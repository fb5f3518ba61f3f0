import { oneLine } from "../../base/text/words.js";
import { importBlock, movedBlock, removedBlock } from "../hcl.js";
import { type Repair, stepsOf } from "../repair.js";

export const GENERATED = "# Written by tfmend.";

/** The .tf files of a repair, by name. A file with no block is left out. */
export function renderBlocks(repair: Repair): Map<string, string> {
  const moved = repair.movedBlocks.map(({ from, to, replaces }) => {
    const note = replaces ? `# Instead of the block at ${oneLine(replaces)}, which you must delete.\n` : "";
    return note + movedBlock(from, to);
  });
  const imports = stepsOf(repair, "import")
    .filter(({ byBlock, declared }) => byBlock && !declared)
    .map(({ address, id, evidence }) => `# ${oneLine(evidence)}\n${importBlock(address, id)}`);
  const removed = repair.removedBlocks.filter(({ exists }) => !exists).map(({ from }) => removedBlock(from));
  const underTarget = `Add these blocks to the root module, with the configuration for provider ${repair.target}.`;

  const files: [string, string, string[]][] =
    repair.emit === "blocks"
      ? [
          [
            "removed.tf",
            "Apply this under the provider that you use today, and delete it before the upgrade.",
            removed,
          ],
          ["moved.tf", underTarget, moved],
          ["imports.tf", `${underTarget}\n# Its IDs belong to one environment.`, imports],
        ]
      : [
          [
            "moved.tf",
            underTarget + (imports.length ? "\n# The IDs in its import blocks belong to one environment." : ""),
            [...moved, ...imports],
          ],
        ];
  return new Map(
    files
      .filter(([, , blocks]) => blocks.length)
      .map(([name, header, blocks]) => [name, [`${GENERATED} ${header}\n`, ...blocks].join("\n")]),
  );
}
