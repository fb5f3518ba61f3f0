// If a block leaves out an argument that the live object has, the apply can drop its value. `tfmend fix` normally
// writes the live value. This pass adds a todo if there is no value that tfmend may write. The usual case is a secret,
// such as a webhook's `secret`.
import { findValue } from "../../editable/edit-block.js";
import { Remarks } from "../../editable/remarks.js";
import { assessmentsOf, isAccepted } from "../../fix-inputs/block-instance.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import type { KeepLiveContext } from "../context.js";
import { blockThatSets } from "../values/keep-value.js";

type Context = Pick<KeepLiveContext, "configuration" | "target" | "environments">;

/**
 * Adds a todo for each blocked change of an argument that is set neither in the `resource` block (`baseBlock`) nor in
 * an override file.
 */
export function reportDroppedArguments({ configuration, target, environments }: Context): Remarks {
  const remarks = new Remarks();
  for (const [baseBlock, blockInstances] of environments.instancesByBlock()) {
    for (const blockInstance of blockInstances) {
      // This is what `verify` said of each change: `change` is the attribute's name, and `remedy` its live value, if
      // that can be written.
      for (const { level, change, remedy, reason } of assessmentsOf(blockInstance)) {
        if (level !== "blocked" || remedy || isAccepted(blockInstance, change)) continue;
        if (!isPlainArgument(target, baseBlock.label(0), change)) continue;
        const block = blockThatSets(configuration, blockInstance, change, baseBlock);
        if (findValue(block, [change]).kind === "unset") remarks.addTodo({ place: baseBlock, problem: reason });
      }
    }
  }
  return remarks;
}

/**
 * Whether a user can set an attribute. A list whose items were resources of their own in v4, such as an application's
 * `policies`, does not count: `inlineChildren` adds the todos for those.
 */
function isPlainArgument(target: TargetProvider, type: string, name: string): boolean {
  const { attributes = {}, readOnly = [] } = target.schemaOf(type) ?? {};
  const isListOfChildren = Object.values(target.playbook.pack.logic.inline).some(
    (logic) => logic.parentTypes.includes(type) && logic.attributes.includes(name),
  );
  return Object.hasOwn(attributes, name) && !readOnly.includes(name) && !isListOfChildren;
}
