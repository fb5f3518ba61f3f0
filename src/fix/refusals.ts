import { oneLine } from "../base/text/words.js";
import { maskSecrets } from "../editable/mask-secrets.js";
import type { BlockRefusal } from "../editable/remarks.js";
import type { FixContext } from "./context.js";

type Context = Pick<FixContext, "configuration" | "target" | "environments">;

/** A resource that the new release does not take, and for which tfmend has no edit. The user must choose a way on. */
export interface Refusal {
  /** Without keys. */
  readonly address: string;
  readonly problem: string;
}

export function refusalsOf(context: Context, refused: readonly BlockRefusal[]): Refusal[] {
  const { configuration, target, environments } = context;
  return refused.flatMap(({ block, problem }) => {
    const isOurs = block.type === "resource" && target.isOwnType(block.label(0));
    const addresses = isOurs && !block.isDeleted ? configuration.addressesOf(block) : [];
    return addresses.map((address) => ({ address, problem: oneLine(maskSecrets(problem, environments.secrets)) }));
  });
}
