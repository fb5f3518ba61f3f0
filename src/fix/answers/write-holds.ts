// A hold is an `ignore_changes` that the user chose, so that an apply leaves an argument of a live object alone. This
// pass of `tfmend fix` writes each hold in tfmend.yaml into its block. With `ignore: [content]` and
// `reason: a failover owns it`:
//
//   content = var.origin
//   ->
//   content = var.origin
//
//   lifecycle {
//     ignore_changes = [
//       content, # Held by tfmend: a failover owns it
//     ]
//   }
import { addToIgnoreChanges, removeFromIgnoreChanges } from "../../editable/ignore-changes.js";
import type { Hold } from "../../settings/settings.js";
import type { FixContext } from "../context.js";
import { resourceBlockAt } from "./resource-block-at.js";

type Context = Pick<FixContext, "configuration" | "environments">;

const HOLD_COMMENT = "Held by tfmend";

/** Removes the holds that the user has given up from their blocks, and then adds each hold of tfmend.yaml. */
export function writeHolds({ configuration, environments }: Context, removedHolds: readonly Hold[]): void {
  for (const { address, ignore } of removedHolds) {
    const block = resourceBlockAt(configuration, address);
    if (!block) continue;
    for (const path of ignore) removeFromIgnoreChanges(block, path, HOLD_COMMENT);
  }
  const holds = environments.ofThisRootModule.flatMap(({ answers }) => answers.hold);
  for (const { address, ignore, reason } of holds) {
    const block = resourceBlockAt(configuration, address);
    if (!block) continue;
    for (const path of ignore) addToIgnoreChanges(block, path, `${HOLD_COMMENT}: ${reason}`);
  }
}
