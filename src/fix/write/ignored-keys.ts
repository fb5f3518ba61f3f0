import { Remarks } from "../../editable/remarks.js";
import type { Expression } from "../../hcl/syntax.js";
import { childShape, type Shape } from "../../provider/shape.js";
import type { FixContext } from "../context.js";

type Context = Pick<FixContext, "configuration" | "target" | "earlierTodos" | "remarks">;

/** Terraform drops a key that an object's type lacks, and `validate` says nothing of it. */
export function noteIgnoredKeys(inputs: Omit<Context, "remarks">): Remarks {
  const { configuration, target, earlierTodos } = inputs;
  const remarks = new Remarks();
  const reported = new Set(earlierTodos.map(({ place }) => place));
  const blocks = configuration.modules.flatMap((module) => module.blocks("resource"));
  for (const block of blocks.filter((one) => !reported.has(one) && target.isOwnType(one.label(0)))) {
    const attributes = target.schemaOf(block.label(0))?.attributes ?? {};
    const patterns = block.syntax.members.flatMap(({ name = "", value }) =>
      unknownKeys(value, childShape({ object: attributes }, name), name),
    );
    for (const pattern of new Set(patterns)) {
      const note = `Provider ${target.version} has no \`${pattern}\`, and Terraform ignores it without a word.`;
      remarks.addNote({ block, note });
    }
  }
  return remarks;
}

function unknownKeys(value: Expression, shape: Shape | undefined, pattern: string): string[] {
  if (typeof shape !== "object") return [];
  if ("list" in shape)
    return typeof shape.list === "object"
      ? (value.elements ?? []).flatMap((element) => unknownKeys(element, shape.list, pattern))
      : [];
  return (value.members ?? []).flatMap(({ name, value: inner }) => {
    if (name === undefined) return [];
    const innerShape = childShape(shape, name);
    return innerShape ? unknownKeys(inner, innerShape, `${pattern}.${name}`) : [`${pattern}.${name}`];
  });
}
