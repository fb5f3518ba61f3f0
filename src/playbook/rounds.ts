import { operand, type Value } from "./value.js";

export interface Loop {
  readonly names: string;
  readonly collection: Value;
  /** Its elements are strings or numbers, so each turn gives a value of the same type. */
  readonly isOverScalars?: boolean;
}

/** `for NAMES in COLLECTION`, or a condition, which is a loop that goes round once or not at all. */
export type Round = Loop | { readonly condition: string };

export const isLoop = (round: Round): round is Loop => "names" in round;

export function headerOf({ names, collection }: Loop): string {
  return `for ${names} in ${operand(collection)}`;
}

/** Whether what lies inside some rounds can stand more than once. */
export function mayRepeat(rounds: readonly Round[] = []): boolean {
  const isAtMostOne = ({ hcl, elements }: Value): boolean =>
    elements ? elements.length < 2 : /^[^?]+\?\s*\[[^[\],]*\]\s*:\s*\[[^[\],]*\]$/.test(hcl) && !/\bfor\b/.test(hcl);
  return rounds.some((round) => isLoop(round) && !isAtMostOne(round.collection));
}

/** The condition for what lies inside some rounds to stand at least once. Undefined where it always does. */
export function whereAny([round, ...inner]: readonly Round[]): string | undefined {
  if (!round) return undefined;
  const inside = whereAny(inner);
  // `&&` evaluates both sides, and the inner one may fail unless the outer one holds.
  if (!isLoop(round)) return inside === undefined ? round.condition : `(${round.condition} ? ${inside} : false)`;
  if (inside !== undefined) return `anytrue([${headerOf(round)} : ${inside}])`;
  return isNeverEmpty(round.collection) ? undefined : `length(${round.collection.hcl}) > 0`;
}

function isNeverEmpty({ hcl, elements, members }: Value): boolean {
  return Boolean(elements?.length ?? members?.length) || /^toset\(\[\s*"/.test(hcl);
}

/** What an expression gives in every turn, as nested lists. A condition that does not hold gives nothing, or null. */
export function inEveryTurn(rounds: readonly Round[], hcl: string): string {
  const inside = (inner: string, round: Round): string => {
    if (isLoop(round)) return `[${headerOf(round)} : ${inner}]`;
    // `flatten` cannot take a list that is null.
    if (inner.startsWith("[")) return `[for _ in (${round.condition} ? [1] : []) : ${inner}]`;
    return `${round.condition} ? ${operand({ hcl: inner })} : null`;
  };
  return rounds.reduceRight(inside, hcl);
}
