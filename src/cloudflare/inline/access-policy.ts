// In v5, a policy that belongs to one application (the child) is an item of `policies` in that application (the
// parent). This file converts the policy's block for `tfmend fix`. It also converts the policy's state entry, so that
// `verify` can check that the application's Terraform plan still has the policy. The playbook names it as
// `inline: access-policy`.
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
/** The arguments of a policy that an item of `policies` has no place for. */
const UNSUPPORTED_ARGUMENTS = [
  "session_duration",
  "isolation_required",
  "purpose_justification_required",
  "purpose_justification_prompt",
  "approval_required",
  "approval_group",
];

/**
 * Moves a policy into its application.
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
  // A policy names its application only by `application_id`, so no other arguments need to be compared.
  argumentsToMatch: () => undefined,
  convert: convertPolicyBlock,
  toParentItems: (policy) => ({ attribute: "policies", items: [convertStoredPolicy(policy)] }),
  // An application also lists reusable policies, which stay resources of their own.
  listedByParent: {
    attribute: "policies",
    items: (application) => nonZeroValuesIn(application.policies).map(reusablePolicyItem),
  },
  unsupportedAttributes: (policy) => Object.keys(pickSetAttributes(policy, UNSUPPORTED_ARGUMENTS)),
  // `childId` is the ID in the policy's state entry. A reusable policy's item has its own `id` instead.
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

/** Returns false only for a constant that v4 treats as not set, such as `false` or `""`. */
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
 * Returns v5's rules for one selector in a v4 state entry. A selector is what a rule matches people by.
 *
 *   everyone: true                                 ->  { everyone: {} }
 *   geo: ["AQ"]                                    ->  { geo: { country_code: "AQ" } }
 *   github: [{ name: "example", teams: ["ops"] }]  ->  { github_organization: { name: "example", team: "ops" } }
 */
function rulesForStoredSelector(name: string, value: Json): JsonObject[] {
  if (!hasNonZeroValue(value)) return [];
  if (value === true) return [{ [name]: {} }];
  const { selector, field } = VALUE_SELECTORS[name] ?? {};
  if (selector && field) return nonZeroValuesIn(value).map((item) => ({ [selector]: { [field]: item } }));
  return objectsIn(value).flatMap((block) => rulesForStoredBlock(name, block));
}

/** Returns a rule for each value in the block's list (`oldList`, such as `teams`), or one rule if it has no values. */
function rulesForStoredBlock(name: string, block: JsonObject): JsonObject[] {
  const { selector = name, oldList, field } = BLOCK_SELECTORS[name] ?? {};
  const otherNames = Object.keys(block).filter((key) => key !== oldList);
  const otherFields = pickSetAttributes(block, otherNames);
  const values = oldList ? nonZeroValuesIn(block[oldList]) : [];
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

/**
 * Returns a list's elements without those that v4 stores for "not set", such as "". One value counts as a list of one.
 */
function nonZeroValuesIn(value: Json | undefined): Json[] {
  const elements = Array.isArray(value) ? value : [value ?? null];
  return elements.filter(hasNonZeroValue);
}
