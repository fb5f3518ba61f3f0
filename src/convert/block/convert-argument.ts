// Gives one argument's value the form that its rule asks for. An expression stays an expression.
//
//   enabled = true     ->   enabled = "on"                    (values: { true: on, false: off })
//   enabled = var.on   ->   enabled = var.on ? "on" : "off"
//
// The argument keeps its old name here. `applyRules` renames it afterwards.
import { type Json, valueAt } from "../../base/json.js";
import {
  argument,
  type Argument,
  type BodyPart,
  forEachElement,
  type NestedBlock,
  type RewriteContext,
} from "../../block-model/body.js";
import type { Loop } from "../../block-model/repetition.js";
import {
  computed,
  constant,
  derived,
  nullIfEmpty,
  nullInPlaceOf,
  operand,
  orEmpty,
  uncast,
  type Value,
  withDefault,
} from "../../block-model/value.js";
import { render } from "../../editable/render.js";
import { text } from "../../editable/term.js";
import { hclValue } from "../../hcl/write-hcl.js";
import type { ArgumentRule } from "../../playbook-schema/argument-rule-schema.js";
import type { Rules } from "./rules.js";
import { substitute } from "./substitute.js";

export interface ConvertArgumentContext {
  readonly rules: Rules;
  /** The patterns of the arguments that the target provider requires. */
  readonly required: readonly string[];
  readonly unusedName: RewriteContext["unusedName"];
}

/** Returns the argument with its new value. If the rule has `wrap`, it returns a nested block for each element. */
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
  return Object.entries(rule.with ?? {}).map(([name, value]) => argument(name, constant(value)));
}

/**
 * Makes a value say what the old provider sent for it.
 *
 *   ttl = 0            ->   ttl = null                          (omits: 0)
 *   enabled = var.on   ->   enabled = coalesce(var.on, false)   (default: false)
 */
function asOldProviderSent(written: Value, rule: ArgumentRule, isRequired: boolean): Value {
  if (Array.isArray(rule.omits)) return nullIfEmpty(written);
  const value = rule.omits === undefined ? written : nullInPlaceOf(written, rule.omits);
  if (rule.default === undefined) return value;
  // Terraform refuses null for a required argument, so an unexpected null is an error there and not a silent change.
  if (isRequired && !value.mayBeNull) return value;
  return withDefault(value, rule.default);
}

/** Applies the first of `logic`, `values`, `expression` and `each` that the rule has. */
function convertValue(value: Value, rule: ArgumentRule, context: ConvertArgumentContext): Value {
  if (value.literal === null) return value;
  if (rule.logic !== undefined) return context.rules.logic.value[rule.logic]?.(value) ?? value;
  if (rule.values) return translateValue(value, rule.values);
  if (rule.expression !== undefined) return derived(value, substitute(rule.expression, { value: uncast(value) }));
  if (rule.each !== undefined) return convertMapValues(value, rule.each, context);
  return value;
}

/**
 * Translates a value by a rule's `values` table.
 *
 *   "enabled"    ->   true
 *   var.status   ->   lookup({ enabled = true, disabled = false }, var.status, null)
 */
function translateValue(value: Value, table: Readonly<Record<string, Json>>): Value {
  const { literal } = value;
  const isScalarConstant = literal !== undefined && typeof literal !== "object";
  const translated = isScalarConstant ? valueAt(table, [String(literal)]) : undefined;
  if (translated !== undefined) return constant(translated);

  const { true: whenTrue, false: whenFalse } = table;
  if (whenTrue !== undefined && whenFalse !== undefined)
    return derived(value, `${operand({ hcl: uncast(value) })} ? ${hclValue(whenTrue)} : ${hclValue(whenFalse)}`);
  return derived(value, `lookup(${hclValue(table)}, ${uncast(value)}, null)`);
}

/**
 * Applies a rule's `each`, such as `split(",", value)`, to every value of a map.
 *
 *   { "X-Team" = "a,b" }   ->   { "X-Team" = split(",", "a,b") }
 *   var.headers            ->   { for key, item in var.headers : key => split(",", item) }
 */
function convertMapValues(map: Value, template: string, { unusedName }: ConvertArgumentContext): Value {
  const convert = (hcl: string): string => substitute(template, { value: hcl });
  if (map.members) {
    const members = map.members.map(([key, value]) => [text(key), text(convert(uncast(value)))] as const);
    return computed(render({ kind: "object", members }, "  "));
  }
  const keyName = unusedName("key");
  const itemName = unusedName("item");
  return derived(map, `{ for ${keyName}, ${itemName} in ${operand(map)} : ${keyName} => ${convert(itemName)} }`);
}

/**
 * Applies a rule's `wrap`: each element of a list or a map becomes a block, which has it as the argument `wrapName`.
 * After `bodyToAttributes`, the result is:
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
  const blockFor = (element: Value, key?: string): NestedBlock => {
    const body = [...constantArgumentsOf(rule), argument(wrapName, element)];
    return { name, origin, body, key, isShort: true, keepsEmpty: rule.keepsEmpty };
  };
  if (!rule.isMap) return forEachElement(value, unusedName("item"), (element) => blockFor(element));
  if (value.members) return value.members.map(([key, element]) => blockFor(element, key));

  const keyName = unusedName("key");
  const itemName = unusedName("item");
  const loop: Loop = { names: `${keyName}, ${itemName}`, collection: orEmpty(value, "{}") };
  return [{ ...blockFor(computed(itemName), `(${keyName})`), repetitions: [loop] }];
}
