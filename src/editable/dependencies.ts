// Follows references inside a module, so that an edit by `tfmend fix` does not make two blocks depend on each other.
// For example, block A must not gain `depends_on = [B]` if B uses `local.id`, and `local.id` is `A.id`.
import { memoize } from "../base/memoize.js";
import { type Reference, referencesIn, referencesInExpression } from "../hcl/references.js";
import type { EditableModule } from "./editable-module.js";

/** Of the first words of an address, only a resource type has an underscore. `var`, `local` and `module` have none. */
const RESOURCE_ADDRESS = /^[a-z\d]+_\w+\./;

/** Finds what an expression depends on. It caches its results, so make a new graph after a block gains a reference. */
export class DependencyGraph {
  private readonly directDependenciesIn = memoize((module: EditableModule) =>
    memoize((address: string) => referencesInDefinition(module, address).map(addressReferredTo)),
  );

  /** Whether the expression refers to one of the addresses, directly or through local values and other blocks. */
  refersToAny(module: EditableModule, hcl: string, addresses: readonly string[]): boolean {
    // Every address has a dot, so this saves parsing most constants.
    if (!hcl.includes(".")) return false;
    const reached = new Set(referencesInExpression(hcl).map(addressReferredTo));
    // The loop also visits the addresses that are added while it runs.
    for (const address of reached) {
      if (addresses.includes(address)) return true;
      for (const dependency of this.directDependenciesIn(module)(address)) reached.add(dependency);
    }
    return false;
  }
}

/** Returns the addresses of the resources that a block refers to directly, such as `cloudflare_list.office`. */
export function resourcesReferencedIn(blockHcl: string): string[] {
  // A bound reference starts with the variable of a `for` expression, and so is no address.
  const references = referencesIn(blockHcl).filter(({ isBound }) => !isBound);
  const addresses = new Set(references.map(addressReferredTo));
  return [...addresses].filter((address) => RESOURCE_ADDRESS.test(address));
}

/** Returns the start of a reference: `TYPE.NAME`, `data.TYPE.NAME`, `module.NAME` or `local.NAME`. */
function addressReferredTo({ steps }: Reference): string {
  const stepCount = steps[0].text === "data" ? 3 : 2;
  return steps
    .slice(0, stepCount)
    .map(({ text }) => text)
    .join(".");
}

/** Returns the references in the block or the local value that has this address. */
function referencesInDefinition(module: EditableModule, address: string): Reference[] {
  const [kind, name = ""] = address.split(".");
  if (kind === "local") {
    const expressions = module.blocks("locals").flatMap((block) => block.argument(name) ?? []);
    return expressions.flatMap(referencesInExpression);
  }
  const header = kind === "data" || kind === "module" ? address : `resource.${address}`;
  return module.blocksWithHeader(header).flatMap(({ text }) => referencesIn(text));
}
