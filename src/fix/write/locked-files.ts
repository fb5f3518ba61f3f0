// `tfmend fix` must not write some files, such as those of a remote module or a generated `cdk.tf.json`. The passes
// edit the blocks of such a locked file in memory like any other. This file then turns each edited block into a todo,
// which shows the user the edit to make.
import type { EditableBlock } from "../../editable/editable-block.js";
import type { EditableConfiguration } from "../../editable/editable-configuration.js";
import type { BlockTodo } from "../../editable/remarks.js";
import { type Block, parseBlocks } from "../../hcl/syntax.js";

export function todosForLockedFiles(configuration: EditableConfiguration): BlockTodo[] {
  return configuration.files.flatMap(({ allBlocks, lockedBecause }) => {
    if (!lockedBecause) return [];
    return allBlocks.filter(({ isChanged }) => isChanged).map((block) => todoForEditedBlock(block, lockedBecause));
  });
}

/**
 * Returns a todo that asks the user to delete, add or change the block. A change shows only what differs. Here,
 * `content` is new and the argument `value` must go:
 *
 *   resource "cloudflare_dns_record" "www" {
 *     content = var.origin
 *     # no value
 *     # the rest as it is
 *   }
 */
function todoForEditedBlock(block: EditableBlock, whyLocked: string): BlockTodo {
  if (block.isDeleted) return { place: block, problem: `Delete this \`${block.syntax.type}\` block. ${whyLocked}` };
  const hcl = block.textToWrite().replaceAll("\r\n", "\n");
  const [oldSyntax] = parseBlocks(block.original) ?? [];
  const [newSyntax] = parseBlocks(hcl) ?? [];
  if (!block.span || !oldSyntax || !newSyntax) return { place: block, problem: `Add this block. ${whyLocked}`, hcl };

  const header = hcl.slice(0, newSyntax.open + 1);
  const lines = describeDifferences(partsOf(oldSyntax, block.original), partsOf(newSyntax, hcl));
  const body = lines.map((line) => `  ${line}\n`).join("");
  return { place: block, problem: `Change this block. ${whyLocked}`, hcl: `${header}\n${body}}` };
}

/** Returns the text of each argument and nested block. The padding before `=` is removed, as it is not a difference. */
function partsOf({ members, blocks }: Block, text: string): string[] {
  return [...members, ...blocks].map(({ start, end }) => text.slice(start, end).replace(/^([\w-]+) +=/, "$1 ="));
}

function describeDifferences(oldParts: readonly string[], newParts: readonly string[]): string[] {
  const nameOf = (part: string): string => /^[\w-]+/.exec(part)?.[0] ?? "";
  const newNames = newParts.map(nameOf);
  const removedNames = new Set(oldParts.map(nameOf).filter((name) => !newNames.includes(name)));
  const changedParts = newParts.filter((part) => !oldParts.includes(part));
  return [...changedParts, ...[...removedNames].map((name) => `# no ${name}`), "# the rest as it is"];
}
