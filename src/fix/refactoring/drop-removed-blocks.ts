// `tfmend fix` deletes a `removed` block if the target provider lacks its type, which makes the block fail. It also
// deletes one whose state entries have no resource in v5, and are removed by the repair of the state anyway.
//
//   removed {
//     from = cloudflare_zone_settings_override.this
//     lifecycle { destroy = false }
//   }
//   ->
//   (deleted)
//
// A case is all that the analysis knows of one instance. Its `route` is the action that the repair takes, and
// `configured` is what the configuration says of the instance.
import { groupBy } from "../../base/group-by.js";
import { toRemovedBlock } from "../../configuration/refactoring-blocks.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import { summaryOf } from "../../editable/editable-configuration.js";
import { type BlockTodo, Remarks } from "../../editable/remarks.js";
import type { InstanceCase } from "../../rules/case.js";
import { type Address, blockAddressOf, formatAddress } from "../../state/address.js";
import type { FixContext } from "../context.js";
import { removedResourceOf } from "./addresses.js";

type Context = Pick<FixContext, "configuration" | "target" | "environments">;

/** A block that cannot be deleted safely stays, and gets a todo. */
export function dropRemovedBlocks({ configuration, target, environments }: Context): Remarks {
  const remarks = new Remarks();
  const casesByRemovedBlock = groupBy(environments.cases, ({ configured }) => configured?.removedBy?.place);
  for (const block of configuration.modules.flatMap((module) => module.blocks("removed"))) {
    const resource = removedResourceOf(block);
    if (!resource) continue;
    const cases = casesByRemovedBlock.get(block.fileAndLine) ?? [];
    const repairForgetsAll = cases.length > 0 && cases.every(({ removed, route }) => removed && route === "forget");
    if (!target.isMissingType(resource.type) && !repairForgetsAll) continue;

    const todo = todoIfStillNeeded(block, resource, cases);
    if (todo) remarks.addTodo(todo);
    else block.isDeleted = true;
  }
  return remarks;
}

/** Returns a todo if deleting the block would change what happens to the live objects of its instances. */
function todoIfStillNeeded(
  block: EditableBlock,
  resource: Address,
  cases: readonly InstanceCase[],
): BlockTodo | undefined {
  const destroysObjects = cases.length > 0 && toRemovedBlock(summaryOf(block)).destroys;
  if (destroysObjects) {
    const problem = `This block destroys ${formatAddress(resource)}, which only the old provider can do. Apply it with that provider, or delete the block.`;
    return { place: block, problem };
  }

  // Without the `removed` block, a state entry would be moved to its new type. If no `resource` block declares that
  // address (`undeclared`), Terraform would then destroy the live object.
  const preventsDestroy = cases.some(({ route, configured }) => route !== "forget" && configured?.undeclared.length);
  if (!preventsDestroy) return undefined;
  const problem =
    "This block fails under the new provider. To stop managing the object, put this under `decisions` in tfmend.yaml:";
  const addresses = new Set(cases.map(({ instance }) => formatAddress(blockAddressOf(instance.address))));
  return { place: block, problem, hcl: [...addresses].map((address) => `${address}: { action: forget }`).join("\n") };
}
