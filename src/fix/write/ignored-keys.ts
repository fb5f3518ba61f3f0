// Terraform silently drops a key that an object's type does not have, and `terraform validate` does not report it. This
// pass of `tfmend fix` adds a note for each such key, as for `unheard_of` in
// `actions = { ssl = "full", unheard_of = 1 }`.
import { Remarks } from "../../editable/remarks.js";
import type { Expression } from "../../hcl/syntax.js";
import { childShape, type Shape } from "../../provider/shape.js";
import type { FixContext } from "../context.js";

type Context = Pick<FixContext, "configuration" | "target" | "earlierTodos">;

export function noteIgnoredKeys({ configuration, target, earlierTodos }: Context): Remarks {
  const remarks = new Remarks();
  const placesWithTodo = new Set(earlierTodos.map(({ place }) => place));
  for (const block of configuration.modules.flatMap((module) => module.blocks("resource"))) {
    const type = block.label(0);
    if (placesWithTodo.has(block) || !target.isOwnType(type)) continue;

    const attributes = target.schemaOf(type)?.attributes ?? {};
    const unknownKeys = block.syntax.members.flatMap(({ name = "", value }) =>
      unknownKeysIn(value, childShape({ object: attributes }, name), name),
    );
    for (const dottedPath of new Set(unknownKeys)) {
      const note = `Provider ${target.version} has no \`${dottedPath}\`, and Terraform silently ignores it.`;
      remarks.addNote({ block, note });
    }
  }
  return remarks;
}

/**
 * Returns the keys in a value that its type in the schema (its shape) does not have, each as a path without list
 * indexes, such as `actions.unheard_of`. `dottedPath` is the path of the value itself. Only lists, objects and keys
 * that are written out are checked.
 */
function unknownKeysIn(value: Expression, shape: Shape | undefined, dottedPath: string): string[] {
  // A scalar has no keys, and a dynamic value may have any.
  if (typeof shape !== "object") return [];
  if ("list" in shape) {
    if (typeof shape.list !== "object") return [];
    return (value.elements ?? []).flatMap((element) => unknownKeysIn(element, shape.list, dottedPath));
  }
  return (value.members ?? []).flatMap((member) => {
    if (member.name === undefined) return [];
    const memberPath = `${dottedPath}.${member.name}`;
    const memberShape = childShape(shape, member.name);
    return memberShape ? unknownKeysIn(member.value, memberShape, memberPath) : [memberPath];
  });
}
