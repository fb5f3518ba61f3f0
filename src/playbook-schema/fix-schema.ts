import { z } from "zod";
import { Api } from "./api-schema.js";
import { LogicName, Pattern, Sentence, TypeName } from "./schema-parts.js";

const Hcl = z.string().min(1);
const Scalar = z.union([z.string(), z.number(), z.boolean()]);
const SELF = "HCL, in which `self` is the instance, and `was.NAME` what the old block gave an argument.";

const Replacement = z.union([
  z.strictObject({
    expression: Hcl.describe(SELF),
    local: Sentence.optional().describe("It goes into a local value, which has this comment."),
  }),
  z.strictObject({ logic: LogicName.describe("Logic that gives the expression.") }),
  z.strictObject({
    from: Hcl.describe("A list, as HCL in which `self` is the instance."),
    where: z
      .record(Pattern, Hcl)
      .describe("For each argument that the old block gave, a test of `item` against its `value`."),
    defaults: z.record(Pattern, Scalar).optional().describe("What the old release took for those that were left out."),
  }),
  z.strictObject({
    dataSource: TypeName,
    arguments: z.record(Pattern, Hcl).describe("HCL for each, in which `self` is the resource instance."),
    attribute: Pattern,
    unless: LogicName.optional().describe("Logic that may give the value without the data source."),
  }),
]);

const Kinds = z.record(Pattern, z.array(z.string()).min(1));

const ArgumentRule = z.strictObject({
  to: z
    .union([Pattern, z.literal(".")])
    .optional()
    .describe("Its new name. Dots nest it, and `.` takes a block's content out of it."),
  in: TypeName.optional().describe("The resource that takes it, where the block becomes several."),
  drop: z
    .union([z.literal(true), z.enum(["where-lacking", "used-up"])])
    .optional()
    .describe(
      "The new release has no place for it, or only some successors have. Either gives a note. With `used-up` there is none, since its meaning is kept another way.",
    ),
  because: Sentence.optional().describe("With `drop`: what the note says of it."),
  values: z.record(z.string(), z.json()).optional().describe("The new form of each value."),
  expression: Hcl.optional().describe("Its new form, as HCL in which `value` is the old one."),
  each: Hcl.optional().describe("The new form of each member of a map, as HCL in which `value` is the old one."),
  logic: LogicName.optional().describe("Logic that gives its new form."),
  wrap: Pattern.optional().describe("Each member of the list becomes an object, which holds it under this name."),
  isMap: z.literal(true).optional().describe("With `wrap`: it is a map, and stays one."),
  with: z.record(Pattern, Scalar).optional().describe("What each such object, or each block, holds besides."),
  keyedBy: Pattern.optional().describe("The blocks become a map, with this argument of theirs for a key."),
  pick: Pattern.optional().describe("Each block becomes the value of this argument of its own."),
  default: z.json().optional().describe("What the old release sent unasked, where it was left out or null."),
  omits: z
    .union([Scalar, z.tuple([])])
    .optional()
    .describe("A value, such as 0, that the old release took for not set. `[]` stands for an empty list or map."),
  onlyFor: Kinds.optional().describe(
    "It counts only where an argument beside it, or of the resource, has one of these values.",
  ),
  notFor: Kinds.optional().describe("It counts only where such an argument has none of these values."),
  note: Sentence.optional().describe("What to tell the user of a block that has it."),
  takesFirst: z.literal(true).optional().describe("Of several such blocks, the old release sent only the first."),
  rewritten: z.literal(true).optional().describe("`rewrite` gives it another form, which no reference can follow."),
  keepsEmpty: z
    .literal(true)
    .optional()
    .describe("No blocks make an empty list, where they would otherwise make null."),
});

export type ArgumentRule = z.output<typeof ArgumentRule>;
export type Replacement = z.output<typeof Replacement>;

const Arguments = z
  .record(Pattern, ArgumentRule)
  .optional()
  .describe("What becomes of the old release's arguments and blocks, at any depth. `*` stands for any one name.");

const References = z
  .record(Pattern, Replacement)
  .optional()
  .describe("For an attribute of the old release, what to write where a configuration refers to it.");

const Retired = z.strictObject({
  into: TypeName.describe("The type that holds its content now."),
  unmanageableWithout: Pattern.optional().describe(
    "The new release cannot manage it. A block that has this argument was converted by hand, and is left alone.",
  ),
  holder: z
    .strictObject({
      name: Pattern.describe("The name of the block that takes its place."),
      key: z.record(Pattern, Scalar).describe("The arguments that tell it from others in its zone or account."),
      with: z.record(Pattern, Scalar).describe("Its other arguments."),
      list: Pattern.describe("The list that holds the retired objects."),
      item: LogicName.optional().describe("Logic that rewrites a retired block as an item of that list."),
    })
    .optional(),
});

export type Retired = z.output<typeof Retired>;

/** The keys of an entry that tell `fix` how to convert and mend a configuration. */
export const FIX_KEYS = {
  arguments: Arguments,
  rewrite: LogicName.optional().describe("Logic that rewrites the whole block, before `arguments` applies."),
  references: References,
  lookUp: z
    .strictObject({
      dataSource: TypeName,
      by: z.array(Pattern).describe("The block's arguments that the data source takes."),
      gives: z
        .record(Pattern, Pattern)
        .describe("For each argument that the old block lacks, the attribute that has it."),
    })
    .optional()
    .describe("A data source for the arguments that only the new release requires."),
  retired: Retired.optional().describe("Its product is retired, and another resource holds its content."),
  scaled: z
    .strictObject({ attribute: Pattern, by: z.int().positive(), checksumOf: Pattern })
    .optional()
    .describe("A number that the old release sent multiplied, plus the remainder of another attribute's CRC-32."),
  writeOut: z
    .record(Pattern, Scalar)
    .optional()
    .describe("An older spelling of `default` under `arguments`, by the new release's names."),
};

/** How to convert a data source, or the provider's own block. */
export const Conversion = z.strictObject({
  becomes: TypeName.optional().describe("The data source that succeeds it."),
  staysToo: z
    .literal(true)
    .optional()
    .describe("The new release has a data source of the old name too, which does something else."),
  stillHas: z
    .array(Pattern)
    .optional()
    .describe("Those of `references` that the new release has too, with another meaning."),
  types: z
    .record(Pattern, z.enum(["string", "number", "bool"]))
    .optional()
    .describe("The types that the old release gave the arguments which are compared."),
  api: z
    .strictObject({
      permission: Api.shape.permission,
      get: Api.shape.get,
      stored: z
        .strictObject({ id: Pattern, attribute: Pattern })
        .optional()
        .describe("The reply is this attribute of the resource whose ID is that part of the path."),
    })
    .optional()
    .describe("What a data source reads, where no resource reads the same."),
  gone: Sentence.optional().describe("Nothing succeeds it: what to do instead."),
  dropped: z
    .record(Pattern, Sentence)
    .optional()
    .describe("Arguments that the new release lacks: what to do about each."),
  arguments: Arguments,
  rewrite: FIX_KEYS.rewrite,
  references: References,
});

export type Conversion = z.output<typeof Conversion>;
