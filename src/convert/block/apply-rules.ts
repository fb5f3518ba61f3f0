// Applies the rules under `arguments` in a type's playbook to the body of a block. A body is a list of parts, and a
// part is an argument or a nested block. The rules rename, move and drop parts, convert values, and write out what the
// old provider (v4) sent by default. A rule is found by the part's pattern, which is its dotted path, such as
// `data.content`. For a DNS record, with the rules `value: { to: content }`, `allow_overwrite: { drop: true }` and
// `ttl: { default: 1 }`:
//
//   value           = "192.0.2.1"
//   allow_overwrite = true
//   ->
//   content = "192.0.2.1"
//   ttl     = 1
//
// Nested blocks are still blocks afterwards. `bodyToAttributes` turns them into attributes.
import { isObject } from "../../base/json.js";
import {
  argument,
  type Body,
  type BodyPart,
  isArgument,
  isNestedBlock,
  isNonEmptyPart,
  type NestedBlock,
  type RewriteContext,
  unwrapBlock,
  valueIn,
  withoutParts,
} from "../../block-model/body.js";
import { type ArgumentValue, constantValue, withDefault } from "../../block-model/value.js";
import { hclValue } from "../../hcl/write-hcl.js";
import type { ArgumentRule } from "../../playbook-schema/argument-rule-schema.js";
import { isAlwaysPresent, toObjectKey } from "./blocks-to-expression.js";
import { constantArgumentsOf, convertArgument, type ConvertArgumentContext } from "./convert-argument.js";
import { applyRestriction, kindRestrictionOf } from "./kind-restriction.js";

export interface ApplyRulesContext extends ConvertArgumentContext {
  readonly addNote: RewriteContext["addNote"];
  /**
   * Whether a missing argument gets its rule's `default`. It is false, for example, for a block that someone else has
   * converted, because a missing argument then means the target provider's default.
   */
  readonly fillsDefaults: boolean;
  /** The resource's top-level body. It is set while the rules are applied to a nested block. */
  readonly resourceBody?: Body;
}

/**
 * Returns the body with the target provider's names and values. For the body of a nested block, `prefix` is that
 * block's old pattern and a dot, such as `"data."`.
 */
export function applyRules(body: Body, context: ApplyRulesContext, prefix = ""): BodyPart[] {
  const defaults = context.fillsDefaults ? missingDefaults(body, context, prefix) : [];
  const parts = [...withoutUnsentBlocks(body, context, prefix), ...defaults];
  return parts.flatMap((part) => applyRule(part, body, context, prefix));
}

/** Tells the user that a part is left out, unless its value was empty anyway. */
export function addDroppedNote(
  part: BodyPart,
  pattern: string,
  rule: ArgumentRule,
  addNote: RewriteContext["addNote"],
): void {
  if (isNonEmptyPart(part))
    addNote(`\`${pattern}\` is left out. ${rule.because ?? "The new provider has no place for it."}`);
}

/** Returns an argument, such as `ttl = 1`, for each old default that the body does not set. */
function missingDefaults(body: Body, { rules }: ApplyRulesContext, prefix: string): BodyPart[] {
  const defaults: BodyPart[] = [];
  for (const [name, rule] of rules.rulesInside(prefix)) {
    if (rule.default === undefined || body.some((part) => part.name === name)) continue;
    defaults.push(argument(name, constantValue(rule.default)));
  }
  return defaults;
}

/**
 * Of several blocks whose rule has `takesFirst`, the old provider sent only the first. So a block is left out if an
 * earlier block of the same name is always present, which a `dynamic` block is not.
 *
 *   ssl { method = "http" }
 *   ssl { method = "txt" }
 *   ->
 *   ssl { method = "http" }
 */
function withoutUnsentBlocks(body: Body, { rules, addNote }: ApplyRulesContext, prefix: string): Body {
  return body.filter((part, index) => {
    const pattern = prefix + part.name;
    if (!rules.ruleFor(pattern)?.takesFirst) return true;
    const isSentInstead = (earlier: BodyPart): boolean =>
      earlier.name === part.name && isNestedBlock(earlier) && isAlwaysPresent(earlier);
    if (!body.slice(0, index).some(isSentInstead)) return true;
    addNote(`A second \`${pattern}\` block is left out. The previous provider sent only the first.`);
    return false;
  });
}

