// The comment `# From the state` tells a reader that a value was copied from the state or a plan, and that it does not
// follow the module's inputs.
import type { Path } from "../../base/json.js";
import { FROM_STATE_COMMENT } from "../../block-model/body.js";
import { findValue } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import { endOfLineIfNoCodeFollows, insertAt, replaceSpan, startOfLine } from "../../editable/edits.js";
import type { Expression } from "../../hcl/syntax.js";
import type { Span } from "../../hcl/tree.js";

/**
 * Adds the comment after a value. If the value shares its line with others, it goes after the nearest value around it.
 */
export function markFromState(block: EditableBlock, path: Path): void {
  for (let length = path.length; length > 0; length--) {
    const found = findValue(block, path.slice(0, length));
    const lineEnd = found.kind === "set" ? placeForComment(block, found.value) : undefined;
    if (lineEnd === undefined) continue;
    const line = block.text.slice(startOfLine(block.text, lineEnd), lineEnd);
    if (!line.endsWith(FROM_STATE_COMMENT)) block.edit([insertAt(lineEnd, ` ${FROM_STATE_COMMENT}`)]);
    return;
  }
}

/** Removes the comment after a value, which would otherwise stay behind when the value is deleted. */
export function unmarkFromState(block: EditableBlock, path: Path): void {
  const found = findValue(block, path);
  const comment = found.kind === "set" ? fromStateCommentAfter(block, found.value) : undefined;
  if (comment) block.edit([replaceSpan(comment, "")]);
}

/** Returns where the comment is after a value, with the space before it. Undefined if the value has none. */
export function fromStateCommentAfter({ text }: EditableBlock, value: Span): Span | undefined {
  const start = value.end + (text[value.end] === "," ? 1 : 0);
  return text.startsWith(` ${FROM_STATE_COMMENT}`, start)
    ? { start, end: start + FROM_STATE_COMMENT.length + 1 }
    : undefined;
}

/** A list or an object of several lines gets the comment after its opening bracket. A heredoc cannot have one. */
function placeForComment(block: EditableBlock, { start, end, text: hcl }: Expression): number | undefined {
  if (hcl.startsWith("<<")) return undefined;
  const isMultilineCollection = hcl.includes("\n") && /^[[{]/.test(hcl);
  return endOfLineIfNoCodeFollows(block.text, isMultilineCollection ? start + 1 : end);
}
