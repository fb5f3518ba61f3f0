import * as z from "zod";
import { Condition, LogicName, Pattern, Sentence } from "./schema-parts.js";

const HarmlessDiff = z.strictObject({
  attribute: Pattern,
  from: z.json().optional(),
  to: z.json().optional(),
  reason: Sentence,
});

const Assigned = z.union([
  Pattern,
  z.strictObject({
    attribute: Pattern,
    when: Condition.optional(),
    repeats: z.array(Pattern).optional().describe("Only while it holds nothing but the values of these siblings."),
    besides: z.array(z.string()).optional().describe("Texts that it may hold as well."),
  }),
]);

const Conditional = z.union([
  Pattern,
  z.strictObject({ attribute: z.union([Pattern, z.array(Pattern).min(1)]), when: Condition }),
]);

/** The keys of an entry that tell `verify` what a change means. */
export const VERIFY_KEYS = {
  precedence: Pattern.optional().describe("The attribute that orders the objects of this type."),
  harmless: z.array(HarmlessDiff).optional().describe("Diffs in a plan that change nothing."),
  unordered: z.array(Pattern).optional().describe("Lists of objects whose order means nothing."),
  defaults: z
    .record(Pattern, z.json())
    .optional()
    .describe("What the API takes an attribute for when it is left out, where the catalog lacks that or has it wrong."),
  defaultsWhen: z
    .array(z.strictObject({ when: Condition, defaults: z.record(Pattern, z.json()) }))
    .optional()
    .describe("Defaults that depend on another attribute. The first that holds counts, and null means none."),
  inherits: z
    .record(Pattern, Pattern)
    .optional()
    .describe("For an object, the other object from which it takes whatever it leaves out."),
  emptyIsUnset: z
    .array(Pattern)
    .optional()
    .describe('Attributes where "", 0 or false means the same as leaving them out, with all that is inside them.'),
  assigned: z
    .array(Assigned)
    .optional()
    .describe("Attributes that the API works out by itself when they are left out, so that nothing is lost."),
  byReference: z
    .array(Pattern)
    .optional()
    .describe("Lists where a request may name an element by `id` alone, and a reply spells it out."),
  effects: z
    .record(Pattern, Sentence)
    .optional()
    .describe("What a change to an attribute means for the user. `*` serves for the others."),
  readsOther: z
    .record(Pattern, Sentence)
    .optional()
    .describe("Attributes that name another setting than in the old release, with what to say in place of drift."),
  neverComputed: z
    .array(Pattern)
    .optional()
    .describe("Top-level attributes that are lost when left out, whatever the schema and the update method say."),
  outsideSecrets: z
    .strictObject({
      in: Pattern.describe("The list or map that holds them."),
      when: Condition.describe("What tells a secret from its other members."),
      keptBy: z
        .record(Pattern, z.json())
        .optional()
        .describe("The argument with which a write keeps them. Without one, `ignore_changes` names each."),
    })
    .optional()
    .describe("Secrets that may be set outside Terraform."),
  apiForm: LogicName.optional().describe("Logic that gives the API's objects the form of the provider's attributes."),
  upload: LogicName.optional().describe("Logic that reads its upload, and the live object to compare that with."),
  sameAs: LogicName.optional().describe("Logic that knows other spellings of the same value."),
  zeroIsAValue: z
    .array(Conditional)
    .optional()
    .describe(
      "Attributes where every empty value, [] too, differs from leaving them out. It overrules `emptyIsUnset`.",
    ),
};
