import { importsOf, type InstanceCase, staysAnEntry } from "../rules/case.js";
import { type Address, formatAddress, resourceOf } from "../state/address.js";

export function resourceLabel(address: Address): string {
  return formatAddress(resourceOf(address));
}

/** Whether the entry stays in the state at its old address until Terraform moves it. */
export function waitsForMove(instanceCase: InstanceCase): boolean {
  const [first] = instanceCase.destinations;
  if (!first || !staysAnEntry(instanceCase)) return false;
  return resourceLabel(first.address) !== resourceLabel(instanceCase.instance.address);
}

/** Where the scripts leave a case's own entry, and where they import to. */
export function placesAfterRepair(instanceCase: InstanceCase): { entry: Address | undefined; imports: Address[] } {
  const { route, patch, instance, destinations } = instanceCase;
  const imports = importsOf(instanceCase).map(({ address }) => address);
  if (route === "forget" || route === "reimport") return { entry: undefined, imports };
  return { entry: patch?.relocates ? destinations[0]?.address : instance.address, imports };
}

/**
 * Tells whether the resource of an address holds any of these instances. Terraform drops a whole-resource move into
 * such a resource.
 */
export function occupancyOf(places: readonly (Address | undefined)[]): (address: Address) => boolean {
  const occupied = new Set(places.flatMap((address) => (address ? [resourceLabel(address)] : [])));
  return (address) => occupied.has(resourceLabel(address));
}
