import * as z from "zod";
import { Pattern, TypeName } from "./schema-parts.js";

const Replacement = z.union([
  z.strictObject({ expression: z.string().min(1).describe("HCL, in which `self` is the resource instance.") }),
  z.strictObject({
    dataSource: TypeName,
    arguments: z.record(Pattern, z.string().min(1)).describe("HCL for each, in which `self` is the resource instance."),
    attribute: Pattern,
  }),
]);

/** The keys of an entry that tell `fix` how to mend a configuration. */
export const FIX_KEYS = {
  references: z
    .record(Pattern, Replacement)
    .optional()
    .describe("For an attribute that the new release lacks, what to write where a configuration refers to it."),
  scaled: z
    .strictObject({ attribute: Pattern, by: z.int().positive(), checksumOf: Pattern })
    .optional()
    .describe("A number that the old release sent multiplied, plus the remainder of another attribute's CRC-32."),
  writeOut: z
    .record(Pattern, z.union([z.string(), z.number(), z.boolean()]))
    .optional()
    .describe(
      "What the old release sent unasked, where the state does not say. With `scaled`, written along with that.",
    ),
  arguments: z
    .record(Pattern, z.strictObject({ to: Pattern, values: z.record(z.string(), z.json()).optional() }))
    .optional()
    .describe("Arguments of the old release, at any depth: the new name, and the new form of each value."),
};
