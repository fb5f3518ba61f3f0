import { operand } from "../../block-model/value.js";
import { type Edit, splice, startOfLine } from "../../editable/edits.js";
import { referencesInExpression } from "../../hcl/references.js";
import type { Span } from "../../hcl/tree.js";

/** What to write for a name, such as `self`, or for a name and its attribute, such as `each.key`. */
export type Names = Readonly<Record<string, string>>;

/** An expression with other expressions in place of some names. A `for` inside it that binds such a name keeps it. */
export function substitute(hcl: string, names: Names): string {
  const keys = Object.keys(names);
  if (!keys.some((key) => hcl.includes(key.replace(/\..*/, "")))) return hcl;
  const edits = referencesInExpression(hcl).flatMap(({ steps, isBound }): Edit[] => {
    if (isBound) return [];
    const spelled = steps.map(({ kind, text }, at) =>
      kind === "name" ? `${at ? "." : ""}${text}` : text.replace(/^\["([\w-]+)"\]$/, ".$1"),
    );
    const length = steps.findLastIndex((_, at) => keys.includes(spelled.slice(0, at + 1).join(""))) + 1;
    const [last, replacement] = [steps[length - 1], names[spelled.slice(0, length).join("")]];
    if (!last || replacement === undefined) return [];
    const span = { start: steps[0].start, end: last.end };
    return [inPlaceOf(hcl, span, replacement)];
  });
  return splice(hcl, outermostOf(edits));
}

/** An edit that puts one expression where another stands, with brackets only where its neighbours need them. */
export function inPlaceOf(text: string, { start, end }: Span, hcl: string): Edit {
  const [before, after] = [text.slice(Math.max(start - 40, 0), start), text.slice(end, end + 40)];
  // A string that replaces the whole of an interpolation becomes a part of the string around it.
  const isInString =
    before.endsWith("${") && after.startsWith("}") && /"[^\n]*$/.test(text.slice(startOfLine(text, start), start));
  if (isInString && /^"[^"\\]*"$/.test(hcl.replace(/\[[^\]]*\]/g, "")) && !/[$%]"$/.test(hcl))
    return { start: start - 2, end: end + 1, text: hcl.slice(1, -1) };
  const standsAlone = /(?:^|[([{,]|(?<![=!<>])=)\s*$/.test(before) && /^[ \t]*(?:$|[\r\n)\]},#])/.test(after);
  return { start, end, text: standsAlone ? hcl : operand({ hcl }) };
}

/** A reference in the index of another is part of the text that replaces that one. */
export function outermostOf(edits: readonly Edit[]): Edit[] {
  const sorted = edits.toSorted((a, b) => a.start - b.start || b.end - a.end);
  let reached = 0;
  return sorted.filter(({ start, end }) => {
    if (start < reached) return false;
    reached = end;
    return true;
  });
}

/** Gives names that a text does not have yet. */
export function freshNames(text: string): (name: string) => string {
  return (name) => {
    let candidate = name;
    while (new RegExp(String.raw`(?<![\w."-])${candidate}(?![\w"-]|\s*[={])`).test(text)) candidate += "_";
    return candidate;
  };
}
