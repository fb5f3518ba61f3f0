import { holdsValue, isObject, type Json, type JsonObject, objectsIn, textOf } from "../../base/json.js";
import { listed } from "../../base/text/words.js";
import { type BodyPart, isNested } from "../../block-model/body.js";
import type { InlineLogic } from "../../pack/inline-logic.js";
import { BLOCK_SELECTORS, RULE_LISTS, VALUE_SELECTORS, withRulesApart } from "../convert/access-rules.js";
import { fingerprint, pickSet } from "./values.js";

const INLINE = ["name", "decision", "precedence", "connection_rules", ...RULE_LISTS];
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
  link: "application_id",
  sharedWith: () => undefined,
  convert: (child, context) => {
    const isSet = (part: BodyPart): boolean =>
      isNested(part) || part.value.literal === undefined || holdsValue(part.value.literal);
    const unsaid = new Set(child.filter((part) => SETTINGS.includes(part.name) && isSet(part)).map(({ name }) => name));
    if (unsaid.size > 0)
      context.addNote(
        `${listed([...unsaid].map((name) => `\`${name}\``))} is left out. An application's own policy has no place for that in v5. \`tfmend upgrade\` asks whether to hold the application's policies, which keeps it live.`,
      );
    const body = withRulesApart(
      child.filter(({ name }) => INLINE.includes(name)),
      context,
    );
    return [{ name: "policies", body, sortedBy: "precedence" }];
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
