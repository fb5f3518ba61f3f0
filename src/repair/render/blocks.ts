// Writes the .tf files of a repair, which the user adds to the root module. For example, moved.tf:
//
//   # Written by tfmend. Add these blocks to the root module, with the configuration for provider 5.22.0.
//
//   moved {
//     from = cloudflare_record.www
//     to   = cloudflare_dns_record.www
//   }
import { oneLine } from "../../base/text/words.js";
import { importBlock, movedBlock, removedBlock } from "../hcl.js";
import { type Repair, stepsOf } from "../repair.js";

/** Every .tf file of a repair starts with this, by which tfmend knows that it may overwrite the file. */
export const GENERATED_HEADER = "# Written by tfmend.";

/**
 * Returns the .tf files of a repair, by name. With `--emit blocks` they are removed.tf, moved.tf and imports.tf. With
 * scripts there is only moved.tf, which also holds any `import` blocks. A file without blocks is left out.
 */
export function renderBlocks(repair: Repair): Map<string, string> {
  const movedBlocks = repair.movedBlocks.map(({ from, to, replaces }) => {
    const note = replaces ? `# Instead of the block at ${oneLine(replaces)}, which you must delete.\n` : "";
    return note + movedBlock(from, to);
  });
  // An import without `byBlock` is made by a script. With `declared` or `exists`, the user has already written the
  // block.
  const importBlocks = stepsOf(repair, "import")
    .filter(({ byBlock, declared }) => byBlock && !declared)
    .map(({ address, id, evidence }) => `# ${oneLine(evidence)}\n${importBlock(address, id)}`);
  const removedBlocks = repair.removedBlocks.filter(({ exists }) => !exists).map(({ from }) => removedBlock(from));

  const files = new Map<string, string>();
  const addFile = (name: string, instructions: string, blocks: readonly string[]): void => {
    if (blocks.length) files.set(name, [`${GENERATED_HEADER} ${instructions}\n`, ...blocks].join("\n"));
  };
  const addUnderTarget = `Add these blocks to the root module, with the configuration for provider ${repair.target}.`;
  if (repair.emit === "blocks") {
    const applyFirst = "Apply this under the provider that you use today, and delete it before the upgrade.";
    addFile("removed.tf", applyFirst, removedBlocks);
    addFile("moved.tf", addUnderTarget, movedBlocks);
    addFile("imports.tf", `${addUnderTarget}\n# Its IDs belong to one environment.`, importBlocks);
  } else {
    const importsNote = importBlocks.length ? "\n# The IDs in its import blocks belong to one environment." : "";
    addFile("moved.tf", addUnderTarget + importsNote, [...movedBlocks, ...importBlocks]);
  }
  return files;
}
