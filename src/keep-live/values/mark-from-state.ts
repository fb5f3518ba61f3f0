import type { Path } from "../../base/json.js";
import { FROM_STATE } from "../../block-model/body.js";
import { find } from "../../editable/edit-block.js";
import { EditableBlock } from "../../editable/editable-file.js";
import { endOfLine, insert, startOfLine } from "../../editable/edits.js";
import type { Span } from "../../hcl/tree.js";

/** Says beside a value, or beside the nearest one around it that has a line to itself, that no input changes it. */
export function markFromState(block: EditableBlock, path: Path): void {
  for (let length = path.length; length > 0; length--) {
    const found = find(block, path.slice(0, length));
    if (found.kind !== "set") continue;
    const { start, end, text: hcl } = found.value;
    const lineEnd = hcl.startsWith("<<")
      ? undefined
      : endOfLine(block.text, hcl.includes("\n") && /^[[{]/.test(hcl) ? start + 1 : end);
    if (lineEnd === undefined) continue;
    const line = block.text.slice(startOfLine(block.text, lineEnd), lineEnd);
    if (!line.endsWith(FROM_STATE)) block.edit([insert(lineEnd, ` ${FROM_STATE}`)]);
    return;
  }
}

/** The mark that follows an element of a list, if it has one. */
export function markAfter({ text }: EditableBlock, element: Span): Span[] {
  const start = element.end + (text[element.end] === "," ? 1 : 0);
  return text.startsWith(` ${FROM_STATE}`, start) ? [{ start, end: start + FROM_STATE.length + 1 }] : [];
}
