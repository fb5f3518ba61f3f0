// The schemas of the playbook keys that tell `tfmend fix` how to convert arguments, references and data sources:
//
//   cloudflare_dns_record:
//     rewrite: dns-record
//     arguments: { ttl: { default: 1 } }
//     references: { hostname: { logic: hostname } }
//
// "Logic", such as `dns-record`, is the name of a function in the provider's pack. A `Pattern` is a dotted attribute
// name without list indexes, such as `config.ingress_rule`.
import { z } from "zod";
import { ApiPlaybook } from "./api-schema.js";
import { ArgumentRule } from "./argument-rule-schema.js";
import { Hcl, LogicName, Pattern, Scalar, Sentence, TypeName } from "./schema-parts.js";

const EXPRESSION_DESCRIPTION =
  "The HCL that replaces the reference. In it, `self` is the instance, and `was.NAME` is the old " +
  "block's value for the argument NAME. Example: `self.account.id`.";

/** What replaces a reference to an old attribute: an expression, the pack's logic, a filtered list or a data source. */
const ReferenceReplacement = z.union([
  z.strictObject({
    expression: Hcl.describe(EXPRESSION_DESCRIPTION),
    local: Sentence.optional().describe(
      "If set, the expression is written into a local value, and this text is the comment above it.",
    ),
  }),
  z.strictObject({
    logic: LogicName.describe("The name of the pack's logic that returns the expression. Example: `hostname`."),
  }),
  z.strictObject({
    from: Hcl.describe(
      "The list that replaces the reference, as HCL in which `self` is the instance. Example: " + "`self.result`.",
    ),
    where: z
      .record(Pattern, Hcl)
      .describe(
        "Filters for the list. For each argument that the old block set, an HCL test in which `item` is " +
          "an element and `value` is the argument's value. Example: `{ filter.paused: item.paused == value " +
          "}`.",
      ),
    defaults: z
      .record(Pattern, Scalar)
      .optional()
      .describe(
        "The values that the old provider used for the arguments of `where` if they were left out. " +
          "Example: `{ filter.paused: false }`.",
      ),
  }),
  z.strictObject({
    dataSource: TypeName,
    arguments: z
      .record(Pattern, Hcl)
      .describe(
        "The data source's arguments, each as HCL in which `self` is the resource instance. Example: `{ " +
          "tunnel_id: self.id }`.",
      ),
    // The data source's attribute that replaces the reference, such as `token`.
    attribute: Pattern,
    unless: LogicName.optional().describe(
      "The name of the pack's logic that is tried first. If it returns an expression, no data source is " +
        "added. Example: `tunnel-token`.",
    ),
  }),
]);

export type ReferenceReplacement = z.output<typeof ReferenceReplacement>;

const ArgumentRules = z
  .record(Pattern, ArgumentRule)
  .optional()
  .describe(
    "How to convert the old provider's arguments and blocks, by their patterns at any depth. `*` " +
      "matches any one name. Example: `{ config.ingress_rule: { to: ingress } }`.",
  );

const References = z
  .record(Pattern, ReferenceReplacement)
  .optional()
  .describe(
    "For each attribute of the old provider, what to write in place of a reference to it. Example: `{ " +
      "hostname: { expression: self.name } }`.",
  );

const RetiredProduct = z.strictObject({
  into: TypeName.describe(
    "The type that holds the retired resource's content now. For a firewall rule, that is the ruleset type.",
  ),
  unmanageableWithout: Pattern.optional().describe(
    "Set this if the target provider cannot manage the type. It names an argument that only a block " +
      "converted by hand has, and such a block is left alone. Example: `filter`.",
  ),
  // The resource block that `fix` writes in place of the retired blocks, such as a zone's ruleset of custom rules.
  holder: z
    .strictObject({
      name: Pattern.describe(
        "The name of the resource block that replaces the retired blocks. Example: `custom_rules`.",
      ),
      key: z
        .record(Pattern, Scalar)
        .describe(
          "The arguments that distinguish that resource from others in its zone or account. Example: `{ " +
            "kind: zone, phase: http_ratelimit }`.",
        ),
      with: z.record(Pattern, Scalar).describe("That resource's other arguments. Example: `{ name: default }`."),
      list: Pattern.describe("The attribute of that resource that lists the retired objects. Example: `rules`."),
      item: LogicName.optional().describe(
        "The name of the pack's logic that rewrites a retired block as an item of that list. Example: " +
          "`firewall-rule`.",
      ),
    })
    .optional(),
});

