// The value of an argument, in the form in which `tfmend fix` rewrites it: its HCL, and what is known of its result.
// For `ttl = 300`, `hcl` is "300" and `literal` is 300. For `ttl = var.ttl`, `literal` is undefined.
//
// An expression is never evaluated, only put inside another, as `var.ttl` is in `coalesce(var.ttl, 1)`. So a rewrite is
// right whatever the variables hold.
import type { Json } from "../base/json.js";
import { hclValue } from "../hcl/write-hcl.js";

export interface ArgumentValue {
  /**
   * The expression, with the type that the old provider's schema gave the argument. If the expression is not known to
   * have that type, it is inside a cast, which is a call that converts the type: `tobool(var.on)`.
   */
  readonly hcl: string;
  /**
   * The expression without the cast (`var.on`), for places in which Terraform converts the value anyway. Don't use it
   * in a comparison that depends on the type: `var.on == true` is false if `var.on` is the string "true".
   */
  readonly uncast?: string;
  /** The type that `hcl` is cast to. */
  readonly scalarType?: "string" | "number" | "bool" | undefined;
  /**
   * The value itself if the expression is a constant, and undefined otherwise. It has the schema's type too, so
   * `proxied = "false"` has the literal `false`.
   */
  readonly literal?: Json | undefined;
  /** True if the configuration shows a way for the value to be null, such as a variable with `default = null`. */
  readonly mayBeNull: boolean;
  /**
   * True if no input can make the value null. For `var.ttl` with `default = 300`, both this and `mayBeNull` are false:
   * nothing suggests a null, but a caller can still pass one.
   */
  readonly isNeverNull: boolean;
  /** True if the configuration shows a way for the value to be 0, such as a variable with `default = 0`. */
  readonly mayBeZero?: boolean;
  /** A shorter test than `VALUE != null`, if there is one. For `var.on ? "a" : null`, it is `var.on`. */
  readonly notNullTest?: string;
  /** True if the value is known to be a list and not a set, so that its keys in a `for` are numbers. */
  readonly isList?: boolean;
  /** The elements, if the value is a list that is written out, such as `[var.a, "b"]`. */
  readonly elements?: readonly ArgumentValue[] | undefined;
  /** The members, if the value is an object that is written out, such as `{ a = var.a }`. Each key is HCL text. */
  readonly members?: readonly (readonly [string, ArgumentValue])[] | undefined;
}

/** Returns the value for a constant, such as `"on"` or `["a", "b"]`. */
export function constantValue(literal: Json): ArgumentValue {
  const elements = Array.isArray(literal) ? literal.map(constantValue) : undefined;
  return { hcl: hclValue(literal), literal, mayBeNull: literal === null, isNeverNull: literal !== null, elements };
}

/** Returns the value for an expression whose result is not known, such as `max(var.ttl, 1)`. */
export function expressionValue(hcl: string, mayBeNull = false): ArgumentValue {
  return { hcl, mayBeNull, isNeverNull: !mayBeNull };
}

/**
 * Returns the expression without its cast, for places in which the type does not matter, such as a test for null or a
 * string template.
 *
 *   tobool(var.on)  ->  var.on
 */
export function hclWithoutCast(value: ArgumentValue): string {
  return value.uncast ?? value.hcl;
}

/** Matches a string, including any `${...}` in it, which may have quotes of its own. */
const QUOTED_STRING = /"(?:[^"\\$]|\\.|\$\{[^}]*\}|\$)*"/g;
const INNERMOST_BRACKETS = /\([^()[\]{}]*\)|\[[^()[\]{}]*\]|\{[^()[\]{}]*\}/g;

/**
 * Adds parentheses to an expression if it needs them to be an operand, or the collection of a `for`.
 *
 *   var.on ? 1 : 0   ->  (var.on ? 1 : 0)
 *   max(var.ttl, 1)  ->  max(var.ttl, 1)
 */
export function asOperand({ hcl }: Pick<ArgumentValue, "hcl">): string {
  // A heredoc's end marker must be alone on its line.
  if (/^<</.test(hcl)) return `(${hcl}\n)`;

  // Reduce each string and each pair of brackets to "x". If one word is left, no operator is at the top level.
  let outline = hcl.replace(QUOTED_STRING, "x");
  let previous = "";
  while (outline !== previous) {
    previous = outline;
    outline = outline.replace(INNERMOST_BRACKETS, "x");
  }
  // The word may have the `*` of a splat, the `::` of a provider's function, and the `-` of a name or a negative
  // number.
  return /^[\w.*:-]+$/.test(outline) ? hcl : `(${hcl})`;
}

/**
 * Returns the HCL that tests whether a value is null.
 *
 *   var.ttl  ->  var.ttl == null
 */
export function hclIsNull(value: ArgumentValue): string {
  return `${asOperand({ hcl: hclWithoutCast(value) })} == null`;
}

