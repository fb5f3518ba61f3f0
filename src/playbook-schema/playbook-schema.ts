// The schema of a playbook, a YAML file that describes resource types. docs/reference/playbooks.md is the guide.
//
//   types:
//     cloudflare_dns_record:
//       formerly: [cloudflare_record]
//       renames: { value: content }
//
// Each `describe` text goes into playbooks/playbook.schema.json, from which an editor shows it to the playbook's
// author. A `Pattern` is a dotted attribute name, such as `config.client_secret`. A `LogicName` names a function in the
// provider's pack.
import * as z from "zod";
import { ApiPlaybook } from "./api-schema.js";
import { ConversionPlaybook, FIX_KEYS } from "./fix-schema.js";
import { Condition, LogicName, Pattern, Sentence, TypeName } from "./schema-parts.js";
import { VERIFY_KEYS } from "./verify-schema.js";

/** A JSON Pointer into a state entry, such as /attributes/name. */
const StatePointer = z
  .string()
  .regex(/^\/(?:schema_version$|attributes\/)/, "expected /schema_version or a path under /attributes/");

const MajorRelease = z.string().regex(/^v\d+$/, "expected a major release, such as v4");
const Release = z.string().regex(/^\d+\.\d+\.\d+$/, "expected a release, such as 5.22.0");

const PatchOperation = z.discriminatedUnion("op", [
  z.strictObject({ op: z.enum(["test", "add", "replace"]), path: StatePointer, value: z.json() }),
  z.strictObject({ op: z.literal("remove"), path: StatePointer }),
  z.strictObject({ op: z.enum(["move", "copy"]), path: StatePointer, from: StatePointer }),
]);

/** A small edit of a state entry that makes the target provider accept it. */
const Patch = z
  .strictObject({
    id: z.string().min(1),
    reason: Sentence.describe("Why the patch is needed. The person who reviews the repair reads this."),
    writtenBy: MajorRelease.optional().describe(
      "Limits the patch to state entries that this major release wrote. Example: `v4`.",
    ),
    lastResort: z
      .boolean()
      .optional()
      .describe(
        "If true, the patch is tried only if an import cannot replace the whole state entry, or if the " +
          "provider almost accepts the entry.",
      ),
    operations: z
      .array(PatchOperation)
      .optional()
      .describe(
        "JSON Patch (RFC 6902) operations on the state entry. The first must be a `test`. Example: `{ op: " +
          "test, path: /schema_version, value: 0 }`.",
      ),
    then: z
      .enum(["reshape"])
      .optional()
      .describe(
        "`reshape` goes on to rewrite the state entry as the target provider would store it, going by the " +
          "two schemas.",
      ),
    confirmed: z
      .array(z.string())
      .optional()
      .describe(
        "The releases on whose real binary the patch was tried. Without a binary, it is offered only for " +
          "these. Example: `[5.22.0]`.",
      ),
  })
  .refine(({ operations }) => !operations || operations[0]?.op === "test", "the first operation must be a test");

/** A type that replaces the old one in the target provider. With `when`, it does so only for some instances. */
const Successor = z.strictObject({
  type: TypeName,
  when: Condition.optional(),
  alongside: z
    .boolean()
    .optional()
    .describe("If true, this successor is needed in addition to an earlier one, and not instead of it."),
  suffix: z
    .string()
    .optional()
    .describe("With `alongside`, what tf-migrate adds to the resource's name. Example: `_tiered`."),
});

/** What becomes of a type that has no successor. */
const TypeRemoval = z.strictObject({
  // `forget` removes the instance from the state, and `manual` asks the user to decide.
  action: z.enum(["forget", "manual"]),
  when: Condition.optional().describe(
    "If set, only the instances for which this holds have no resource in the target provider.",
  ),
  content: Sentence.describe("A sentence that tells the user where the resource's content goes."),
  coveredBy: z
    .array(TypeName)
    .optional()
    .describe(
      "The target provider's types that take over the live objects, in the same zone or account. " +
        "For a Magic Firewall ruleset, that is the general ruleset type.",
    ),
  inline: LogicName.optional().describe(
    "The name of the pack's logic that moves the resource into its parent. Example: `split-tunnel`.",
  ),
  joins: LogicName.optional().describe(
    "The name of the pack's logic that moves the block into its parent's, for a type whose state " +
      "entries need a decision. Example: `worker-secret`.",
  ),
});

/** Where a part of an import ID comes from: one attribute, or the first of several that has a value. */
const IdPartSource = z.union([
  Pattern,
  z.strictObject({
    from: z.array(Pattern).min(1),
    match: z
      .string()
      .refine(isRegExp, "expected a regular expression")
      .optional()
      .describe(
        "A regular expression for the text to take from the value. If it does not match, the part needs a " + "lookup.",
      ),
    // The part to use if none of the attributes supplies one.
    default: z.string().optional(),
  }),
]);