/** Returns the parts that one part becomes. `part` is in `body`, or is a default that `body` lacks. */
function applyRule(part: BodyPart, body: Body, context: ApplyRulesContext, prefix: string): BodyPart[] {
  const { rules, addNote } = context;
  const pattern = prefix + part.name;
  const rule = rules.ruleFor(pattern) ?? {};
  const isSetByUser = body.includes(part) && isNonEmptyPart(part);

  // A "used-up" argument needs no note, because its meaning is kept in another way, such as in the block's new type.
  if (rule.drop === true) addDroppedNote(part, pattern, rule, addNote);
  if (rule.drop === true || rule.drop === "used-up") return [];

  // With `onlyFor` or `notFor`, the part applies only to some kinds of object, such as an application of
  // `type = "saas"`. The condition is false if this block is never of such a kind.
  const restriction = kindRestrictionOf(rule, (name) => sentValueOf(name, body, context, prefix));
  if (isSetByUser && restriction)
    addNote(`\`${pattern}\` is left out ${restriction.description}, since it does not apply then.`);
  if (restriction?.condition === false) return [];

  if (isSetByUser && rule.note) addNote(`\`${pattern}\`: ${rule.note}`);
  const convertedParts = isArgument(part)
    ? convertArgument(part, rule, prefix, context)
    : [convertNestedBlock(part, rule, pattern, { ...context, resourceBody: context.resourceBody ?? body })];
  return convertedParts.flatMap((converted) => movePart(applyRestriction(converted, restriction), rule.to));
}

/**
 * Returns what the old provider sent for an argument such as `type`, with its default filled in. The argument is
 * looked for in the same block first, and then at the top of the resource.
 */
function sentValueOf(name: string, body: Body, context: ApplyRulesContext, prefix: string): ArgumentValue {
  const { rules, resourceBody = body } = context;
  const inSameBlock = valueIn(body, name);
  const value = inSameBlock ?? valueIn(resourceBody, name);
  const oldDefault = rules.ruleFor(inSameBlock ? prefix + name : name)?.default;
  if (oldDefault !== undefined) return withDefault(value, oldDefault);
  return value ?? constantValue(null);
}

/**
 * Applies a rule's `to`. A name renames the part, a dotted path nests it, and `.` takes a block's content out of it.
 *
 *   account_id = var.id   ->   account { id = var.id }   (to: account.id)
 *   proxy { tcp = true }  ->   tcp = true                (to: .)
 */
function movePart(part: BodyPart, to: string | undefined): BodyPart[] {
  if (to === undefined) return [part];
  if (to === ".") return isNestedBlock(part) ? unwrapBlock(part) : [part];

  const [name = "", ...enclosingNames] = to.split(".").reverse();
  let moved: BodyPart = { ...part, name };
  for (const enclosingName of enclosingNames) moved = { name: enclosingName, origin: part.origin, body: [moved] };
  return [moved];
}

/**
 * Applies the rules inside a nested block, and records on the block how `bodyToAttributes` must write it. With
 * `keyedBy: region` and `pick: pool_ids`, the final result is:
 *
 *   region_pools {
 *     region   = "WNAM"
 *     pool_ids = local.pools
 *   }
 *   ->
 *   region_pools = { WNAM = local.pools }
 */
function convertNestedBlock(
  block: NestedBlock,
  rule: ArgumentRule,
  pattern: string,
  context: ApplyRulesContext,
): NestedBlock {
  const key = rule.keyedBy === undefined ? undefined : valueIn(block.body, rule.keyedBy);
  const bodyWithoutKey = key ? withoutParts(block.body, rule.keyedBy ?? "") : block.body;
  const body = [...constantArgumentsOf(rule), ...applyRules(bodyWithoutKey, context, `${pattern}.`)];
  return {
    ...block,
    body,
    plainValue: rule.pick === undefined ? block.plainValue : valueIn(body, rule.pick),
    key: key ? toObjectKey(key) : block.key,
    keepsEmpty: rule.keepsEmpty ?? block.keepsEmpty,
    isFirstTaken: rule.takesFirst,
    // An object as the `default` is what the old provider sent if a `dynamic` block did not appear.
    fallbackHcl: isObject(rule.default) ? hclValue(rule.default) : undefined,
  };
}
