// Terraform silently drops a key that an object's type does not have, and `terraform validate` does not report it. This
// pass adds a note for each such key, as for `unheard_of` in `actions = { ssl = "full", unheard_of = 1 }`.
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
    const patterns = block.syntax.members.flatMap(({ name = "", value }) =>
      unknownKeysIn(value, childShape({ object: attributes }, name), name),
    );
    for (const pattern of new Set(patterns)) {
      const note = `Provider ${target.version} has no \`${pattern}\`, and Terraform silently ignores it.`;
      remarks.addNote({ block, note });
    }
  }
  return remarks;
}

/**
 * Returns the keys in a value that its shape does not have, each as a path without list indexes, such as
 * `actions.unheard_of`. `pattern` is the path of the value itself. Computed values and keys are not checked.
 */
function unknownKeysIn(value: Expression, shape: Shape | undefined, pattern: string): string[] {
  if (typeof shape !== "object") return [];
  if ("list" in shape) {
    if (typeof shape.list !== "object") return [];
    return (value.elements ?? []).flatMap((element) => unknownKeysIn(element, shape.list, pattern));
  }
  return (value.members ?? []).flatMap((member) => {
    if (member.name === undefined) return [];
    const memberPattern = `${pattern}.${member.name}`;
    const memberShape = childShape(shape, member.name);
    return memberShape ? unknownKeysIn(member.value, memberShape, memberPattern) : [memberPattern];
  });
}
