// Lists the resources that `tfmend fix` could not make valid, so that `tfmend upgrade` can ask the user about each. An
// example is a Gateway rule with the action `audit_ssh`, which v5 does not accept.
import { oneLine } from "../base/text/words.js";
import { maskSecrets } from "../editable/mask-secrets.js";
import type { BlockRefusal } from "../editable/remarks.js";
import type { FixContext } from "./context.js";

type Context = Pick<FixContext, "configuration" | "target" | "environments">;

/** A resource that the target provider does not accept, and that tfmend has no edit for. The user must decide. */
export interface Refusal {
  /** The resource's address, without instance keys. */
  readonly address: string;
  readonly problem: string;
}

/**
 * Returns a refusal for each address of each refused block. A block in a module that is called twice has two addresses.
 * Only the provider's own `resource` blocks count.
 */
export function refusalsOf(context: Context, refusedBlocks: readonly BlockRefusal[]): Refusal[] {
  const { configuration, target, environments } = context;
  const refusedResources = refusedBlocks.filter(
    ({ block }) => block.type === "resource" && target.isOwnType(block.label(0)) && !block.isDeleted,
  );
  return refusedResources.flatMap(({ block, problem }) => {
    const maskedProblem = oneLine(maskSecrets(problem, environments.secrets));
    return configuration.addressesOf(block).map((address) => ({ address, problem: maskedProblem }));
  });
}
