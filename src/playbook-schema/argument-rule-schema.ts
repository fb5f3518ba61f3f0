// The schema of one rule under a playbook's `arguments`, which tells `tfmend fix` how to convert an argument or a
// nested block. For example, the rule `account_id: { to: account.id }` converts
//
//   account_id = var.account  ->  account = { id = var.account }
//
// A `Pattern` is a dotted attribute name. A `LogicName` names a function in the provider's pack.
import { z } from "zod";
import { Hcl, LogicName, Pattern, Scalar, Sentence, TypeName } from "./schema-parts.js";

/** An argument and some of its values, such as `{ type: [saas, dash_sso] }`. */
const ValuesByArgument = z.record(Pattern, z.array(z.string()).min(1));

/** How to convert one argument or nested block. */
export const ArgumentRule = z.strictObject({
  to: z
    .union([Pattern, z.literal(".")])
    .optional()
    .describe(
      "The new name. Dots nest it, as in `account.id`. For a block, `.` moves its content up into the " +
        "enclosing block.",
    ),
  in: TypeName.optional().describe(
    "The resource type that gets this argument, if the block becomes several resources. For example, Argo's `tiered_caching` becomes a resource of its own.",
  ),
  drop: z
    .union([z.literal(true), z.enum(["where-lacking", "used-up"])])
    .optional()
    .describe(
      "Removes the argument. Use `true` if the target provider has no place for it, or `where-lacking` " +
        "to remove it only from the successors that lack it. Both add a note. `used-up` adds none, and is " +
        "for an argument whose meaning is kept in another way.",
    ),
  because: Sentence.optional().describe("With `drop`, the reason that the note gives. Example: `v5 only reads it.`"),
  values: z
    .record(z.string(), z.json())
    .optional()
    .describe("The new value for each old one. Example: `{ enabled: true, disabled: false }`."),
  expression: Hcl.optional().describe("The new value, as HCL in which `value` is the old one. Example: `[value]`."),
  each: Hcl.optional().describe(
    "For a map, the new value of each member, as HCL in which `value` is the old one. Example: " +
      '`split(",", value)`.',
  ),
  logic: LogicName.optional().describe(
    "The name of the pack's logic that converts the value. Example: `url-with-path`.",
  ),
  wrap: Pattern.optional().describe(
    'Turns each element of a list into an object, with the element under this name. With `cron`, `["0 ' +
      '0 * * *"]` becomes `[{ cron = "0 0 * * *" }]`.',
  ),
  isMap: z
    .literal(true)
    .optional()
    .describe(
      'With `wrap`, true means that the value is a map and stays one. `{ DB = "x" }` becomes `{ DB = { ' +
        'id = "x" } }`.',
    ),
  with: z
    .record(Pattern, Scalar)
    .optional()
    .describe(
      "Constant arguments to add to each block, or to each object that `wrap` makes. Example: `{ type: " +
        "kv_namespace }`.",
    ),
  keyedBy: Pattern.optional().describe(
    "Turns the blocks into a map, with this argument of each block as its key. With `name`, `headers " +
      '{ name = "A", value = "b" }` becomes `headers = { A = { value = "b" } }`.',
  ),
  pick: Pattern.optional().describe(
    'Replaces each block with the value of this one argument. With `ip`, `ips { ip = "192.0.2.1" }` ' +
      'becomes `ips = ["192.0.2.1"]`.',
  ),
  default: z
    .json()
    .optional()
    .describe("The value that the old provider sent if the argument was left out or null. `fix` writes it out."),
  omits: z
    .union([Scalar, z.tuple([])])
    .optional()
    .describe(
      "A value that the old provider treated as not set, such as 0. `fix` turns it into null. `[]` " +
        "means an empty list or map.",
    ),
  onlyFor: ValuesByArgument.optional().describe(
    "Keeps the argument only if another one, in the same block or else in the resource, has one of " +
      "these values. Example: `{ type: [saas] }`.",
  ),
  notFor: ValuesByArgument.optional().describe(
    "The opposite of `onlyFor`: keeps the argument only if the other one has none of these values. " +
      "Example: `{ type: [bookmark] }`.",
  ),
  note: Sentence.optional().describe("A note to show the user for each block that sets this argument."),
  takesFirst: z
    .literal(true)
    .optional()
    .describe("True if the old provider sent only the first of several blocks with this name."),
  rewritten: z
    .literal(true)
    .optional()
    .describe(
      "True if the type's `rewrite` changes the form of the value, so that `fix` cannot convert a " +
        "reference to it by rule.",
    ),
  keepsEmpty: z
    .literal(true)
    .optional()
    .describe("True if the attribute must be an empty list when there are no blocks. Otherwise it is null."),
});

export type ArgumentRule = z.output<typeof ArgumentRule>;
