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
};
