// Edits of a block's `ignore_changes`. Each entry that tfmend adds has a line to itself, with a comment that says why:
//
//   lifecycle {
//     ignore_changes = [
//       content, # Held by tfmend: the failover script owns it
//     ]
//   }
import { oneLine } from "../base/text/words.js";
import { type Block, type Expression, memberOf } from "../hcl/syntax.js";
import { addMember, openUp } from "./edit-block.js";
import { EditableBlock } from "./editable-file.js";
import { endOfLine, indentAt, insert, remove, replace, startOfLine } from "./edits.js";
import { deeper } from "./render.js";
import { text } from "./term.js";

/** Adds an entry, unless the list covers it already. */
export function addIgnored(block: EditableBlock, entry: string, comment: string): void {
  const list = ignoreList(block);
  const covers = ({ text }: Expression): boolean =>
    [".", "["].some((next) => `${entry}${next}`.startsWith(text + next));
  if (list && (!list.elements || list.elements.some(covers))) return;

  const line = `${entry}, # ${oneLine(comment)}`;
  const lifecycle = lifecycleIn(block);
  if (!lifecycle) {
    openUp(block);
    const lastLine = startOfLine(block.text, block.syntax.end - 1);
    block.edit([insert(lastLine, `\n  lifecycle {\n    ignore_changes = [\n      ${line}\n    ]\n  }\n`)]);
    return;
  }
  if (!list) {
    block.edit(addMember(block.text, lifecycle, "ignore_changes", text("[]")));
    addIgnored(block, entry, comment);
    return;
  }
  if (!block.text.slice(lifecycle.start, list.start).includes("\n")) {
    block.edit([insert(lifecycle.open + 1, "\n   "), insert(lifecycle.end - 1, "\n  ")]);
    addIgnored(block, entry, comment);
    return;
  }
  const indent = indentAt(block.text, list.start);
  const opening = endOfLine(block.text, list.start + 1);
  if (opening !== undefined) {
    block.edit([insert(opening, `\n${deeper(indent)}${line}`)]);
    return;
  }
  const lines = [...(list.elements ?? []).map((element) => `${element.text},`), line];
  block.edit([replace(list, `[\n${lines.map((one) => `${deeper(indent)}${one}\n`).join("")}${indent}]`)]);
}

/** Takes out an entry whose comment starts so, and then the list and the `lifecycle` block if nothing is left in them. */
export function removeIgnored(block: EditableBlock, entry: string, commentStart: string): void {
  const element = ignoreList(block)?.elements?.find(({ text }) => text === entry);
  const lineEnd = element && endOfLine(block.text, element.end);
  if (!element || lineEnd === undefined) return;
  const isOwn = block.text.slice(element.end, lineEnd).includes(`# ${commentStart}`);
  // JSON has no comments to tell by.
  if (!isOwn && !block.file.isJson) return;
  block.edit([remove(block.text, { start: element.start, end: isOwn ? lineEnd : element.end })]);
  const tidied = block.text
    .replace(/\n[ \t]*ignore_changes\s*= \[\s*\](?=\n)/, "")
    .replace(/\n+[ \t]*lifecycle \{\s*\}(?=\n)/, "");
  block.edit([replace({ start: 0, end: block.text.length }, tidied)]);
}

function lifecycleIn({ syntax }: EditableBlock): Block | undefined {
  return syntax.blocks.find(({ type }) => type === "lifecycle");
}

function ignoreList(block: EditableBlock): Expression | undefined {
  return memberOf(lifecycleIn(block) ?? {}, "ignore_changes")?.value;
}
