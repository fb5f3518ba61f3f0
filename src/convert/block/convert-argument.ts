// Converts one argument's value as its rule in the playbook asks. A constant is converted right away. An expression is
// wrapped in HCL that converts it, so the result is right for every input.
//
//   enabled = true     ->   enabled = "on"                    (values: { true: on, false: off })
//   enabled = var.on   ->   enabled = var.on ? "on" : "off"
//
// The argument keeps its old name here. `applyRules` renames it afterwards.
import { type Json, valueAt } from "../../base/json.js";
import {
  argument,
  type Argument,
  blockPerElement,
  type BodyPart,
  type NestedBlock,
  type RewriteContext,
} from "../../block-model/body.js";
import type { Loop } from "../../block-model/repetition.js";
import {
  type ArgumentValue,
  asOperand,
  constantValue,
  emptyIfNull,
  expressionValue,
  hclWithoutCast,
  nullIfEmpty,
  nullIfEquals,
  nullSafeExpression,
  withDefault,
} from "../../block-model/value.js";
import { renderTerm } from "../../editable/render.js";
import { textTerm } from "../../editable/term.js";
import { hclValue } from "../../hcl/write-hcl.js";
import type { ArgumentRule } from "../../playbook-schema/argument-rule-schema.js";
import type { ArgumentRules } from "./argument-rules.js";
import { substitute } from "./substitute.js";

export interface ConvertArgumentContext {
  readonly rules: ArgumentRules;
  /** The dotted paths of the arguments that the target provider requires, such as `zone_id` or `rules.action`. */
  readonly required: readonly string[];
  /** Returns a name for a loop variable that hides no other name in the block. */
  readonly unusedName: RewriteContext["unusedName"];
}

/**
 * Returns the argument with its new value. If the rule has `wrap`, it returns a nested block for each element. Inside a
 * nested block, `prefix` is that block's dotted path and a dot, such as `"rules."`.
 */
export function convertArgument(
  part: Argument,
  rule: ArgumentRule,
  prefix: string,
  context: ConvertArgumentContext,
): BodyPart[] {
  if (Object.keys(rule).length === 0) return [part];
  const isRequired = context.required.includes(prefix + (rule.to ?? part.name));
  const value = convertValue(asOldProviderSent(part.value, rule, isRequired), rule, context);
  if (rule.wrap === undefined || value.literal === null) return [value === part.value ? part : { ...part, value }];

  const [firstBlock, ...otherBlocks] = wrapElements({ ...part, value }, rule, rule.wrap, context);
  if (firstBlock) return [{ ...firstBlock, comments: part.comments }, ...otherBlocks];
  // An empty list stays as it is written. An empty map means the same as no map, so it is left out.
  return rule.isMap ? [] : [part];
}

/** Returns the arguments that a rule's `with` adds to each block, such as `type = "secret_text"`. */
export function constantArgumentsOf(rule: ArgumentRule): Argument[] {
  return Object.entries(rule.with ?? {}).map(([name, value]) => argument(name, constantValue(value)));
}

/**
 * Makes a value say what the old provider sent. A rule's `omits` is a value that the old provider treated as not set,
 * and its `default` is what the old provider sent in place of null.
 *
 *   ttl = 0            ->   ttl = null                          (omits: 0)
 *   enabled = var.on   ->   enabled = coalesce(var.on, false)   (default: false)
 */
function asOldProviderSent(written: ArgumentValue, rule: ArgumentRule, isRequired: boolean): ArgumentValue {
  // `omits: []` means any empty list or map.
  if (Array.isArray(rule.omits)) return nullIfEmpty(written);
  const value = rule.omits === undefined ? written : nullIfEquals(written, rule.omits);
  if (rule.default === undefined) return value;
  // A required argument gets no `coalesce` unless the configuration shows how it becomes null. Terraform refuses null
  // for a required argument, so an unexpected null is an error and not a silent change.
  if (isRequired && !value.mayBeNull) return value;
  return withDefault(value, rule.default);
}

