// Replaces names inside an HCL expression with other expressions. The converter needs this to move an expression out of
// its block or into a `for`, and to fill in a playbook's templates. With `item` for `each.value`:
//
//   "${each.value.host}.example.com"
//   ->
//   "${item.host}.example.com"
import { asOperand } from "../../block-model/value.js";
import { applyEdits, startOfLine, type TextEdit } from "../../editable/edits.js";
import type { ReferenceStep } from "../../hcl/ast.js";
import { referencesInExpression } from "../../hcl/references.js";
import type { Span } from "../../hcl/tree.js";

/** Maps a name such as `self`, or a name with an attribute such as `each.key`, to the HCL to write instead. */
export type Substitutions = Readonly<Record<string, string>>;

/**
 * Applies the substitutions to an expression. A variable that a `for` inside the expression declares is not replaced.
 */
export function substitute(hcl: string, substitutions: Substitutions): string {
  const names = Object.keys(substitutions);
  // A quick search for each first name, such as `each`, saves parsing most expressions.
  const mayContainAny = names.some((name) => hcl.includes(name.replace(/\..*/, "")));
  if (!mayContainAny) return hcl;

  const edits: TextEdit[] = [];
  for (const { steps, isBound } of referencesInExpression(hcl)) {
    if (isBound) continue;
    // The longest match wins, so `origins.value` is preferred to `origins`.
    const lastIndex = steps.findLastIndex((_, index) => names.includes(dottedName(steps.slice(0, index + 1))));
    const lastStep = steps[lastIndex];
    const replacement = substitutions[dottedName(steps.slice(0, lastIndex + 1))];
    if (!lastStep || replacement === undefined) continue;
    edits.push(replaceExpression(hcl, { start: steps[0].start, end: lastStep.end }, replacement));
  }
  return applyEdits(hcl, outermostEdits(edits));
}

/** Spells both `each.key` and `each["key"]` as `each.key`. */
function dottedName(steps: readonly ReferenceStep[]): string {
  const spellings = steps.map(({ kind, text }, index) => {
    if (kind !== "name") return text.replace(/^\["([\w-]+)"\]$/, ".$1");
    return index === 0 ? text : `.${text}`;
  });
  return spellings.join("");
}

/**
 * Returns an edit that replaces the expression between `start` and `end` in `text` with `hcl`. It adds parentheses only
 * if the surroundings need them, and merges a string into the string around it. With `x` as the expression to replace,
 * and `a + b` or `"example"` as `hcl`:
 *
 *   x * 2         ->   (a + b) * 2
 *   "${x}.com"    ->   "example.com"
 */
export function replaceExpression(text: string, { start, end }: Span, hcl: string): TextEdit {
  // Only the nearest characters on each side matter.
  const before = text.slice(Math.max(start - 40, 0), start);
  const after = text.slice(end, end + 40);

  const isWholeInterpolation = before.endsWith("${") && after.startsWith("}");
  const isInQuotedString = isWholeInterpolation && /"[^\n]*$/.test(text.slice(startOfLine(text, start), start));
  // The edit also removes the `${` and `}` around the expression, and the quotes around `hcl`.
  if (isInQuotedString && canMergeIntoString(hcl)) return { start: start - 2, end: end + 1, text: hcl.slice(1, -1) };

  // No parentheses are needed if no operator is next to the expression. That is so between an opening bracket, a comma
  // or an assignment's `=` (not that of `==`, `!=`, `<=` or `>=`), and a closing bracket, a comma or the end of the
  // line.
  const startsExpression = /(?:^|[([{,]|(?<![=!<>])=)\s*$/.test(before);
  const endsExpression = /^[ \t]*(?:$|[\r\n)\]},#])/.test(after);
  return { start, end, text: startsExpression && endsExpression ? hcl : asOperand({ hcl }) };
}

/**
 * Whether `hcl` is one quoted string without escapes. The string must not end in `$` or `%`, which could form `${` or
 * `%{` with the text after it.
 */
function canMergeIntoString(hcl: string): boolean {
  // The quotes of an index, as in `"${var.ips["a"]}"`, don't end the string.
  const withoutIndexes = hcl.replace(/\[[^\]]*\]/g, "");
  return /^"[^"\\]*"$/.test(withoutIndexes) && !/[$%]"$/.test(hcl);
}

/**
 * Sorts edits, and drops each edit that starts inside an earlier one. In `a[b]`, an edit of the whole wins over one of
 * `b`.
 */
export function outermostEdits(edits: readonly TextEdit[]): TextEdit[] {
  const outermost: TextEdit[] = [];
  let previousEnd = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    if (edit.start < previousEnd) continue;
    outermost.push(edit);
    previousEnd = edit.end;
  }
  return outermost;
}

/**
 * Returns a function that picks the name of a loop variable. It returns `item_` for `item` if `text` has a variable of
 * that name already. An attribute, an argument or a block that is called `item` does not count.
 */
export function unusedNamePicker(text: string): (name: string) => string {
  const isUsed = (name: string): boolean => new RegExp(String.raw`(?<![\w."-])${name}(?![\w"-]|\s*[={])`).test(text);
  return (name) => {
    let candidate = name;
    while (isUsed(candidate)) candidate += "_";
    return candidate;
  };
}
