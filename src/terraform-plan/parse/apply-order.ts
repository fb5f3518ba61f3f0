import { isObject, type Json, textOf, valueAt } from "../../base/json.js";
import { type Address, formatAddress, formatModule, parseAddress, resourceOf, type Step } from "../../state/address.js";
import type { ApplyOrder, Change } from "../plan.js";
import { outermost, plannedBlock, plannedModule } from "./planned-configuration.js";

/** A resource or one of its instances, at the start of a reference. */
const RESOURCE = /^[\w-]+\.[\w-]+(?:\[(?:\d+|"(?:[^"\\]|\\.)*")\])?/;

/**
 * The order that direct references and `depends_on` give. A plan leaves out local values, so an order that goes through
 * one is missed. That errs on the safe side for whoever asks what can happen.
 */
export function applyOrder(configuration: Json | undefined, changes: readonly Change[]): ApplyOrder {
  const applied = changes.filter(({ action }) => action === "update" || action === "create");

  const named = (reference: string, module: readonly Step[]): Change[] => {
    const [, call] = /^module\.([\w-]+)$/.exec(reference) ?? [];
    if (call !== undefined) return applied.filter(({ address }) => isInCall(address, module, call));
    const resource = parseAddress(RESOURCE.exec(reference)?.[0] ?? "");
    const label = resource && formatAddress({ ...resource, module });
    return applied.filter(
      ({ address }) => label === formatAddress(address) || label === formatAddress(resourceOf(address)),
    );
  };

  const directlyBefore = ({ address }: Change): Change[] => {
    const block = plannedBlock(configuration, address);
    const expressions = Object.values(isObject(block?.expressions) ? block.expressions : {});
    // A reference to a module waits only for the outputs, which need not wait for its resources.
    const references = expressions.flatMap(outermost).filter((reference) => !reference.startsWith("module."));
    const own = [...references, ...dependsOn(block)].flatMap((reference) => named(reference, address.module));
    const inherited = address.module.flatMap(({ name }, depth) => {
      const caller = address.module.slice(0, depth);
      const call = valueAt(plannedModule(configuration, caller), ["module_calls", name]);
      return dependsOn(call).flatMap((reference) => named(reference, caller));
    });
    return [...own, ...inherited];
  };

  const providerOf = ({ address }: Change): string => textOf(plannedBlock(configuration, address)?.provider_config_key);

  return {
    earlierThan: (change) => {
      const [seen, earlier] = [new Set([change]), new Array<Change>()];
      const visit = (one: Change): void => {
        if (seen.has(one)) return;
        seen.add(one);
        directlyBefore(one).forEach(visit);
        earlier.push(one);
      };
      directlyBefore(change).forEach(visit);
      return earlier;
    },
    mayShareProcess: (one, other) => {
      const keys = [providerOf(one), providerOf(other)];
      // Older releases give a module's key, such as `site:cloudflare`, even where it only inherits the provider.
      return keys[0] === keys[1] || keys.some((key) => key === "" || key.includes(":"));
    },
  };
}

function dependsOn(block: Json | undefined): string[] {
  const listed = valueAt(block, ["depends_on"]);
  return Array.isArray(listed) ? listed.map(textOf) : [];
}

function isInCall(address: Address, caller: readonly Step[], call: string): boolean {
  const isBelow = formatModule(address.module.slice(0, caller.length)) === formatModule(caller);
  return isBelow && address.module[caller.length]?.name === call;
}
