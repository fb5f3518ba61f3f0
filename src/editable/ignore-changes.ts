// Adds a path to a block's `ignore_changes`, and removes it again. `tfmend fix` does so for a hold that the user has
// chosen, and for a secret that was set outside Terraform. Each path that tfmend adds has its own line, with a comment
// that says why: `content, # Held by tfmend: a failover owns it`.
import { oneLine } from "../base/text/words.js";
import { type Block, type Expression, memberOf } from "../hcl/syntax.js";
import { addMember, expandOneLineBlock } from "./edit-block.js";
import type { EditableBlock } from "./editable-block.js";
import {
  endOfLineIfNoCodeFollows,
  indentAt,
  insertAt,
  removeSpan,
  replaceSpan,
  startOfLine,
  type TextEdit,
} from "./edits.js";
import { deeperIndent } from "./render.js";
import { textTerm } from "./term.js";

/**
 * Adds a path to `ignore_changes`, unless it is ignored already. A missing list or `lifecycle` block is added too.
 *
 *   ignore_changes = [ttl]
 *   ->
 *   ignore_changes = [
 *     ttl,
 *     content, # Held by tfmend: a failover owns it
 *   ]
 */
export function addToIgnoreChanges(block: EditableBlock, path: string, comment: string): void {
  const list = ignoreChangesOf(block);
  if (list && ignoresPath(list, path)) return;

  const newLine = `${path}, # ${oneLine(comment)}`;
  const lifecycle = lifecycleOf(block);
  if (!lifecycle) {
    expandOneLineBlock(block);
    const lastLine = startOfLine(block.text, block.syntax.end - 1);
    block.edit([insertAt(lastLine, `\n  lifecycle {\n    ignore_changes = [\n      ${newLine}\n    ]\n  }\n`)]);
    return;
  }

  // The next two edits only prepare the `lifecycle` block. Each changes the offsets, so the function starts over.
  if (!list) {
    block.edit(addMember(block.text, lifecycle, "ignore_changes", textTerm("[]")));
    addToIgnoreChanges(block, path, comment);
    return;
  }
  const isOneLineLifecycle = !block.text.slice(lifecycle.start, list.start).includes("\n");
  if (isOneLineLifecycle) {
    block.edit([insertAt(lifecycle.open + 1, "\n   "), insertAt(lifecycle.end - 1, "\n  ")]);
    addToIgnoreChanges(block, path, comment);
    return;
  }
  block.edit([addLineToList(block.text, list, newLine)]);
}

/** `ignore_changes = [settings]` also ignores `settings.ipv4_only`, and `ignore_changes = all` ignores every path. */
function ignoresPath({ elements }: Expression, path: string): boolean {
  if (!elements) return true;
  return elements.some(({ text: ignored }) => `${path}.`.startsWith(`${ignored}.`) || path.startsWith(`${ignored}[`));
}

/**
 * If the list's `[` ends its line, the new line goes directly after it. Otherwise the list is rewritten with one line
 * for each element, and the new line comes last.
 */
function addLineToList(source: string, list: Expression, newLine: string): TextEdit {
  const outerIndent = indentAt(source, list.start);
  const innerIndent = deeperIndent(outerIndent);
  const endOfFirstLine = endOfLineIfNoCodeFollows(source, list.start + 1);
  if (endOfFirstLine !== undefined) return insertAt(endOfFirstLine, `\n${innerIndent}${newLine}`);

  const lines = [...(list.elements ?? []).map((element) => `${element.text},`), newLine];
  return replaceSpan(list, `[\n${lines.map((line) => `${innerIndent}${line}\n`).join("")}${outerIndent}]`);
}

/**
 * Removes a path from `ignore_changes` if its comment starts with `commentStart`, so that the user's own paths stay.
 * The list and the `lifecycle` block are removed too if they become empty.
 *
 *   ignore_changes = [
 *     ttl,
 *     content, # Held by tfmend: a failover owns it
 *   ]
 *   ->
 *   ignore_changes = [
 *     ttl,
 *   ]
 */
export function removeFromIgnoreChanges(block: EditableBlock, path: string, commentStart: string): void {
  const element = ignoreChangesOf(block)?.elements?.find((ignored) => ignored.text === path);
  const lineEnd = element && endOfLineIfNoCodeFollows(block.text, element.end);
  if (!element || lineEnd === undefined) return;
  const hasComment = block.text.slice(element.end, lineEnd).includes(`# ${commentStart}`);
  // A JSON file has no comments that could show who added the path.
  if (!hasComment && !block.file.isJson) return;
  block.edit([removeSpan(block.text, { start: element.start, end: hasComment ? lineEnd : element.end })]);

  const withoutEmptyParts = block.text
    .replace(/\n[ \t]*ignore_changes\s*= \[\s*\](?=\n)/, "")
    .replace(/\n+[ \t]*lifecycle \{\s*\}(?=\n)/, "");
  block.edit([replaceSpan({ start: 0, end: block.text.length }, withoutEmptyParts)]);
}

function lifecycleOf({ syntax }: EditableBlock): Block | undefined {
  return syntax.blocks.find(({ type }) => type === "lifecycle");
}

function ignoreChangesOf(block: EditableBlock): Expression | undefined {
  return memberOf(lifecycleOf(block) ?? {}, "ignore_changes")?.value;
}
