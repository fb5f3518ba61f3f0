import { groupBy } from "../../base/group-by.js";
import { Dependencies } from "../../editable/dependencies.js";
import { addDependency } from "../../editable/edit-block.js";
import type { EditableConfiguration } from "../../editable/editable-configuration.js";
import { type Address, formatModule, parseAddress } from "../../state/address.js";
import type { KeepLiveContext } from "../context.js";

type Context = Pick<KeepLiveContext, "configuration" | "environments">;

/**
 * Has an update that spoils the provider's later requests wait for one of each type that it would harm. Those then go
 * out whole, and leave the provider in a state that nothing spoils.
 */
export function orderWrites({ configuration, environments }: Context): void {
  for (const { assessed: judged } of environments.ofThisRootModule) {
    for (const { address, details } of judged) {
      const spoils = details.flatMap((detail) => (detail.level === "blocked" ? (detail.spoils ?? []) : []));
      const spoiler = parseAddress(address);
      if (spoiler && spoils.length > 0)
        putLast(
          configuration,
          spoiler,
          spoils.flatMap((label) => parseAddress(label) ?? []),
        );
    }
  }
}

function putLast(configuration: EditableConfiguration, spoiler: Address, victims: readonly Address[]): void {
  const [module, block] = [configuration.moduleAt(spoiler.module), configuration.resourceAt(spoiler)];
  if (!module || !block) return;
  const own = `${spoiler.type}.${spoiler.name}`;
  const dependencies = new Dependencies();
  // A block that this run has edited may need no update any more. The next plan tells.
  const open = victims.filter((victim) => !configuration.resourceAt(victim)?.isChanged);
  for (const alike of groupBy(open, ({ type }) => type).values()) {
    const names = alike.flatMap((victim) => nameFrom(spoiler, victim) ?? []);
    // To wait for something that refers to the spoiler would be a cycle.
    const first = names.find((name) => !dependencies.leadsTo(module, name, [own]));
    if (first) addDependency(block, first);
  }
}

/** How a module names a resource of its own, or the call that leads to one. */
export function nameFrom({ module }: Address, victim: Address): string | undefined {
  if (formatModule(victim.module.slice(0, module.length)) !== formatModule(module)) return undefined;
  const call = victim.module[module.length];
  return call ? `module.${call.name}` : `${victim.type}.${victim.name}`;
}