export type RetiredProduct = z.output<typeof RetiredProduct>;

/** The keys of a type's playbook that tell `fix` how to convert and correct a configuration. */
export const FIX_KEYS = {
  arguments: ArgumentRules,
  rewrite: LogicName.optional().describe(
    "The name of the pack's logic that rewrites the whole block, before the rules under `arguments` " +
      "are applied. Example: `dns-record`.",
  ),
  references: References,
  lookUp: z
    .strictObject({
      dataSource: TypeName,
      by: z.array(Pattern).describe("The block's arguments that are passed to the data source. Example: `[zone_id]`."),
      gives: z
        .record(Pattern, Pattern)
        .describe(
          "For each argument that the old block lacks, the data source's attribute that supplies it. " +
            "Example: `{ account_id: account.id }`.",
        ),
    })
    .optional()
    .describe("A data source that `fix` adds, to supply the arguments that only the target provider requires."),
  retired: RetiredProduct.optional().describe(
    "Set this if the type's product is retired and another resource holds its content, as a ruleset " +
      "holds firewall rules.",
  ),
  scaled: z
    .strictObject({ attribute: Pattern, by: z.int().positive(), checksumOf: Pattern })
    .optional()
    .describe(
      "For a number that the old provider did not send as written. It sent `attribute` times `by`, plus " +
        "the CRC-32 of `checksumOf` modulo `by`. Example: `{ attribute: precedence, by: 1000, " +
        "checksumOf: name }`.",
    ),
  writeOut: z
    .record(Pattern, Scalar)
    .optional()
    .describe(
      "An older way to write `default` under `arguments`. It maps each pattern, by the target " +
        "provider's names, to its default.",
    ),
};

/** How to convert a data source, or the `provider` block. */
export const ConversionPlaybook = z.strictObject({
  becomes: TypeName.optional().describe("The data source that succeeds this one. Give its full type name."),
  staysToo: z
    .literal(true)
    .optional()
    .describe("True if the target provider also has a data source with the old name, which does something else."),
  stillHas: z
    .array(Pattern)
    .optional()
    .describe(
      "The attributes under `references` that the target provider has too, but with another meaning. " +
        "Example: `[plan]`.",
    ),
  types: z
    .record(Pattern, z.enum(["string", "number", "bool"]))
    .optional()
    .describe(
      "The old provider's types for the arguments that the conversion compares. Example: `{ priority: " + "number }`.",
    ),
  api: z
    .strictObject({
      permission: ApiPlaybook.shape.permission,
      get: ApiPlaybook.shape.get,
      stored: z
        .strictObject({ id: Pattern, attribute: Pattern })
        .optional()
        .describe(
          "Lets the relay answer a denied read from the state. `id` names the part of the path that is a " +
            "resource's ID, and `attribute` is that resource's attribute to reply with. Example: `{ id: " +
            "tunnel_id, attribute: tunnel_token }`.",
        ),
    })
    .optional()
    .describe("The API path that the data source reads. It is needed only if no resource reads the same path."),
  gone: Sentence.optional().describe(
    "Set this if the data source has no successor. It is a sentence that says what happens instead.",
  ),
  dropped: z
    .record(Pattern, Sentence)
    .optional()
    .describe("For each argument that the target provider lacks, a sentence that says what to do about it."),
  arguments: ArgumentRules,
  rewrite: FIX_KEYS.rewrite,
  references: References,
});

export type ConversionPlaybook = z.output<typeof ConversionPlaybook>;
