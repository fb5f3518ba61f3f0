import { operand, type Value } from "./value.js";

export interface Loop {
  readonly names: string;
  readonly collection: Value;
  /** Its elements are strings or numbers, so each turn gives a value of the same type. */
  readonly isOverScalars?: boolean;
}

/** `for NAMES in COLLECTION`, or a condition, which is a loop that goes round once or not at all. */
export type Repetition = Loop | { readonly condition: string };

export const isLoop = (repetition: Repetition): repetition is Loop => "names" in repetition;

export function headerOf({ names, collection }: Loop): string {
  return `for ${names} in ${operand(collection)}`;
}

/** Whether what lies inside some rounds can stand more than once. */
export function mayRepeat(repetitions: readonly Repetition[] = []): boolean {
  const isAtMostOne = ({ hcl, elements }: Value): boolean =>
    elements ? elements.length < 2 : /^[^?]+\?\s*\[[^[\],]*\]\s*:\s*\[[^[\],]*\]$/.test(hcl) && !/\bfor\b/.test(hcl);
  return repetitions.some((repetition) => isLoop(repetition) && !isAtMostOne(repetition.collection));
}

/** The condition for what lies inside some rounds to stand at least once. Undefined where it always does. */
export function whereAny([repetition, ...inner]: readonly Repetition[]): string | undefined {
  if (!repetition) return undefined;
  const inside = whereAny(inner);
  // `&&` evaluates both sides, and the inner one may fail unless the outer one holds.
  if (!isLoop(repetition))
    return inside === undefined ? repetition.condition : `(${repetition.condition} ? ${inside} : false)`;
  if (inside !== undefined) return `anytrue([${headerOf(repetition)} : ${inside}])`;
  return isNeverEmpty(repetition.collection) ? undefined : `length(${repetition.collection.hcl}) > 0`;
}

function isNeverEmpty({ hcl, elements, members }: Value): boolean {
  return Boolean(elements?.length ?? members?.length) || /^toset\(\[\s*"/.test(hcl);
}

/** What an expression gives in every turn, as nested lists. A condition that does not hold gives nothing, or null. */
export function inEveryTurn(repetitions: readonly Repetition[], hcl: string): string {
  const inside = (inner: string, repetition: Repetition): string => {
    if (isLoop(repetition)) return `[${headerOf(repetition)} : ${inner}]`;
    // `flatten` cannot take a list that is null.
    if (inner.startsWith("[")) return `[for _ in (${repetition.condition} ? [1] : []) : ${inner}]`;
    return `${repetition.condition} ? ${operand({ hcl: inner })} : null`;
  };
  return repetitions.reduceRight(inside, hcl);
}
