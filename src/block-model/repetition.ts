// How often a nested block appears. When `tfmend fix` turns a `dynamic` block into an attribute, the block's `for_each`
// becomes a repetition, which is a loop or a condition:
//
//   for_each = var.rules          ->  [for rule in var.rules : { ... }]
//   for_each = var.on ? [1] : []  ->  var.on ? { ... } : null
//
// A block inside other `dynamic` blocks has a list of repetitions, with the outermost first.
import { type ArgumentValue, asOperand } from "./value.js";

/** `for VARIABLES in COLLECTION`. */
export interface Loop {
  /** The loop's variables as HCL, such as `item` or `key, item`. */
  readonly names: string;
  readonly collection: ArgumentValue;
  /** True if the elements are strings or numbers, so that every iteration produces a value of the same type. */
  readonly isOverScalars?: boolean;
}

/** A loop, or a condition in HCL. A condition is like a loop that runs once or not at all. */
export type Repetition = Loop | { readonly condition: string };

export const isLoop = (repetition: Repetition): repetition is Loop => "names" in repetition;

/** Returns the start of a `for` expression, such as `for item in var.admins`. */
export function forClauseOf(loop: Loop): string {
  return `for ${loop.names} in ${asOperand(loop.collection)}`;
}

/** Returns whether a block with these repetitions can appear more than once. */
export function mayRepeat(repetitions: readonly Repetition[] = []): boolean {
  return repetitions.some((repetition) => isLoop(repetition) && !hasAtMostOneElement(repetition.collection));
}

/** Matches a choice between two lists that have no comma, and so at most one element: `var.on ? [var.rule] : []`. */
const CHOICE_OF_SHORT_LISTS = /^[^?]+\?\s*\[[^[\],]*\]\s*:\s*\[[^[\],]*\]$/;

function hasAtMostOneElement({ hcl, elements }: ArgumentValue): boolean {
  if (elements) return elements.length < 2;
  // `[for rule in var.rules : rule]` has no comma either, but can have any length.
  return CHOICE_OF_SHORT_LISTS.test(hcl) && !/\bfor\b/.test(hcl);
}

/**
 * Returns the HCL condition under which a block with these repetitions appears at least once, or undefined if it always
 * does.
 *
 *   for rule in var.rules              ->  length(var.rules) > 0
 *   for rule in var.rules, if rule.on  ->  anytrue([for rule in var.rules : rule.on])
 */
export function atLeastOnceCondition([outermost, ...innerRepetitions]: readonly Repetition[]): string | undefined {
  if (!outermost) return undefined;
  const innerCondition = atLeastOnceCondition(innerRepetitions);
  if (!isLoop(outermost)) {
    if (innerCondition === undefined) return outermost.condition;
    // `&&` would evaluate both sides, and the inner condition may fail if the outer one is false.
    return `(${outermost.condition} ? ${innerCondition} : false)`;
  }
  if (innerCondition !== undefined) return `anytrue([${forClauseOf(outermost)} : ${innerCondition}])`;
  return isNeverEmpty(outermost.collection) ? undefined : `length(${outermost.collection.hcl}) > 0`;
}

/** Returns true if the text shows an element, as in `["a"]`, `{ a = 1 }` or `toset(["a"])`. */
function isNeverEmpty({ hcl, elements, members }: ArgumentValue): boolean {
  return Boolean(elements?.length ?? members?.length) || /^toset\(\[\s*"/.test(hcl);
}

/**
 * Returns HCL that evaluates an expression in every iteration, with one level of list for each loop. A false condition
 * produces null, or an empty list if there is a list inside it.
 *
 *   rule.timeout, for rule in var.rules  ->  [for rule in var.rules : rule.timeout]
 *   var.timeout, if var.on               ->  var.on ? var.timeout : null
 */
export function collectOverRepetitions(repetitions: readonly Repetition[], hcl: string): string {
  const repeat = (inner: string, repetition: Repetition): string => {
    if (isLoop(repetition)) return `[${forClauseOf(repetition)} : ${inner}]`;
    // The caller passes the result to `flatten`, which refuses a list that is null. So a list becomes empty instead.
    if (inner.startsWith("[")) return `[for _ in (${repetition.condition} ? [1] : []) : ${inner}]`;
    return `${repetition.condition} ? ${asOperand({ hcl: inner })} : null`;
  };
  return repetitions.reduceRight(repeat, hcl);
}
