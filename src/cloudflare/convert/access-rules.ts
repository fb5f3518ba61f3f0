/**
 * v5 takes one Access rule for each value.
 *
 *   include { email = var.admins }
 *   ->
 *   include = [for item in var.admins : { email = { email = item } }]
 */
import { holdsValue } from "../../base/json.js";
import {
  argument,
  type Body,
  type BodyPart,
  type Comments,
  forEachElement,
  isArgument,
  isNested,
  type NestedBlock,
  nestedIn,
  onlyIf,
  type Rewrite,
  type RewriteContext,
  takenOutOf,
  valueIn,
  whereGiven,
  without,
} from "../../block-model/body.js";
import { mayRepeat } from "../../block-model/repetition.js";
import { constant, isTrue, operand, orEmpty, uncast } from "../../block-model/value.js";

/** v4 lists several values under one selector. v5 has a rule for each value: [its selector, the field for the value]. */
export const VALUE_SELECTORS: Readonly<Record<string, readonly [string, string]>> = {
  auth_method: ["auth_method", "auth_method"],
  common_name: ["common_name", "common_name"],
  common_names: ["common_name", "common_name"],
  device_posture: ["device_posture", "integration_uid"],
  email: ["email", "email"],
  email_domain: ["email_domain", "domain"],
  email_list: ["email_list", "id"],
  geo: ["geo", "country_code"],
  group: ["group", "id"],
  ip: ["ip", "ip"],
  ip_list: ["ip_list", "id"],
  login_method: ["login_method", "id"],
  service_token: ["service_token", "token_id"],
};

/** Blocks with a list inside: [the v5 selector, the v4 list, the v5 field for one of its values]. */
export const BLOCK_SELECTORS: Readonly<Record<string, readonly [string, string, string]>> = {
  azure: ["azure_ad", "id", "id"],
  github: ["github_organization", "teams", "team"],
  gsuite: ["gsuite", "email", "email"],
  okta: ["okta", "name", "name"],
};

export const RULE_LISTS = ["include", "exclude", "require"];
const SINGLE_VALUES = ["auth_method", "common_name"];

/** For a policy or a group. */
export const accessRules: Rewrite = (body, context) => [{ body: withRulesApart(body, context) }];

export function withRulesApart(body: Body, { unusedName, addNote }: RewriteContext): BodyPart[] {
  return body.flatMap((part): BodyPart[] => {
    if (!isNested(part) || !RULE_LISTS.includes(part.name)) return [part];
    const blocks = nestedIn(body, part.name);
    // Each block that set anything took the place of those before it.
    const lastCertain = blocks.findLastIndex((block) => !block.repetitions?.length && whereItSets(block) === undefined);
    const sent = blocks.slice(Math.max(lastCertain, 0));
    if (!sent.includes(part)) {
      addNote(`An \`${part.name}\` block is left out. v4 sent only the last one. If you meant both, add its rules.`);
      return [];
    }
    for (const { name } of part.body.filter(hasNoValues))
      addNote(`An \`${part.name}.${name}\` block is left out. It lists nobody, so v4 made no rule of it.`);
    const rules = rulesIn(part, unusedName("item"));
    if (rules.length === 0) addNote(`An \`${part.name}\` block is left out, since it makes no rule.`);
    if (rules.length === 0 && sent.length === 1)
      return part.name === "include" ? [{ ...argument("include", constant([])), origin: part.origin }] : [];
    if (sent.length === 1 && !mayRepeat(part.repetitions)) return asItems(part, rules);

    addNote(
      `Of several \`${part.name}\` blocks, v4 sent only the last that set anything. The conversion does the same.`,
    );
    return [{ ...onlyIf(part, whereItSets(part)), body: [], wholeList: rules }];
  });
}

function hasNoValues(part: BodyPart): boolean {
  const [, list] = BLOCK_SELECTORS[part.name] ?? [];
  if (!isNested(part) || list === undefined || part.name === "github") return false;
  const values = valueIn(part.body, list);
  return !values || values.elements?.length === 0;
}

function asItems(block: NestedBlock, rules: readonly NestedBlock[]): BodyPart[] {
  const [first, ...others] = rules.map((one) => ({ ...takenOutOf(block, one), name: block.name, keepsEmpty: true }));
  const above = [...(block.comments?.above ?? []), ...(first?.comments?.above ?? [])];
  return first ? [{ ...first, comments: { ...first.comments, above } }, ...others] : [];
}

/** The condition for a block to set anything, which `everyone = false` does too. Undefined where it always does. */
function whereItSets({ body }: NestedBlock): string | undefined {
  const values = body.filter(isArgument).map(({ value }) => value);
  const ofBlocks = body.filter(isNested).map(whereGiven);
  const isSet = values.some(
    ({ literal, elements, scalarType, isNeverNull }) =>
      holdsValue(literal) || Boolean(elements?.length) || (scalarType === "bool" && isNeverNull),
  );
  if (isSet || ofBlocks.includes(undefined)) return undefined;
  const open = values.filter(({ literal }) => literal === undefined);
  const listed = open.map((value) => (value.scalarType ? uncast(value) : orEmpty(value).hcl)).join(", ");
  const ofValues = open.length > 0 ? [`length(compact(flatten([${listed}]))) > 0`] : [];
  return [...ofValues, ...ofBlocks.map((hcl = "") => operand({ hcl }))].join(" || ") || "false";
}

function rulesIn({ body }: NestedBlock, variable: string): NestedBlock[] {
  return body.flatMap((selector) => {
    const [first, ...others] = rulesOf(selector, variable);
    return first ? [{ ...first, comments: commentsOf(selector.comments) }, ...others] : [];
  });
}

function commentsOf(notes: Comments | undefined): Comments {
  return { ...notes, above: notes?.above?.filter(Boolean) ?? [] };
}

function rule(selector: string, body: Body): NestedBlock {
  return { name: "", isShort: true, body: [{ name: selector, body, isShort: true }] };
}

function rulesOf(part: BodyPart, variable: string): NestedBlock[] {
  if (isNested(part)) return rulesOfBlock(part, variable).map((one) => takenOutOf(part, one));
  const { name, value } = part;
  const [selector, field] = VALUE_SELECTORS[name] ?? [];
  const isConstant = value.literal !== undefined;
  if (isConstant && !holdsValue(value.literal)) return [];
  if (!selector || !field) return [onlyIf(rule(name, []), isConstant ? undefined : isTrue(value))];
  if (!SINGLE_VALUES.includes(name))
    return forEachElement(value, variable, (one) => rule(selector, [argument(field, one)]));
  const hasText = `length(compact([${uncast(value)}])) > 0`;
  return [onlyIf(rule(selector, [argument(field, value)]), isConstant ? undefined : hasText)];
}

function rulesOfBlock({ name, body }: NestedBlock, variable: string): NestedBlock[] {
  const [selector = name, list, field = ""] = BLOCK_SELECTORS[name] ?? [];
  if (list === undefined) return [rule(selector, body)];
  const [values, others] = [valueIn(body, list), without(body, list)];
  const each = values
    ? forEachElement(values, variable, (one) => rule(selector, [...others, argument(field, one)]))
    : [];
  // A GitHub organisation with no teams lets all of its members in. Any other selector without values makes no rule.
  if (name !== "github" || values?.elements?.length) return each;
  const hasNoTeams = values && !values.elements ? `length(${orEmpty(values).hcl}) == 0` : undefined;
  return [...each, onlyIf(rule(selector, others), hasNoTeams)];
}
