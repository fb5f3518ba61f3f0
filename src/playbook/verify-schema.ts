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

/** The keys of an entry that tell `verify` what a change means. */
export const VERIFY_KEYS = {
  precedence: Pattern.optional().describe("The attribute that orders the objects of this type."),
  harmless: z.array(HarmlessDiff).optional().describe("Diffs in a plan that change nothing."),
  unordered: z.array(Pattern).optional().describe("Lists of objects whose order means nothing."),
  defaults: z
    .record(Pattern, z.json())
    .optional()
    .describe("What the API takes an attribute for when it is left out, where the catalog lacks that or has it wrong."),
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
  neverComputed: z
    .array(Pattern)
    .optional()
    .describe("Top-level attributes that are lost when left out, whatever the schema and the update method say."),
  sameAs: LogicName.optional().describe("Logic that knows other spellings of the same value."),
  zeroIsAValue: z
    .array(z.union([Pattern, z.strictObject({ attribute: Pattern, when: Condition })]))
    .optional()
    .describe("Attributes where 0 or false differs from leaving them out."),
};
