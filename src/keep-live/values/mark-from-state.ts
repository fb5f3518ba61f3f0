// `tfmend fix` puts a comment after each value that it copies from a state or a plan. The comment tells the user that
// the value does not follow the module's inputs:
//
//   ttl = 300 # From the state
import type { Path } from "../../base/json.js";
import { FROM_STATE_COMMENT } from "../../block-model/body.js";
import { findValue } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import { endOfLineIfNoCodeFollows, insertAt, replaceSpan, startOfLine } from "../../editable/edits.js";
import type { Expression } from "../../hcl/syntax.js";
import type { Span } from "../../hcl/tree.js";

/**
 * Adds the comment after a value. If more code follows on the line, as in `data = { a = 1, b = 2 }`, the comment goes
 * after the nearest list or object around the value.
 */
export function markFromState(block: EditableBlock, path: Path): void {
  for (let length = path.length; length > 0; length--) {
    const inBlock = findValue(block, path.slice(0, length));
    const lineEnd = inBlock.kind === "set" ? placeForComment(block, inBlock.value) : undefined;
    if (lineEnd === undefined) continue;
    const line = block.text.slice(startOfLine(block.text, lineEnd), lineEnd);
    if (!line.endsWith(FROM_STATE_COMMENT)) block.edit([insertAt(lineEnd, ` ${FROM_STATE_COMMENT}`)]);
    return;
  }
}

/** Removes the comment after a value, which would otherwise stay behind when the value is deleted. */
export function unmarkFromState(block: EditableBlock, path: Path): void {
  const inBlock = findValue(block, path);
  const comment = inBlock.kind === "set" ? fromStateCommentAfter(block, inBlock.value) : undefined;
  if (comment) block.edit([replaceSpan(comment, "")]);
}

/** Returns where the comment is after a value, with the space before it. Undefined if the value has none. */
export function fromStateCommentAfter({ text }: EditableBlock, value: Span): Span | undefined {
  const start = value.end + (text[value.end] === "," ? 1 : 0);
  return text.startsWith(` ${FROM_STATE_COMMENT}`, start)
    ? { start, end: start + FROM_STATE_COMMENT.length + 1 }
    : undefined;
}

/**
 * Returns the offset for the comment, or undefined if more code follows on the line or the value is a heredoc. A list
 * or an object of several lines gets the comment after its opening bracket.
 */
function placeForComment(block: EditableBlock, { start, end, text: hcl }: Expression): number | undefined {
  if (hcl.startsWith("<<")) return undefined;
  const isMultilineCollection = hcl.includes("\n") && /^[[{]/.test(hcl);
  return endOfLineIfNoCodeFollows(block.text, isMultilineCollection ? start + 1 : end);
}
