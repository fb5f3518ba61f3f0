import { type Construct, type Hop, partsOf } from "./construct.js";
import { readBody, readExpression } from "./read-constructs.js";

/** A chain such as `a.b["c"].d`. */
export interface Reference {
  readonly steps: readonly [Hop, ...Hop[]];
  /** A `for` around it gives its first name a meaning. */
  readonly isBound: boolean;
}

/** Every reference in some blocks or arguments. Comments and the plain parts of strings hold none. */
export function referencesIn(text: string): Reference[] {
  const body = readBody(text);
  return body ? collect(body, []) : [];
}

/** As `referencesIn`, for one expression. */
export function referencesInExpression(hcl: string): Reference[] {
  const expression = readExpression(hcl);
  return expression ? collect(expression, []) : [];
}

/** The reference that a whole expression is, if it is one. */
export function asReference(construct: Construct | undefined): Reference["steps"] | undefined {
  if (construct?.kind === "wrapped") return asReference(construct.inner);
  const source = construct?.kind === "traversal" ? construct.source : construct;
  if (source?.kind !== "name") return undefined;
  const later = construct?.kind === "traversal" ? construct.steps : [];
  return [{ kind: "name", text: source.name, start: source.start, end: source.end }, ...later];
}

function collect(construct: Construct, bound: readonly string[]): Reference[] {
  const steps = construct.kind === "wrapped" ? undefined : asReference(construct);
  if (steps) {
    const keys = construct.kind === "traversal" ? construct.keys : [];
    return [{ steps, isBound: bound.includes(steps[0].text) }, ...keys.flatMap((key) => collect(key, bound))];
  }
  if (construct.kind !== "for") return partsOf(construct).flatMap((part) => collect(part, bound));
  const inside = [...bound, construct.valueName, construct.keyName ?? ""];
  return partsOf(construct).flatMap((part) => collect(part, part === construct.collection ? bound : inside));
}
