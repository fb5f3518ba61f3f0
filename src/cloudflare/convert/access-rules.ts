// `tfmend fix` runs this rewrite on each Access policy and group (`rewrite: access-rules` in their playbooks). In v4,
// an `include`, `exclude` or `require` block holds selectors, such as `email` or `okta`, each with a list of values. v5
// takes a list of rules, each with one selector and one value.
//
//   include { email = var.admins }
//   ->
//   include = [for item in var.admins : { email = { email = item } }]
//
// In the code, a value has a `literal` only if it is a constant, and `elements` only if it is a list that is written
// out. A block has `repetitions` if it is `dynamic`.
import { hasNonZeroValue } from "../../base/json.js";
import {
  argument,
  type Argument,
  blockOnlyIf,
  blockPerElement,
  type Body,
  type BodyPart,
  type Comments,
  isArgument,
  isNestedBlock,
  moveOutOf,
  type NestedBlock,
  nestedBlocksIn,
  presenceCondition,
  type Rewrite,
  type RewriteContext,
  valueIn,
  withoutParts,
} from "../../block-model/body.js";
import { mayRepeat } from "../../block-model/repetition.js";
import {
  type ArgumentValue,
  asOperand,
  constantValue,
  emptyIfNull,
  hclIsTrue,
  hclWithoutCast,
} from "../../block-model/value.js";
import { BLOCK_SELECTORS, RULE_LISTS, VALUE_SELECTORS } from "./access-selectors.js";

/** The selectors that took one string in v4, and not a list. */
const SINGLE_VALUE_SELECTORS = ["auth_method", "common_name"];

/** Returns the one resource that the old block becomes. */
export const accessRules: Rewrite = (body, context) => [{ body: withOneRulePerValue(body, context) }];

/** Returns the body with its `include`, `exclude` and `require` blocks rewritten as in the example above. */
export function withOneRulePerValue(body: Body, context: RewriteContext): BodyPart[] {
  return body.flatMap((part) => {
    if (!isNestedBlock(part) || !RULE_LISTS.includes(part.name)) return [part];
    return convertRuleBlock(part, blocksThatV4MaySend(nestedBlocksIn(body, part.name)), context);
  });
}

/**
 * In v4, each block that set anything replaced the earlier blocks of its name. So this returns the last block that
 * always sets something, and the blocks after it. If there is no such block, it returns them all.
 */
function blocksThatV4MaySend(blocks: readonly NestedBlock[]): NestedBlock[] {
  const alwaysSetsSomething = (block: NestedBlock): boolean =>
    !block.repetitions?.length && setsSomethingCondition(block) === undefined;
  return blocks.slice(Math.max(blocks.findLastIndex(alwaysSetsSomething), 0));
}

/**
 * Converts one `include`, `exclude` or `require` block. `sentBlocks` are the blocks of the same name that v4 may have
 * sent.
 */
function convertRuleBlock(
  block: NestedBlock,
  sentBlocks: readonly NestedBlock[],
  { unusedName, addNote }: RewriteContext,
): BodyPart[] {
  if (!sentBlocks.includes(block)) {
    addNote(`An \`${block.name}\` block is left out. v4 sent only the last one. If you meant both, add its rules.`);
    return [];
  }
  for (const { name } of block.body.filter(isSelectorWithoutValues))
    addNote(`An \`${block.name}.${name}\` block is left out. It lists nobody, so v4 made no rule of it.`);

  const rules = rulesInBlock(block, unusedName("item"));
  const isOnlyBlock = sentBlocks.length === 1;
  if (rules.length === 0) addNote(`An \`${block.name}\` block is left out, since it makes no rule.`);
  // `include` stays as an empty list, and an `exclude` or `require` without rules is left out.
  if (rules.length === 0 && isOnlyBlock)
    return block.name === "include" ? [{ ...argument("include", constantValue([])), origin: block.origin }] : [];
  if (isOnlyBlock && !mayRepeat(block.repetitions)) return asListItems(block, rules);

  // Which block counts depends on the inputs. So each block becomes a whole list of rules, and the attribute gets the
  // list of the last block that sets something.
  addNote(
    `Of several \`${block.name}\` blocks, v4 sent only the last that set anything. The conversion does the same.`,
  );
  return [{ ...blockOnlyIf(block, setsSomethingCondition(block)), body: [], wholeList: rules }];
}

/**
 * Returns true for a block such as `okta { name = [] }`, but never for `github`, which makes a rule even without teams.
 */
function isSelectorWithoutValues(part: BodyPart): boolean {
  const oldList = BLOCK_SELECTORS[part.name]?.oldList;
  if (!isNestedBlock(part) || oldList === undefined || part.name === "github") return false;
  const values = valueIn(part.body, oldList);
  return !values || values.elements?.length === 0;
}

/** Returns the rules as items of the list that replaces `block`. The block's comments go above the first rule. */
function asListItems(block: NestedBlock, rules: readonly NestedBlock[]): BodyPart[] {
  const [first, ...rest] = rules.map((rule): NestedBlock => ({
    ...moveOutOf(block, rule),
    name: block.name,
    keepsEmpty: true,
  }));
  if (!first) return [];
  const above = [...(block.comments?.above ?? []), ...(first.comments?.above ?? [])];
  return [{ ...first, comments: { ...first.comments, above } }, ...rest];
}