/** What a playbook says about one resource type. */
export const TypePlaybook = z.strictObject({
  formerly: z
    .array(TypeName)
    .optional()
    .describe(
      "The type's earlier names. They get the same keys, with this type as their successor.  Give their full type names.",
    ),
  aliases: z
    .array(TypeName)
    .optional()
    .describe("Other names for the type, which get the same keys unchanged. Give their full type names."),
  successors: z
    .array(Successor)
    .optional()
    .describe("The types that can succeed this one. An instance gets the first whose `when` holds."),
  removed: TypeRemoval.optional(),
  deprecated: Sentence.optional().describe(
    "Set this if the product is retired. It is a sentence that says what replaces it.",
  ),
  renames: z
    .record(Pattern, Pattern)
    .optional()
    .describe("The new name for each top-level attribute that was renamed. Example: `{ zone: name }`."),
  carried: z
    .array(Pattern)
    .optional()
    .describe(
      "The old attributes whose content the target provider keeps in another form. Example: " +
        "`[origin_port_range]`.",
    ),
  dropped: z
    .record(Pattern, Sentence)
    .optional()
    .describe("For each old attribute that the target provider lacks, a sentence that says what to do about it."),
  readsBy: z
    .record(Pattern, Pattern)
    .optional()
    .describe(
      "For each attribute that the target provider needs to find the live object, the old attribute " +
        "that holds its value. Example: `{ queue_id: id }`.",
    ),
  usedToReadBy: z
    .strictObject({ until: Release, attributes: z.record(Pattern, Pattern) })
    .optional()
    .describe(
      "Like `readsBy`, but only for the target releases before `until`. Example: `{ until: 5.17.0, " +
        "attributes: { certificate_id: id } }`.",
    ),
  timestamps: z
    .array(Pattern)
    .optional()
    .describe(
      "The top-level times that the old provider did not store as RFC 3339, which the target provider " +
        "needs. Example: `[modified_on]`.",
    ),
  refilled: z
    .array(Pattern)
    .optional()
    .describe(
      "The identifying attributes that an upgrade may drop, because the next refresh fills them in " +
        "again. Example: `[id]`.",
    ),
  secrets: z
    .array(Pattern)
    .optional()
    .describe(
      "The secrets that an import cannot bring back, in addition to those that the schema marks as " +
        "sensitive. Example: `[client_secret]`.",
    ),
  rereadable: z
    .record(Pattern, Sentence)
    .optional()
    .describe(
      "For each sensitive attribute that can be read again, a sentence that says how. Example: `{ " +
        "secret: The API returns it with the widget. }`.",
    ),
  importId: z
    .record(z.string(), IdPartSource)
    .optional()
    .describe(
      "For each part of the import ID, the attribute that holds it, if that has another name. Example: " +
        "`{ zone_id: id }`.",
    ),
  importFormat: z
    .string()
    .optional()
    .describe(
      "The format of the import ID, for a type whose import the catalog calls irregular or does not " +
        "list. Example: `<account_id>`.",
    ),
  noLookup: Sentence.optional().describe(
    "Why the API cannot find such an object. If the type has `api`, why it can be found only by its " +
      "ID. Example: `a version has no name`.",
  ),
  noImport: Sentence.optional().describe(
    "Why the type's import must not be used, although the provider has one. Example: `its import ID " +
      "has no place for the hostname`.",
  ),
  api: ApiPlaybook.optional(),
  patches: z.array(Patch).optional(),
  ...VERIFY_KEYS,
  ...FIX_KEYS,
});

/** A known bug in some releases of the provider. `fixedIn` is the first release without it. */
const ReleaseFault = z.strictObject({
  from: Release.describe("The first release that has the fault."),
  fixedIn: Release,
  types: z.array(TypeName).min(1).describe("The types in the state that the fault affects."),
  schemaVersion: z.int().nonnegative().optional().describe("Limits the fault to state entries at this schema version."),
  writtenBy: MajorRelease.optional().describe(
    "Limits the fault to state entries that this major release wrote. Example: `v4`.",
  ),
  has: Pattern.optional().describe(
    "Limits the fault to state entries that have this attribute, even if it is not set.",
  ),
  effect: Sentence.describe(
    "What goes wrong, written to follow the release's number in a sentence. Example: `cannot move it " +
      "to its new type`.",
  ),
});

export const PlaybookFile = z.strictObject({
  version: z.literal(1, { error: "expected `version: 1`; a later version needs a newer tfmend" }).default(1),
  types: z.record(TypeName, TypePlaybook).default({}),
  dataSources: z
    .record(TypeName, ConversionPlaybook)
    .default({})
    .describe("How to convert each data source, by its name in the old provider."),
  provider: ConversionPlaybook.optional().describe("How to convert the `provider` block."),
  patches: z.array(Patch).default([]).describe("The patches to try on every type, after the type's own."),
  faults: z.array(ReleaseFault).default([]).describe("The known faults of particular releases of the provider."),
});

export type TypePlaybook = z.output<typeof TypePlaybook>;
export type ReleaseFault = z.output<typeof ReleaseFault>;
export type Patch = z.output<typeof Patch>;
export type PatchOperation = z.output<typeof PatchOperation>;
export type IdPartSource = z.output<typeof IdPartSource>;
export type PlaybookFile = z.output<typeof PlaybookFile>;

function isRegExp(text: string): boolean {
  try {
    return new RegExp(text) instanceof RegExp;
  } catch {
    return false;
  }
}
