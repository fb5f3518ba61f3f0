// The small schemas that the schemas of a playbook's YAML are built from, such as a type's name or the condition
// `{ attribute: type, equals: MX }`.
import * as z from "zod";

export const TypeName = z.string().regex(/^[a-z][a-z0-9_]*$/, "expected a resource type, such as helm_release");
/** Names attributes at any depth, such as `config.client_secret`. It has no list indexes, and `*` matches any key. */
export const Pattern = z.string().regex(/^[\w*-]+(?:\.[\w*-]+)*$/, "expected attribute names joined by dots");
/** The name under which the provider's pack registers a function, such as `dns-record`. */
export const LogicName = z.string().min(1);
/** Text that is shown to the user. */
export const Sentence = z.string().min(1);
/** An HCL expression, such as `self.account.id`. */
export const Hcl = z.string().min(1);
export const Scalar = z.union([z.string(), z.number(), z.boolean()]);

export const Condition = z
  .strictObject({
    attribute: Pattern,
    equals: z.union([z.string(), z.number(), z.boolean()]).optional(),
    contains: z.string().optional(),
    differsFrom: Pattern.optional().describe(
      "Another attribute. The condition is false if the two have the same value.",
    ),
  })
  .describe(
    "A condition, such as `{ attribute: type, equals: MX }`. With neither `equals` nor `contains`, it " +
      "holds if the attribute is set.",
  );

export type Condition = z.output<typeof Condition>;
