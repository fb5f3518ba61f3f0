import { holdsValue, isObject, type Json, type JsonObject, textOf, objectsIn } from "../../base/json.js";
import type { InlineLogic } from "../../playbook/inline-logic.js";
import { fingerprint, pickSet } from "./values.js";

/** v4 lists several values under one selector. v5 has a rule for each value: [its selector, the field for the value]. */
const VALUE_SELECTORS: Readonly<Record<string, readonly [string, string]>> = {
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
const BLOCK_SELECTORS: Readonly<Record<string, readonly [string, string, string]>> = {
  azure: ["azure_ad", "id", "id"],
  github: ["github_organization", "teams", "team"],
  gsuite: ["gsuite", "email", "email"],
  okta: ["okta", "name", "name"],
};

const RULE_LISTS = ["include", "exclude", "require"];

const SETTINGS = [
  "session_duration",
  "isolation_required",
  "purpose_justification_required",
  "purpose_justification_prompt",
  "approval_required",
  "approval_group",
];

export const accessPolicy: InlineLogic = {
  noun: "Access policy",
  parentTypes: ["cloudflare_zero_trust_access_application"],
  attributes: ["policies"],
  keyOfChild: ({ application_id: application }) => textOf(application),
  keyOfParent: ({ id }) => textOf(id),
  rewrite: (attributes) => {
    const policy = pickSet(attributes, ["name", "decision", "precedence"]);
    for (const list of RULE_LISTS) {
      const rules = objectsIn(attributes[list]).flatMap((block) => Object.entries(block).flatMap(toRules));
      if (rules.length) policy[list] = rules;
    }
    const [ssh] = objectsIn(objectsIn(attributes.connection_rules)[0]?.ssh);
    if (ssh) policy.connection_rules = { ssh: pickSet(ssh, Object.keys(ssh)) };
    return { attribute: "policies", items: [policy] };
  },
  // v4 lists reusable policies by ID, and v5 as objects.
  own: {
    attribute: "policies",
    items: ({ policies }) =>
      listOf(policies).map((policy) => (isObject(policy) ? pickSet(policy, ["id", "name"]) : { id: policy })),
  },
  cannotSay: (attributes) => Object.keys(pickSet(attributes, SETTINGS)),
  isSame: (planned, policy, id) =>
    (holdsValue(planned.id) && planned.id === (policy.id ?? id)) ||
    (holdsValue(planned.name) && planned.name === policy.name),
  // A policy that the plan gives by ID alone has no content there to compare.
  differs: (planned, policy) =>
    holdsValue(planned.name) &&
    ["decision", "connection_rules", ...RULE_LISTS].some(
      (name) => fingerprint(planned[name]) !== fingerprint(policy[name]),
    ),
  describe: ({ name, id }) => JSON.stringify(textOf(name) || textOf(id)),
};

function toRules([selector, value]: [string, Json]): JsonObject[] {
  if (!holdsValue(value)) return [];
  if (value === true) return [{ [selector]: {} }];
  const [name, field] = VALUE_SELECTORS[selector] ?? [];
  if (name && field) return listOf(value).map((item) => ({ [name]: { [field]: item } }));

  const [renamed = selector, list, single] = BLOCK_SELECTORS[selector] ?? [];
  return objectsIn(value).flatMap((block) => {
    const others = pickSet(
      block,
      Object.keys(block).filter((key) => key !== list),
    );
    const values = list ? listOf(block[list]) : [];
    if (!single || values.length === 0) return [{ [renamed]: others }];
    return values.map((item) => ({ [renamed]: { ...others, [single]: item } }));
  });
}

function listOf(value: Json | undefined): Json[] {
  return (Array.isArray(value) ? value : [value ?? null]).filter(holdsValue);
}
