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
import { endOfLine, indentAt, insert, remove, replace, startOfLine } from "./edits.js";
import { deeper } from "./render.js";
import { EditableBlock } from "./source-file.js";
import { text } from "./term.js";

/** Adds an entry, unless the list covers it already. */
export function addIgnored(piece: EditableBlock, entry: string, comment: string): void {
  const list = ignoreList(piece);
  const covers = ({ text }: Expression): boolean =>
    [".", "["].some((next) => `${entry}${next}`.startsWith(text + next));
  if (list && (!list.elements || list.elements.some(covers))) return;

  const line = `${entry}, # ${oneLine(comment)}`;
  const lifecycle = lifecycleIn(piece);
  if (!lifecycle) {
    openUp(piece);
    const lastLine = startOfLine(piece.text, piece.block.end - 1);
    piece.edit([insert(lastLine, `\n  lifecycle {\n    ignore_changes = [\n      ${line}\n    ]\n  }\n`)]);
    return;
  }
  if (!list) {
    piece.edit(addMember(piece.text, lifecycle, "ignore_changes", text("[]")));
    addIgnored(piece, entry, comment);
    return;
  }
  if (!piece.text.slice(lifecycle.start, list.start).includes("\n")) {
    piece.edit([insert(lifecycle.open + 1, "\n   "), insert(lifecycle.end - 1, "\n  ")]);
    addIgnored(piece, entry, comment);
    return;
  }
  const indent = indentAt(piece.text, list.start);
  const opening = endOfLine(piece.text, list.start + 1);
  if (opening !== undefined) {
    piece.edit([insert(opening, `\n${deeper(indent)}${line}`)]);
    return;
  }
  const lines = [...(list.elements ?? []).map((element) => `${element.text},`), line];
  piece.edit([replace(list, `[\n${lines.map((one) => `${deeper(indent)}${one}\n`).join("")}${indent}]`)]);
}

/** Takes out an entry whose comment starts so, and then the list and the `lifecycle` block if nothing is left in them. */
export function removeIgnored(piece: EditableBlock, entry: string, commentStart: string): void {
  const element = ignoreList(piece)?.elements?.find(({ text }) => text === entry);
  const lineEnd = element && endOfLine(piece.text, element.end);
  if (!element || lineEnd === undefined) return;
  const isOwn = piece.text.slice(element.end, lineEnd).includes(`# ${commentStart}`);
  // JSON has no comments to tell by.
  if (!isOwn && !piece.file.isJson) return;
  piece.edit([remove(piece.text, { start: element.start, end: isOwn ? lineEnd : element.end })]);
  const tidied = piece.text
    .replace(/\n[ \t]*ignore_changes\s*= \[\s*\](?=\n)/, "")
    .replace(/\n+[ \t]*lifecycle \{\s*\}(?=\n)/, "");
  piece.edit([replace({ start: 0, end: piece.text.length }, tidied)]);
}

function lifecycleIn({ block }: EditableBlock): Block | undefined {
  return block.blocks.find(({ type }) => type === "lifecycle");
}

function ignoreList(piece: EditableBlock): Expression | undefined {
  return memberOf(lifecycleIn(piece) ?? {}, "ignore_changes")?.value;
}
