import { hasNonZeroValue, isObject, type Json, type JsonObject, objectsIn, textOf } from "../../base/json.js";
import { formatList } from "../../base/text/words.js";
import {
  type Body,
  type BodyPart,
  isNestedBlock,
  type NestedBlock,
  type RewriteContext,
} from "../../block-model/body.js";
import type { InlineLogic } from "../../pack/inline-logic.js";
import { withOneRulePerValue } from "../convert/access-rules.js";
import { BLOCK_SELECTORS, RULE_LISTS, VALUE_SELECTORS } from "../convert/access-selectors.js";
import { fingerprint, pickSetAttributes } from "./stored-values.js";

/** The arguments of a policy that v5 has in an item of an application's `policies`. */
const SUPPORTED_ARGUMENTS = ["name", "decision", "precedence", "connection_rules", ...RULE_LISTS];
/** The arguments that such an item has no place for. */
const UNSUPPORTED_ARGUMENTS = [
  "session_duration",
  "isolation_required",
  "purpose_justification_required",
  "purpose_justification_prompt",
  "approval_required",
  "approval_group",
];

/**
 * In v5, a policy that belongs to one application is an item of that application's `policies`.
 *
 *   resource "cloudflare_access_policy" "wiki" {
 *     application_id = cloudflare_access_application.wiki.id
 *     name           = "Staff"
 *     precedence     = 1
 *     include { email_domain = ["example.com"] }
 *   }
 *   ->
 *   resource "cloudflare_zero_trust_access_application" "wiki" {
 *     policies = [{ name = "Staff", precedence = 1, include = [{ email_domain = { domain = "example.com" } }] }]
 *   }
 */
export const accessPolicy: InlineLogic = {
  noun: "Access policy",
  parentTypes: ["cloudflare_zero_trust_access_application"],
  attributes: ["policies"],
  linkArgument: "application_id",
  keyOfChild: (policy) => textOf(policy.application_id),
  keyOfParent: (application) => textOf(application.id),
  argumentsToMatch: () => undefined,
  convert: convertPolicyBlock,
  toParentItems: (policy) => ({ attribute: "policies", items: [convertStoredPolicy(policy)] }),
  listedByParent: {
    attribute: "policies",
    items: (application) => setValuesIn(application.policies).map(reusablePolicyItem),
  },
  unsupportedAttributes: (policy) => Object.keys(pickSetAttributes(policy, UNSUPPORTED_ARGUMENTS)),
  isSameItem: (planned, policy, childId) => {
    const hasSameId = hasNonZeroValue(planned.id) && planned.id === (policy.id ?? childId);
    const hasSameName = hasNonZeroValue(planned.name) && planned.name === policy.name;
    return hasSameId || hasSameName;
  },
  hasOtherContent: (planned, policy) => {
    // If the Terraform plan names a policy only by its ID, the plan has no content to compare.
    if (!hasNonZeroValue(planned.name)) return false;
    const compared = ["decision", "connection_rules", ...RULE_LISTS];
    return compared.some((name) => fingerprint(planned[name]) !== fingerprint(policy[name]));
  },
  describe: ({ name, id }) => JSON.stringify(textOf(name) || textOf(id)),
};

/** Converts the body of a policy's block to an item of `policies`, as in the example above. */
function convertPolicyBlock(policy: Body, context: RewriteContext): NestedBlock[] {
  const lostParts = policy.filter((part) => UNSUPPORTED_ARGUMENTS.includes(part.name) && mayBeSet(part));
  const lostNames = [...new Set(lostParts.map(({ name }) => `\`${name}\``))];
  if (lostNames.length > 0)
    context.addNote(
      `${formatList(lostNames)} is left out. An application's own policy has no place for that in v5. \`tfmend upgrade\` asks whether to hold the application's policies, which keeps it live.`,
    );
  const supportedParts = policy.filter(({ name }) => SUPPORTED_ARGUMENTS.includes(name));
  return [{ name: "policies", body: withOneRulePerValue(supportedParts, context), sortedBy: "precedence" }];
}

function mayBeSet(part: BodyPart): boolean {
  return isNestedBlock(part) || part.value.literal === undefined || hasNonZeroValue(part.value.literal);
}

/**
 * Converts a policy's state entry to an item of `policies`.
 *
 *   { name: "Staff", include: [{ email_domain: ["example.com"], everyone: false }], exclude: [] }
 *   ->
 *   { name: "Staff", include: [{ email_domain: { domain: "example.com" } }] }
 */
function convertStoredPolicy(stored: JsonObject): JsonObject {
  const policy = pickSetAttributes(stored, ["name", "decision", "precedence"]);
  for (const list of RULE_LISTS) {
    const selectors = objectsIn(stored[list]).flatMap((block) => Object.entries(block));
    const rules = selectors.flatMap(([name, value]) => rulesForStoredSelector(name, value));
    if (rules.length) policy[list] = rules;
  }
  const [connectionRules] = objectsIn(stored.connection_rules);
  const [ssh] = objectsIn(connectionRules?.ssh);
  if (ssh) policy.connection_rules = { ssh: pickSetAttributes(ssh, Object.keys(ssh)) };
  return policy;
}

/**
 * Returns v5's rules for one selector in a v4 state entry.
 *
 *   everyone: true                                 ->  { everyone: {} }
 *   geo: ["AQ"]                                    ->  { geo: { country_code: "AQ" } }
 *   github: [{ name: "example", teams: ["ops"] }]  ->  { github_organization: { name: "example", team: "ops" } }
 */
function rulesForStoredSelector(name: string, value: Json): JsonObject[] {
  if (!hasNonZeroValue(value)) return [];
  if (value === true) return [{ [name]: {} }];
  const { selector, field } = VALUE_SELECTORS[name] ?? {};
  if (selector && field) return setValuesIn(value).map((item) => ({ [selector]: { [field]: item } }));
  return objectsIn(value).flatMap((block) => rulesForStoredBlock(name, block));
}

function rulesForStoredBlock(name: string, block: JsonObject): JsonObject[] {
  const { selector = name, oldList, field } = BLOCK_SELECTORS[name] ?? {};
  const otherNames = Object.keys(block).filter((key) => key !== oldList);
  const otherFields = pickSetAttributes(block, otherNames);
  const values = oldList ? setValuesIn(block[oldList]) : [];
  if (!field || values.length === 0) return [{ [selector]: otherFields }];
  return values.map((item) => ({ [selector]: { ...otherFields, [field]: item } }));
}

/**
 * Converts one reusable policy in an application's state entry. v4 stores an ID for each, and v5 an object.
 *
 *   "POLICY_ID"  ->  { id: "POLICY_ID" }
 */
function reusablePolicyItem(policy: Json): JsonObject {
  return isObject(policy) ? pickSetAttributes(policy, ["id", "name"]) : { id: policy };
}

/** Returns the elements of a list that have a value. Anything else is treated as a list of one element. */
function setValuesIn(value: Json | undefined): Json[] {
  const elements = Array.isArray(value) ? value : [value ?? null];
  return elements.filter(hasNonZeroValue);
}
