// In provider 5, one update can make the provider leave fields out of its later requests in the same apply. For
// example, after an update of the default device profile, the request for a Gateway rule lacks `enabled = true`.
// `verify` finds such pairs. This pass of `tfmend fix` then makes the harmful update wait, by adding to the profile's
// block:
//
//   depends_on = [cloudflare_zero_trust_gateway_policy.ads]
//
// It is enough to wait for one resource of each affected type. Once the request for that resource has gone out whole,
// later requests of its type do too. docs/reference/verification.md describes the provider's fault.
import { groupBy } from "../../base/group-by.js";
import { DependencyGraph } from "../../editable/dependencies.js";
import { addDependency } from "../../editable/edit-block.js";
import type { EditableConfiguration } from "../../editable/editable-configuration.js";
import { type Address, parseAddress } from "../../state/address.js";
import type { KeepLiveContext } from "../context.js";
import { nameInModuleOf } from "../values/name-in-module.js";

type Context = Pick<KeepLiveContext, "configuration" | "environments">;

export function orderWrites({ configuration, environments }: Context): void {
  for (const { assessed } of environments.ofThisRootModule) {
    // `details` has what `verify` said of each change. `spoils` lists the addresses whose requests would lose fields.
    for (const { address, details } of assessed) {
      const affected = details.filter(({ level }) => level === "blocked").flatMap(({ spoils = [] }) => spoils);
      const harmful = parseAddress(address);
      if (!harmful || affected.length === 0) continue;
      waitFor(
        configuration,
        harmful,
        affected.flatMap((label) => parseAddress(label) ?? []),
      );
    }
  }
}

/** Makes the block of `harmful` depend on one affected resource of each type. */
function waitFor(configuration: EditableConfiguration, harmful: Address, affected: readonly Address[]): void {
  const module = configuration.moduleAt(harmful.module);
  const block = configuration.resourceAt(harmful);
  if (!module || !block) return;
  const dependencies = new DependencyGraph();
  const wouldMakeCycle = (name: string): boolean =>
    dependencies.refersToAny(module, name, [`${harmful.type}.${harmful.name}`]);

  // A block that this run has edited may no longer need an update. The next plan shows that.
  const unedited = affected.filter((address) => !configuration.resourceAt(address)?.isChanged);
  for (const ofOneType of groupBy(unedited, ({ type }) => type).values()) {
    const names = ofOneType.flatMap((address) => nameInModuleOf(harmful, address) ?? []);
    const name = names.find((candidate) => !wouldMakeCycle(candidate));
    if (name) addDependency(block, name);
  }
}
