import { groupBy } from "../../base/group-by.js";
import type { ParsedBlock } from "../../editable/edit-block.js";
import { type Edit, endOfLine, indentAt, insert, remove, replace } from "../../editable/edits.js";
import { layOut } from "../../editable/layout.js";
import { deeper, flat, renderLine } from "../../editable/render.js";
import type { Term } from "../../editable/term.js";
import type { Block } from "../../hcl/syntax.js";
import type { Span } from "../../hcl/tree.js";
import { hclKey } from "../../hcl/write-hcl.js";
import type { Placed } from "./read-body.js";
import type { Shaped } from "./shape-body.js";

/**
 * The edits that make a block hold some attributes in place of the parts that they come from. A part that is as it was
 * stays untouched, and an attribute stands where the first of its parts stood.
 */
export function placeParts(
  { text: source, syntax }: ParsedBlock,
  old: readonly Placed[],
  shaped: readonly Shaped[],
): Edit[] {
  const indent = indentOfParts(source, syntax, old);
  const byOrigin = new Map(old.map((placed) => [placed.part.origin, placed]));
  const homeOf = ({ parts }: Shaped): Placed | undefined =>
    parts.map(({ origin }) => byOrigin.get(origin)).find(Boolean);
  const byHome = groupBy(shaped, homeOf);
  const feeding = new Set(shaped.flatMap(({ parts }) => parts.map(({ origin }) => origin)));
  const lines = (some: readonly Shaped[]): string =>
    some
      .map(({ name, term }) => aligned(renderLine(`${hclKey(name)} = `, withoutLeadingGap(term), "", indent), indent))
      .join(`\n${indent}`);

  const edits = old.flatMap((placed): Edit[] => {
    const here = byHome.get(placed);
    // A comment goes where its part's content does. That of an argument which is left out may be about its neighbours too.
    const takesComment = feeding.has(placed.part.origin) || !("key" in placed.node);
    if (!here) return [removal(source, takesComment ? placed.whole : placed.span)];
    const [{ name, term }, second] = here;
    const keepsValue = !second && "key" in placed.node && flat(term) === placed.node.value.text;
    if (!keepsValue || !("key" in placed.node)) return [replace(placed.whole, lines(here))];
    return name === placed.part.name ? [] : [replace(placed.node.key, name)];
  });
  const added = byHome.get(undefined);
  return withoutOverlaps([...edits, ...(added ? [addition(source, syntax, lines(added), indent)] : [])]);
}

function indentOfParts(source: string, syntax: Block, [first]: readonly Placed[]): string {
  const isOnOwnLine = first && source.slice(syntax.open, first.span.start).includes("\n");
  return isOnOwnLine ? indentAt(source, first.span.start) : deeper(indentAt(source, syntax.start));
}

/** The empty line above a part stays in the text. */
function withoutLeadingGap(term: Term): Term {
  if (term.kind !== "noted") return term;
  const { above = [] } = term.notes;
  return {
    ...term,
    notes: {
      ...term.notes,
      above: above.slice(Math.max(above.findIndex(Boolean), 0)).filter((line, _, all) => line || all.some(Boolean)),
    },
  };
}

/** New lines are laid out as `terraform fmt` would, whatever the rest of their block is like. */
function aligned(hcl: string, indent: string): string {
  if (!hcl.includes("\n") || indent !== "  ") return hcl;
  return layOut(`x {\n  ${hcl}\n}`).slice("x {\n  ".length, -"\n}".length);
}

/** A part goes with the empty line above it, unless that still parts two others. */
function removal(source: string, span: Span): Edit {
  const edit = remove(source, span);
  const hasGapAbove = source.slice(edit.start - 2, edit.start) === "\n\n";
  const isGapNeeded = !/^[ \t]*(?:\n|\})/.test(source.slice(edit.end));
  const followsBrace = source.slice(edit.start - 2, edit.start) === "{\n" && source[edit.end] === "\n";
  if (followsBrace) return { ...edit, end: edit.end + 1 };
  return hasGapAbove && !isGapNeeded ? { ...edit, start: edit.start - 1 } : edit;
}

/** After the last argument, and so before any `lifecycle` block. */
function addition(source: string, syntax: Block, hcl: string, indent: string): Edit {
  const last = syntax.members.findLast(({ name }) => name !== "depends_on");
  const at = endOfLine(source, last?.end ?? syntax.open + 1) ?? syntax.end - 1;
  return insert(at, `\n${indent}${hcl}`);
}

/** Two removals may both want the empty line between them, and an addition may fall into a line that goes. */
function withoutOverlaps(edits: readonly Edit[]): Edit[] {
  let reached = 0;
  return edits
    .toSorted((a, b) => a.start - b.start || a.end - b.end)
    .map((edit) => {
      const isInside = edit.start < reached;
      const moved =
        isInside && edit.start === edit.end
          ? insert(reached, `${edit.text.slice(1)}\n`)
          : { ...edit, start: Math.max(edit.start, reached) };
      reached = Math.max(reached, moved.end);
      return moved;
    });
}

/** A new top-level block. `meta` are lines of Terraform's own arguments. */
export function blockText(header: string, meta: readonly string[], shaped: readonly Shaped[]): string {
  const lines = shaped.map(({ name, term }) => renderLine(`${hclKey(name)} = `, withoutLeadingGap(term), "", "  "));
  const paragraphs = [meta, lines]
    .filter(({ length }) => length > 0)
    .map((some) => some.map((line) => `  ${line}\n`).join(""));
  return `${header} {\n${paragraphs.join("\n")}}`;
}