/**
 * Returns the HCL condition under which a block sets anything, or undefined if it always does.
 *
 *   include { email = var.admins }  ->  length(compact(flatten([var.admins]))) > 0
 */
function setsSomethingCondition({ body }: NestedBlock): string | undefined {
  const values = body.filter(isArgument).map(({ value }) => value);
  const blockConditions = body.filter(isNestedBlock).map(presenceCondition);
  if (values.some(isAlwaysSet) || blockConditions.includes(undefined)) return undefined;

  // `flatten` refuses a list that is null, so such a list becomes `[]`. A value with a `scalarType` is no list.
  const expressions = values
    .filter(({ literal }) => literal === undefined)
    .map((value) => (value.scalarType ? hclWithoutCast(value) : emptyIfNull(value).hcl));
  const tests: string[] = [];
  if (expressions.length > 0) tests.push(`length(compact(flatten([${expressions.join(", ")}]))) > 0`);
  for (const hcl of blockConditions) tests.push(asOperand({ hcl: hcl ?? "" }));
  // Without any test, the block has only empty constants, and so never sets anything.
  return tests.join(" || ") || "false";
}

/** A boolean counts as set even if it is false, as in `everyone = false`. */
function isAlwaysSet({ literal, elements, scalarType, isNeverNull }: ArgumentValue): boolean {
  return hasNonZeroValue(literal) || Boolean(elements?.length) || (scalarType === "bool" && isNeverNull);
}

/** Returns the rules for all selectors of a block. Each selector's comments go with its first rule. */
function rulesInBlock({ body }: NestedBlock, loopVariable: string): NestedBlock[] {
  return body.flatMap((selector): NestedBlock[] => {
    const [first, ...rest] = isNestedBlock(selector)
      ? rulesForNestedBlock(selector, loopVariable).map((rule) => moveOutOf(selector, rule))
      : rulesForArgument(selector, loopVariable);
    if (!first) return [];
    return [{ ...first, comments: withoutEmptyLines(selector.comments) }, ...rest];
  });
}

function withoutEmptyLines(comments: Comments | undefined): Comments {
  return { ...comments, above: comments?.above?.filter(Boolean) ?? [] };
}

/** Returns the rule `{ SELECTOR = { BODY } }`. It has no name until it is put into a list. */
function makeRule(selector: string, body: Body): NestedBlock {
  return { name: "", mayBeOneLine: true, body: [{ name: selector, body, mayBeOneLine: true }] };
}

/**
 * Returns the rules for a selector that was an argument: a boolean, a list or one string.
 *
 *   certificate = true   ->  { certificate = {} }
 *   geo = ["AQ", "BV"]   ->  { geo = { country_code = "AQ" } }, { geo = { country_code = "BV" } }
 *   auth_method = "mfa"  ->  { auth_method = { auth_method = "mfa" } }
 */
function rulesForArgument({ name, value }: Argument, loopVariable: string): NestedBlock[] {
  const isConstant = value.literal !== undefined;
  if (isConstant && !hasNonZeroValue(value.literal)) return [];

  // The table has every argument except the booleans, such as `everyone`.
  const { selector, field } = VALUE_SELECTORS[name] ?? {};
  const isBoolean = !selector || !field;
  if (isBoolean) return [blockOnlyIf(makeRule(name, []), isConstant ? undefined : hclIsTrue(value))];

  const ruleFor = (element: ArgumentValue): NestedBlock => makeRule(selector, [argument(field, element)]);
  if (!SINGLE_VALUE_SELECTORS.includes(name)) return blockPerElement(value, loopVariable, ruleFor);
  const hasText = `length(compact([${hclWithoutCast(value)}])) > 0`;
  return [blockOnlyIf(ruleFor(value), isConstant ? undefined : hasText)];
}

/**
 * Returns the rules for a selector that was a block. The block's other arguments are repeated in each rule.
 *
 *   gsuite { email = var.teams, identity_provider_id = var.idp }
 *   ->
 *   [for item in var.teams : { gsuite = { identity_provider_id = var.idp, email = item } }]
 */
function rulesForNestedBlock({ name, body }: NestedBlock, loopVariable: string): NestedBlock[] {
  const blockSelector = BLOCK_SELECTORS[name];
  // Any other block has no list to split, and is one rule as it is.
  if (!blockSelector) return [makeRule(name, body)];
  const { selector, oldList, field } = blockSelector;
  const values = valueIn(body, oldList);
  const otherParts = withoutParts(body, oldList);
  const ruleFor = (element: ArgumentValue): NestedBlock =>
    makeRule(selector, [...otherParts, argument(field, element)]);
  const rules = values ? blockPerElement(values, loopVariable, ruleFor) : [];

  // A GitHub organisation with no teams lets all of its members in. Any other selector without values makes no rule.
  if (name !== "github" || values?.elements?.length) return rules;
  const hasNoTeams = values && !values.elements ? `length(${emptyIfNull(values).hcl}) == 0` : undefined;
  return [...rules, blockOnlyIf(makeRule(selector, otherParts), hasNoTeams)];
}
