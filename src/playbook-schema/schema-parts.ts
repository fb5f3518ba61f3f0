import * as z from "zod";

export const TypeName = z.string().regex(/^[a-z][a-z0-9_]*$/, "expected a resource type, such as helm_release");
export const Pattern = z.string().regex(/^[\w*-]+(?:\.[\w*-]+)*$/, "expected attribute names joined by dots");
/** The name of some logic in the provider's pack. */
export const LogicName = z.string().min(1);
export const Sentence = z.string().min(1);

export const Condition = z
  .strictObject({
    attribute: Pattern,
    equals: z.union([z.string(), z.number(), z.boolean()]).optional(),
    contains: z.string().optional(),
    differsFrom: Pattern.optional().describe("Another attribute, whose value it must not repeat."),
  })
  .describe("Holds where the attribute equals or contains the value; with neither, where it is set.");

export type Condition = z.output<typeof Condition>;
