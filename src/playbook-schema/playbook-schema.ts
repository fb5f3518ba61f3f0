import * as z from "zod";
import { Api } from "./api-schema.js";
import { Conversion, FIX_KEYS } from "./fix-schema.js";
import { Condition, LogicName, Pattern, Sentence, TypeName } from "./schema-parts.js";
import { VERIFY_KEYS } from "./verify-schema.js";

const Pointer = z
  .string()
  .regex(/^\/(?:schema_version$|attributes\/)/, "expected /schema_version or a path under /attributes/");

const Major = z.string().regex(/^v\d+$/, "expected a major release, such as v4");
const Release = z.string().regex(/^\d+\.\d+\.\d+$/, "expected a release, such as 5.22.0");

const Operation = z.discriminatedUnion("op", [
  z.strictObject({ op: z.enum(["test", "add", "replace"]), path: Pointer, value: z.json() }),
  z.strictObject({ op: z.literal("remove"), path: Pointer }),
  z.strictObject({ op: z.enum(["move", "copy"]), path: Pointer, from: Pointer }),
]);

const Patch = z
  .strictObject({
    id: z.string().min(1),
    reason: Sentence.describe("Why the patch is needed, for the reviewer."),
    writtenBy: Major.optional().describe("Try it only on state that this major release wrote."),
    lastResort: z.boolean().optional().describe("Try it only where an import cannot replace the instance whole."),
    operations: z.array(Operation).optional().describe("RFC 6902 operations on the instance, starting with a test."),
    then: z.enum(["reshape"]).optional().describe("Further operations, worked out from the two schemas."),
    confirmed: z.array(z.string()).optional().describe("The releases on whose real binary it was tried."),
  })
  .refine(({ operations }) => !operations || operations[0]?.op === "test", "the first operation must be a test");

const Successor = z.strictObject({
  type: TypeName,
  when: Condition.optional(),
  alongside: z.boolean().optional().describe("It is needed as well as an earlier successor, not instead."),
  suffix: z.string().optional().describe("What tf-migrate adds to the resource's name when it is needed alongside."),
});

const Removed = z.strictObject({
  action: z.enum(["forget", "manual"]),
  when: Condition.optional().describe("Only such instances have no resource in v5."),
  content: Sentence.describe("Where its content goes."),
  coveredBy: z
    .array(TypeName)
    .optional()
    .describe("The v5 types that take over its objects, in the same zone or account."),
  inline: LogicName.optional().describe("The logic that rewrites it into its parent."),
  joins: LogicName.optional().describe(
    "Logic that moves its block into its parent's, where the entry needs a decision.",
  ),
});

const IdPart = z.union([
  Pattern,
  z.strictObject({
    from: z.array(Pattern).min(1),
    match: z
      .string()
      .refine(isRegExp, "expected a regular expression")
      .optional()
      .describe("The part to take. No match means a lookup."),
    default: z.string().optional(),
  }),
]);

export const TypePlaybook = z.strictObject({
  formerly: z
    .array(TypeName)
    .optional()
    .describe("Earlier names. They share this entry, with this type as their successor."),
  aliases: z.array(TypeName).optional().describe("Other names that share this entry as it is."),
  successors: z.array(Successor).optional().describe("The first whose condition holds is taken."),
  removed: Removed.optional(),
  deprecated: Sentence.optional().describe("The product is retired: what replaces it."),
  renames: z.record(Pattern, Pattern).optional().describe("Top-level attributes, by their v4 name: the v5 name."),
  carried: z.array(Pattern).optional().describe("v4 attributes whose content v5 keeps in another form."),
  dropped: z.record(Pattern, Sentence).optional().describe("v4 attributes that v5 lacks: what to do about each."),
  readsBy: z
    .record(Pattern, Pattern)
    .optional()
    .describe("Attributes that v5 needs to find the object: where v4 keeps each."),
  usedToReadBy: z
    .strictObject({ until: Release, attributes: z.record(Pattern, Pattern) })
    .optional()
    .describe("As readsBy, for the releases before `until`."),
  timestamps: z
    .array(Pattern)
    .optional()
    .describe("Top-level times that v4 stored in a format other than the RFC 3339 which v5 needs."),
  refilled: z
    .array(Pattern)
    .optional()
    .describe("Identifying attributes that an upgrade may drop, since the next refresh fills them in."),
  secrets: z
    .array(Pattern)
    .optional()
    .describe("Secrets that an import cannot bring back, besides the schema's sensitive ones."),
  rereadable: z.record(Pattern, Sentence).optional().describe("Sensitive attributes that can be read again: how."),
  importId: z
    .record(z.string(), IdPart)
    .optional()
    .describe("For each part of the import ID, the attribute that holds it."),
  importFormat: z.string().optional().describe("The ID format, for a type whose import the catalog calls irregular."),
  noLookup: Sentence.optional().describe(
    "Why the API cannot find such an object or, with `api`, can find it by its ID alone.",
  ),
  noImport: Sentence.optional().describe("Why its import must not be used, though the provider has one."),
  api: Api.optional(),
  patches: z.array(Patch).optional(),
  ...VERIFY_KEYS,
  ...FIX_KEYS,
});

const Fault = z.strictObject({
  from: Release.describe("The first release that has it."),
  fixedIn: Release,
  types: z.array(TypeName).min(1).describe("The stored types that it strikes."),
  schemaVersion: z.int().nonnegative().optional().describe("Only entries at this schema version."),
  writtenBy: Major.optional().describe("Only entries that this major release wrote."),
  has: Pattern.optional().describe("Only entries that have this attribute, set or not."),
  effect: Sentence.describe("What the release does, as the end of a sentence that starts with its number."),
});

export const PlaybookFile = z.strictObject({
  version: z.literal(1, { error: "expected `version: 1`; a later version needs a newer tfmend" }).default(1),
  types: z.record(TypeName, TypePlaybook).default({}),
  dataSources: z.record(TypeName, Conversion).default({}).describe("By their names in the old release."),
  provider: Conversion.optional().describe("The provider's own block."),
  patches: z.array(Patch).default([]).describe("Tried on every type, after its own."),
  faults: z.array(Fault).default([]).describe("What certain releases are known to get wrong."),
});

export type TypePlaybook = z.output<typeof TypePlaybook>;
export type Fault = z.output<typeof Fault>;
export type Patch = z.output<typeof Patch>;
export type Operation = z.output<typeof Operation>;
export type IdPart = z.output<typeof IdPart>;
export type PlaybookFile = z.output<typeof PlaybookFile>;

function isRegExp(text: string): boolean {
  try {
    return new RegExp(text) instanceof RegExp;
  } catch {
    return false;
  }
}
