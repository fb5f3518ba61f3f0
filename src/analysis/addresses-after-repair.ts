// Works out which addresses are in use after the repair's scripts have run, and before Terraform applies the `moved`
// blocks. That matters because Terraform ignores a block for a whole resource if the new resource already has an
// instance. For example, once a script has imported `cloudflare_dns_record.r[1]`, a block from `cloudflare_record.r` no
// longer moves `r[0]`.
//
// An `InstanceCase` is all that the analysis knows of one instance. Its `route` is the action chosen for it, and its
// `destinations` are its addresses under the target provider.
import { destinationsToImport, type InstanceCase, staysAtOldAddress } from "../rules/case.js";
import { type Address, formatAddress, resourceAddressOf } from "../state/address.js";

/** Returns an address without its instance key: `cloudflare_record.a` for `cloudflare_record.a[0]`. */
export function resourceLabel(address: Address): string {
  return formatAddress(resourceAddressOf(address));
}

/** Whether the entry stays at its old address until a `moved` block takes it to another resource. */
export function waitsForMove(instanceCase: InstanceCase): boolean {
  const [destination] = instanceCase.destinations;
  if (!destination || !staysAtOldAddress(instanceCase)) return false;
  return resourceLabel(destination.address) !== resourceLabel(instanceCase.instance.address);
}

/**
 * Returns the addresses that an instance uses after the scripts have run. `entry` is the address of its original state
 * entry, or undefined if the scripts remove the entry. `imports` are the addresses that the scripts import to.
 */
export function addressesAfterRepair(instanceCase: InstanceCase): { entry: Address | undefined; imports: Address[] } {
  const { route, patch, instance, destinations } = instanceCase;
  const imports = destinationsToImport(instanceCase).map(({ address }) => address);
  if (route === "forget" || route === "reimport") return { entry: undefined, imports };
  // A patch that `relocates` stores the entry at its new address.
  return { entry: patch?.relocates ? destinations[0]?.address : instance.address, imports };
}

/**
 * Returns a function that tells whether the resource of an address has any of the given instances. With `a.b[0]` among
 * the instances, the function returns true for `a.b[1]`.
 */
export function occupiedResourceChecker(instances: readonly (Address | undefined)[]): (address: Address) => boolean {
  const occupiedResources = new Set(instances.filter((address) => address !== undefined).map(resourceLabel));
  return (address) => occupiedResources.has(resourceLabel(address));
}