/**
 * Returns the HCL that tests whether a value is not null.
 *
 *   var.ttl  ->  var.ttl != null
 */
export function hclIsNotNull(value: ArgumentValue): string {
  return value.notNullTest ?? `${asOperand({ hcl: hclWithoutCast(value) })} != null`;
}

/**
 * Returns the HCL that tests a boolean. Null counts as false, since Terraform refuses a null condition.
 *
 *   var.on  ->  var.on
 *   var.on  ->  var.on == true    (if it may be null)
 */
export function hclIsTrue(flag: ArgumentValue): string {
  return flag.mayBeNull ? `${asOperand(flag)} == true` : asOperand({ hcl: hclWithoutCast(flag) });
}

/**
 * Returns the HCL that compares a value with a word. It needs no cast, because a number or a boolean differs from the
 * word with or without one.
 *
 *   var.type, "TCP"  ->  var.type == "TCP"
 */
export function hclCompareWord(value: ArgumentValue, word: string, operator: "==" | "!=" = "=="): string {
  return `${asOperand({ hcl: hclWithoutCast(value) })} ${operator} ${hclValue(word)}`;
}

/**
 * Puts a value inside a larger expression of the same type. `mayBeNull` describes the result. `wrap` is applied both
 * with and without the cast.
 *
 *   tonumber(var.ttl)  ->  max(tonumber(var.ttl), 1)    (and `max(var.ttl, 1)` without the cast)
 */
export function wrapExpression(value: ArgumentValue, wrap: (hcl: string) => string, mayBeNull: boolean): ArgumentValue {
  return {
    ...expressionValue(wrap(value.hcl), mayBeNull),
    uncast: wrap(hclWithoutCast(value)),
    scalarType: value.scalarType,
  };
}

/**
 * Returns the value for `hcl`, an expression that is built from `source`. If `source` may be null, the result is null
 * whenever `source` is.
 *
 *   lower(var.name)  ->  var.name == null ? null : lower(var.name)
 */
export function nullSafeExpression(source: ArgumentValue, hcl: string): ArgumentValue {
  return source.mayBeNull ? expressionValue(`${hclIsNull(source)} ? null : ${hcl}`, true) : expressionValue(hcl);
}

/**
 * Returns a value that is `defaultValue` if the argument is missing or null. With a default of 1:
 *
 *   (missing)  ->  1
 *   300        ->  300
 *   var.ttl    ->  coalesce(var.ttl, 1)
 */
export function withDefault(value: ArgumentValue | undefined, defaultValue: Json): ArgumentValue {
  if (!value || value.literal === null) return constantValue(defaultValue);
  if (value.isNeverNull) return value;
  // `coalesce` skips empty strings as well as nulls, so it can never return "".
  if (defaultValue === "") return wrapExpression(value, (hcl) => `${hclIsNull(value)} ? "" : ${hcl}`, false);
  return wrapExpression(value, (hcl) => `coalesce(${hcl}, ${hclValue(defaultValue)})`, false);
}

/**
 * Returns a value that is null if it equals `unsetValue`, which the old provider treated as not set. For 0:
 *
 *   0        ->  null
 *   var.ttl  ->  var.ttl == 0 ? null : var.ttl
 */
export function nullIfEquals(value: ArgumentValue, unsetValue: string | number | boolean): ArgumentValue {
  if (value.literal !== undefined) return value.literal === unsetValue ? constantValue(null) : value;
  // The only other value of a boolean is true, so no comparison is needed.
  if (unsetValue === false) return expressionValue(`${hclIsTrue(value)} ? true : null`, true);
  const isUnset =
    typeof unsetValue === "string"
      ? hclCompareWord(value, unsetValue)
      : `${asOperand(value)} == ${hclValue(unsetValue)}`;
  return wrapExpression(value, (hcl) => `${isUnset} ? null : ${hcl}`, true);
}

/**
 * Returns a list or map that is null if it is empty.
 *
 *   []           ->  null
 *   var.headers  ->  length(var.headers) == 0 ? null : var.headers
 */
export function nullIfEmpty(value: ArgumentValue): ArgumentValue {
  const knownSize = (value.elements ?? value.members)?.length;
  if (knownSize !== undefined) return knownSize > 0 ? value : constantValue(null);
  if (value.literal === null) return constantValue(null);
  const length = value.mayBeNull ? `try(length(${value.hcl}), 0)` : `length(${value.hcl})`;
  return expressionValue(`${length} == 0 ? null : ${asOperand(value)}`, true);
}

/**
 * Returns a collection that is safe to loop over, because null has become an empty one.
 *
 *   var.teams  ->  coalesce(var.teams, [])    (only if it may be null)
 */
export function emptyIfNull(value: ArgumentValue, empty: "[]" | "{}" = "[]"): ArgumentValue {
  return value.mayBeNull ? expressionValue(`coalesce(${value.hcl}, ${empty})`) : value;
}