/**
 * Applies the first of these that the rule has: `logic` (the name of a TypeScript function for this provider),
 * `values`, `expression` (HCL in which `value` is the old value) and `each`.
 */
function convertValue(value: ArgumentValue, rule: ArgumentRule, context: ConvertArgumentContext): ArgumentValue {
  if (value.literal === null) return value;
  if (rule.logic !== undefined) return context.rules.logic.value[rule.logic]?.(value) ?? value;
  if (rule.values) return translateValue(value, rule.values);
  if (rule.expression !== undefined)
    return nullSafeExpression(value, substitute(rule.expression, { value: hclWithoutCast(value) }));
  if (rule.each !== undefined) return convertMapValues(value, rule.each, context);
  return value;
}

/**
 * Translates a value by a rule's `values` table.
 *
 *   "enabled"    ->   true
 *   var.status   ->   lookup({ enabled = true, disabled = false }, var.status, null)
 */
function translateValue(value: ArgumentValue, table: Readonly<Record<string, Json>>): ArgumentValue {
  const { literal } = value;
  const isScalarConstant = literal !== undefined && typeof literal !== "object";
  const translated = isScalarConstant ? valueAt(table, [String(literal)]) : undefined;
  if (translated !== undefined) return constantValue(translated);

  // A table for both `true` and `false` is written as a conditional, which is shorter than a `lookup`.
  const { true: whenTrue, false: whenFalse } = table;
  if (whenTrue !== undefined && whenFalse !== undefined)
    return nullSafeExpression(
      value,
      `${asOperand({ hcl: hclWithoutCast(value) })} ? ${hclValue(whenTrue)} : ${hclValue(whenFalse)}`,
    );
  return nullSafeExpression(value, `lookup(${hclValue(table)}, ${hclWithoutCast(value)}, null)`);
}

/**
 * Applies a rule's `each`, such as `split(",", value)`, to every value of a map.
 *
 *   { "X-Team" = "a,b" }   ->   { "X-Team" = split(",", "a,b") }
 *   var.headers            ->   { for key, item in var.headers : key => split(",", item) }
 */
function convertMapValues(map: ArgumentValue, template: string, { unusedName }: ConvertArgumentContext): ArgumentValue {
  const convert = (hcl: string): string => substitute(template, { value: hcl });
  if (map.members) {
    const members = map.members.map(
      ([key, value]) => [textTerm(key), textTerm(convert(hclWithoutCast(value)))] as const,
    );
    return expressionValue(renderTerm({ kind: "object", members }, "  "));
  }
  const keyName = unusedName("key");
  const itemName = unusedName("item");
  return nullSafeExpression(
    map,
    `{ for ${keyName}, ${itemName} in ${asOperand(map)} : ${keyName} => ${convert(itemName)} }`,
  );
}

/**
 * Applies a rule's `wrap`. Each element of a list or a map becomes a nested block, with the element as the value of the
 * argument `wrapName`. After `bodyToAttributes`, the result is:
 *
 *   schedules  = ["0 0 * * *"]     ->   schedules  = [{ cron = "0 0 * * *" }]
 *   r2_buckets = { FILES = "a" }   ->   r2_buckets = { FILES = { name = "a" } }
 */
function wrapElements(
  { name, value, origin }: Argument,
  rule: ArgumentRule,
  wrapName: string,
  { unusedName }: ConvertArgumentContext,
): NestedBlock[] {
  const blockFor = (element: ArgumentValue, key?: string): NestedBlock => {
    const body = [...constantArgumentsOf(rule), argument(wrapName, element)];
    return { name, origin, body, key, mayBeOneLine: true, keepsEmpty: rule.keepsEmpty };
  };
  if (!rule.isMap) return blockPerElement(value, unusedName("item"), (element) => blockFor(element));
  if (value.members) return value.members.map(([key, element]) => blockFor(element, key));

  const keyName = unusedName("key");
  const itemName = unusedName("item");
  const loop: Loop = { names: `${keyName}, ${itemName}`, collection: emptyIfNull(value, "{}") };
  return [{ ...blockFor(expressionValue(itemName), `(${keyName})`), repetitions: [loop] }];
}
