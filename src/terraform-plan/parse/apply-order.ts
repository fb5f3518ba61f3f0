// Provider 5 can drop a setting from a request, depending on which requests its process sent before. So `tfmend verify`
// needs to know in which orders Terraform may apply a plan's changes. For example, if a pool has `monitor =
// cloudflare_load_balancer_monitor.m.id` and both are updated, the monitor is certain to come first.
import { isObject, type Json, textOf, valueAt } from "../../base/json.js";
import {
  type Address,
  formatAddress,
  formatModule,
  type ModuleStep,
  parseAddress,
  resourceAddressOf,
} from "../../state/address.js";
import type { ApplyOrder, Change } from "../plan.js";
import { longestReferences, plannedBlock, plannedModule } from "./planned-configuration.js";

/** Matches the resource or instance at the start of a reference: the `a.b["x"]` in `a.b["x"].id`. */
const RESOURCE_AT_START = /^[\w-]+\.[\w-]+(?:\[(?:\d+|"(?:[^"\\]|\\.)*")\])?/;

/**
 * Works out the order of an apply from the references and `depends_on` in the `configuration` section of a plan's JSON.
 *
 * A plan leaves out local values, so a dependency that goes through a local value is missed. So is a reference inside a
 * nested block. That is the safe mistake: the caller then sees more possible orders, never fewer.
 */
export function applyOrder(configuration: Json | undefined, changes: readonly Change[]): ApplyOrder {
  const createsAndUpdates = changes.filter(({ action }) => action === "update" || action === "create");

  // Returns the changes to what a reference in `module` names: an instance, a resource, or a whole module call.
  const changesReferredTo = (reference: string, module: readonly ModuleStep[]): Change[] => {
    const [, callName] = /^module\.([\w-]+)$/.exec(reference) ?? [];
    if (callName !== undefined) return createsAndUpdates.filter(({ address }) => isInCall(address, module, callName));
    const resource = parseAddress(RESOURCE_AT_START.exec(reference)?.[0] ?? "");
    const label = resource && formatAddress({ ...resource, module });
    return createsAndUpdates.filter(
      ({ address }) => label === formatAddress(address) || label === formatAddress(resourceAddressOf(address)),
    );
  };

  const directDependencies = ({ address }: Change): Change[] => {
    const block = plannedBlock(configuration, address);
    const expressions = Object.values(isObject(block?.expressions) ? block.expressions : {});
    // A reference to a module waits only for that module's outputs, and they need not wait for its resources.
    const references = expressions.flatMap(longestReferences).filter((reference) => !reference.startsWith("module."));
    const fromBlock = [...references, ...dependsOn(block)].flatMap((reference) =>
      changesReferredTo(reference, address.module),
    );
    // The `depends_on` of each module call around the resource applies to the resource too.
    const fromModuleCalls = address.module.flatMap(({ name }, depth) => {
      const caller = address.module.slice(0, depth);
      const call = valueAt(plannedModule(configuration, caller), ["module_calls", name]);
      return dependsOn(call).flatMap((reference) => changesReferredTo(reference, caller));
    });
    return [...fromBlock, ...fromModuleCalls];
  };

  // Names the provider configuration that a resource uses, such as `cloudflare.eu`. It is "" if the plan does not say.
  const providerKeyOf = ({ address }: Change): string =>
    textOf(plannedBlock(configuration, address)?.provider_config_key);

  return {
    earlierThan: (change) => {
      const seen = new Set([change]);
      const earlier: Change[] = [];
      const visit = (dependency: Change): void => {
        if (seen.has(dependency)) return;
        seen.add(dependency);
        directDependencies(dependency).forEach(visit);
        earlier.push(dependency);
      };
      directDependencies(change).forEach(visit);
      return earlier;
    },
    mayShareProcess: (first, second) => {
      const keys = [providerKeyOf(first), providerKeyOf(second)];
      // Different keys mean different processes, unless a key is missing or has a module's prefix, as `site:cloudflare`
      // does. Older Terraform releases write that prefix even if the module only inherits the provider.
      return keys[0] === keys[1] || keys.some((key) => key === "" || key.includes(":"));
    },
  };
}

function dependsOn(block: Json | undefined): string[] {
  const references = valueAt(block, ["depends_on"]);
  return Array.isArray(references) ? references.map(textOf) : [];
}

/** Returns whether an address is inside the module call named `call` in the module `caller`, at any depth. */
function isInCall(address: Address, caller: readonly ModuleStep[], call: string): boolean {
  const isInCaller = formatModule(address.module.slice(0, caller.length)) === formatModule(caller);
  return isInCaller && address.module[caller.length]?.name === call;
}
