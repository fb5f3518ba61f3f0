// The schemas of the playbook keys that tell `tfmend verify` whether a change in a Terraform plan matters. For example,
// with `emptyIsUnset: [priority]`, a DNS record's `priority` going from 0 to null changes nothing.
//
// A `Pattern` is a dotted attribute name without list indexes, such as `policies.id`. A `LogicName` names a function in
// the provider's pack.
import * as z from "zod";
import { Condition, LogicName, Pattern, Sentence } from "./schema-parts.js";

/** A difference that changes nothing, such as a Worker's `keep_bindings` going from null to `[secret_text]`. */
const HarmlessDiff = z.strictObject({
  attribute: Pattern,
  from: z.json().optional(),
  to: z.json().optional(),
  reason: Sentence,
});

/** An attribute that the API fills in by itself: always, if `when` holds, or while it only `repeats` others. */
const AssignedAttribute = z.union([
  Pattern,
  z.strictObject({
    attribute: Pattern,
    when: Condition.optional(),
    repeats: z
      .array(Pattern)
      .optional()
      .describe(
        "The attribute counts as assigned only while it holds nothing but the values of these attributes " +
          "beside it. Example: `[domain]`.",
      ),
    besides: z.array(z.string()).optional().describe("With `repeats`, other strings that the attribute may hold too."),
  }),
]);

/** An item of `zeroIsAValue`: one attribute, or attributes that the key applies to only if `when` holds. */
const ConditionalAttribute = z.union([
  Pattern,
  z.strictObject({ attribute: z.union([Pattern, z.array(Pattern).min(1)]), when: Condition }),
]);

/** These become part of `TypePlaybook`, the schema of all that a playbook says about one type. */
export const VERIFY_KEYS = {
  precedence: Pattern.optional().describe("The attribute that orders the objects of this type. Example: `priority`."),
  harmless: z
    .array(HarmlessDiff)
    .optional()
    .describe(
      "The differences in a Terraform plan that change nothing, each with the reason. `from: null` " +
        "matches any empty value.",
    ),
  unordered: z
    .array(Pattern)
    .optional()
    .describe("The lists of objects whose order means nothing. Example: `[files]`."),
  defaults: z
    .record(Pattern, z.json())
    .optional()
    .describe(
      "The value that the API uses for each attribute that is left out, if the catalog lacks it or has " +
        "it wrong. Example: `{ ssl.wildcard: false }`.",
    ),
  defaultsWhen: z
    .array(z.strictObject({ when: Condition, defaults: z.record(Pattern, z.json()) }))
    .optional()
    .describe(
      "Defaults that depend on another attribute. The first whose `when` holds is used, and null means " +
        "that there is no default. Example: `[{ when: { attribute: type, equals: HTTPS }, defaults: { " +
        "http_config.port: 443 } }]`.",
    ),
  inherits: z
    .record(Pattern, Pattern)
    .optional()
    .describe(
      "For each nested object that inherits whatever it leaves out, the object that it inherits from. " +
        "Example: `{ config.ingress.origin_request: config.origin_request }`.",
    ),
  emptyIsUnset: z
    .array(Pattern)
    .optional()
    .describe(
      'The attributes for which "", 0 or false means the same as leaving them out. This also applies to ' +
        "everything inside them. Example: `[priority]`.",
    ),
  assigned: z
    .array(AssignedAttribute)
    .optional()
    .describe(
      "The attributes that the API fills in by itself if they are left out, so that leaving them out " +
        "loses nothing. Example: `[policies.id]`.",
    ),
  byReference: z
    .array(Pattern)
    .optional()
    .describe(
      "The lists in which a request may name an element by its `id` alone, while the reply has the " +
        "whole element. Example: `[policies]`.",
    ),
  effects: z
    .record(Pattern, Sentence)
    .optional()
    .describe(
      "For each attribute, a sentence that tells the user what a change to it means. `*` covers all " +
        "other attributes. Example: `{ ttl: This decides how long resolvers keep the answer. }`.",
    ),
  readsOther: z
    .record(Pattern, Sentence)
    .optional()
    .describe(
      "The attributes that control a different setting than they did in the old provider, each with the " +
        "message to show instead of reporting drift.",
    ),
  neverComputed: z
    .array(Pattern)
    .optional()
    .describe(
      "The top-level attributes that are lost if they are left out, whatever the schema and the " +
        "update's HTTP method suggest.",
    ),
  outsideSecrets: z
    .strictObject({
      in: Pattern.describe("The list or map that holds the secrets. Example: `bindings`."),
      when: Condition.describe(
        "The condition that is true of the members that are secrets. Example: `{ attribute: type, equals: " +
          "secret_text }`.",
      ),
      keptBy: z
        .record(Pattern, z.json())
        .optional()
        .describe(
          "The argument that makes an update keep the secrets. Without one, `ignore_changes` has to name " +
            "each secret. Example: `{ keep_bindings: [secret_text] }`.",
        ),
    })
    .optional()
    .describe("Describes secrets that may be set outside Terraform, as a Worker's may."),
  apiForm: LogicName.optional().describe(
    "The name of the pack's logic that converts the API's objects to the form of the provider's " +
      "attributes. Example: `page-rule`.",
  ),
  upload: LogicName.optional().describe(
    "The name of the pack's logic that compares the type's upload with the live object. Example: " + "`worker`.",
  ),
  sameAs: LogicName.optional().describe(
    "The name of the pack's logic that recognises other spellings of a value. For example, `duration` " +
      "knows that 24h is 24h0m0s.",
  ),
  zeroIsAValue: z
    .array(ConditionalAttribute)
    .optional()
    .describe(
      "The attributes for which every empty value, including [], differs from leaving them out. This " +
        "overrides `emptyIsUnset`. Example: `[{ attribute: priority, when: { attribute: type, equals: MX " +
        "} }]`.",
    ),
};
