// Near the end of `tfmend fix`, this adds a todo for each reference to a resource that is not declared, and whose type
// the target provider (v5) lacks. An example is `depends_on = [cloudflare_zone_settings_override.this]` after someone
// has deleted that block.
import type { EditableBlock } from "../../editable/editable-block.js";
import type { EditableModule } from "../../editable/editable-module.js";
import { Remarks } from "../../editable/remarks.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { referencesIn } from "../../hcl/references.js";
import type { ConvertContext } from "../context.js";
import { blocksThatMayRefer } from "./referring-blocks.js";

export function addTodosForDanglingReferences(inputs: Pick<ConvertContext, "configuration" | "target">): Remarks {
  const { configuration, target } = inputs;
  const remarks = new Remarks();
  for (const { module, block } of blocksThatMayRefer(configuration)) {
    if (!mentionsMissingType(target, block)) continue;
    for (const { type, name } of danglingReferencesIn(target, module, block)) {
      // For a type that has no successor, the playbook has a sentence that says what has become of its content.
      const advice = target.playbook.forType(type).removed?.content ?? "";
      const problem = `This refers to ${type}.${name}, which is no longer declared. ${advice}`.trim();
      remarks.addTodo({ place: block, near: `${type}.${name}`, problem });
    }
  }
  return remarks;
}

/** This quick search of the text saves parsing the blocks that cannot have such a reference. */
function mentionsMissingType(target: TargetProvider, block: EditableBlock): boolean {
  // This finds each word that could be the type in `TYPE.NAME`. A word after a dot or a quote cannot be.
  const matches = [...block.text.matchAll(/(?<![\w".-])([a-z]\w+)\.[A-Za-z_]/g)];
  return matches.some(([, type = ""]) => target.isMissingType(type));
}

function danglingReferencesIn(
  target: TargetProvider,
  module: EditableModule,
  block: EditableBlock,
): { type: string; name: string }[] {
  // A bound reference starts with the variable of a `for`, and so is not to a resource.
  return referencesIn(block.text)
    .filter(({ isBound }) => !isBound)
    .map(({ steps }) => ({ type: steps[0].text, name: steps[1]?.text ?? "" }))
    .filter(({ type, name }) => name !== "" && target.isMissingType(type) && !module.resource({ type, name }));
}
