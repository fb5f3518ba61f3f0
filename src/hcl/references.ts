// Finds the references in HCL, such as `cloudflare_record.www.id`. `tfmend fix` needs them to see what a block depends
// on, and to correct the references to a resource whose type has changed.
import { type AstNode, partsOf, type ReferenceStep } from "./ast.js";
import { parseBodyAst, parseExpressionAst } from "./parse-ast.js";

/** A name with the steps after it, such as `a.b["c"].d`. */
export interface Reference {
  /** The first name and each step after it. For `a.b["c"]`, their texts are `a`, `b` and `["c"]`. */
  readonly steps: readonly [ReferenceStep, ...ReferenceStep[]];
  /** True if the first name is a variable of a `for` around it, like `item.id` in `[for item in a.b : item.id]`. */
  readonly isBound: boolean;
}

/**
 * Returns every reference in some blocks or arguments, or none if the text is not valid HCL. Words in comments and in
 * the literal parts of strings are not references.
 *
 *   name = "www.${var.zones[count.index]}"  ->  var.zones[count.index], count.index
 */
export function referencesIn(text: string): Reference[] {
  const body = parseBodyAst(text);
  return body ? collectReferences(body, []) : [];
}

/** Returns every reference in one expression, such as `var.a` and `local.b` in `max(var.a, local.b)`. */
export function referencesInExpression(hcl: string): Reference[] {
  const expression = parseExpressionAst(hcl);
  return expression ? collectReferences(expression, []) : [];
}

/**
 * Returns the steps of an expression that is just one reference, such as `a.b`, `(a.b)` or `"${a.b}"`. Returns
 * undefined for any other, such as `f(a.b)`.
 */
export function asReference(node: AstNode | undefined): Reference["steps"] | undefined {
  if (node?.kind === "wrapped") return asReference(node.inner);
  const source = node?.kind === "traversal" ? node.source : node;
  if (source?.kind !== "name") return undefined;
  const laterSteps = node?.kind === "traversal" ? node.steps : [];
  return [{ kind: "name", text: source.name, start: source.start, end: source.end }, ...laterSteps];
}

/** `loopVariables` are the names that the `for` expressions around this node declare. */
function collectReferences(node: AstNode, loopVariables: readonly string[]): Reference[] {
  // For `(a[var.i])`, the code below goes on to the inner node, since only that node has the `keys` to search.
  const steps = node.kind === "wrapped" ? undefined : asReference(node);
  if (steps) {
    const keys = node.kind === "traversal" ? node.keys : [];
    return [
      { steps, isBound: loopVariables.includes(steps[0].text) },
      ...keys.flatMap((key) => collectReferences(key, loopVariables)),
    ];
  }
  if (node.kind !== "for") return partsOf(node).flatMap((part) => collectReferences(part, loopVariables));
  // A loop's variables apply everywhere in it except in the collection that it loops over.
  const variablesInLoop = [...loopVariables, node.valueName, node.keyName ?? ""];
  return partsOf(node).flatMap((part) =>
    collectReferences(part, part === node.collection ? loopVariables : variablesInLoop),
  );
}
