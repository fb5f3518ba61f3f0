import { holdsValue } from "../../base/json.js";
import {
  argument,
  type Body,
  computed,
  constant,
  forEachElement,
  isArgument,
  isNested,
  type Nested,
  type Notes,
  onlyIf,
  operand,
  orEmpty,
  type Part,
  type Rewrite,
  type Surroundings,
  takenOutOf,
  type Value,
  valueIn,
  without,
} from "../../playbook/body.js";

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
export const accessRules: Rewrite = (body, { fresh }) => [{ body: withRulesApart(body, fresh) }];

/** An application lists its reusable policies by ID, in the order of their precedence. */
export const accessApplication: Rewrite = (body, { fresh }) => {
  const reference = (part: Part, id: Value, precedence: Value): Nested => ({
    name: part.name,
    origin: part.origin,
    isShort: true,
    body: [argument("id", id), argument("precedence", precedence)],
  });
  const references = (part: Part): Part[] => {
    if (part.name !== "policies" || !isArgument(part) || part.value.literal === null) return [part];
    const [index, id] = [fresh("index"), fresh("id")];
    const rounds = [{ names: `${index}, ${id}`, collection: orEmpty(part.value) }];
    const [first, ...others] = part.value.elements?.map((element, at) =>
      reference(part, element, constant(at + 1)),
    ) ?? [{ ...reference(part, computed(id), computed(`${index} + 1`)), rounds }];
    return first ? [{ ...first, notes: part.notes }, ...others] : [part];
  };
  // v4 sent these settings only for a SaaS application, and v5 refuses them for any other.
  const { literal: type } = valueIn(body, "type") ?? constant("self_hosted");
  const sent = type === undefined || type === "saas" || type === "dash_sso" ? body : without(body, "saas_app");
  return [{ body: sent.flatMap(references) }];
};

/** In v5, each rule of `include`, `exclude` and `require` holds one selector with one value. */
export function withRulesApart(body: Body, fresh: Surroundings["fresh"]): Part[] {
  return body.flatMap((part): Part[] => {
    if (!isNested(part) || !RULE_LISTS.includes(part.name)) return [part];
    const rules = part.body.flatMap((selector) => {
      const [first, ...others] = rulesOf(selector, fresh("item"));
      return first ? [{ ...first, notes: commentsOf(selector.notes) }, ...others] : [];
    });
    const [first, ...others] = rules.map((rule) => ({ ...takenOutOf(part, rule), name: part.name, keepsEmpty: true }));
    const above = [...(part.notes?.above ?? []), ...(first?.notes?.above ?? [])];
    return first ? [{ ...first, notes: { ...first.notes, above } }, ...others] : [];
  });
}

function commentsOf(notes: Notes | undefined): Notes {
  return { ...notes, above: notes?.above?.filter(Boolean) ?? [] };
}

function rule(selector: string, body: Body): Nested {
  return { name: "", isShort: true, body: [{ name: selector, body, isShort: true }] };
}

function rulesOf(part: Part, variable: string): Nested[] {
  if (isNested(part)) return rulesOfBlock(part, variable).map((one) => takenOutOf(part, one));
  const { name, value } = part;
  const [selector, field] = VALUE_SELECTORS[name] ?? [];
  if (value.literal !== undefined && !holdsValue(value.literal)) return [];
  const isConstant = value.literal !== undefined;
  if (!selector || !field) return [onlyIf(rule(name, []), isConstant ? undefined : isTrue(value))];
  if (!SINGLE_VALUES.includes(name))
    return forEachElement(value, variable, (one) => rule(selector, [argument(field, one)]));
  return [
    onlyIf(rule(selector, [argument(field, value)]), isConstant ? undefined : `length(compact([${value.hcl}])) > 0`),
  ];
}

function isTrue(value: Value): string {
  return value.mayBeNull ? `${operand(value)} == true` : operand(value);
}

function rulesOfBlock({ name, body }: Nested, variable: string): Nested[] {
  const [selector = name, list = "", field = ""] = BLOCK_SELECTORS[name] ?? [];
  const [values, others] = [valueIn(body, list), without(body, list)];
  if (!values || values.elements?.length === 0) return [rule(selector, others)];
  const each = forEachElement(values, variable, (one) => rule(selector, [...others, argument(field, one)]));
  // A GitHub organisation with no teams lets all of its members in.
  if (name !== "github" || values.elements) return each;
  return [...each, onlyIf(rule(selector, others), `length(${orEmpty(values).hcl}) == 0`)];
}
