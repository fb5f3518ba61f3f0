// A Terraform plan shows some values only as "known after apply". To look up a record whose `zone_id` is such a value,
// tfmend must know which zone that will be. This file finds the instance whose `id` an attribute is set to, by
// following the reference through module variables, outputs and local values. For example, `zone_id = var.zone_id` in a
// module whose call sets `zone_id = cloudflare_zone.main.id` is traced to `cloudflare_zone.main`.
import { groupBy } from "../../base/group-by.js";
import { type Json, valueAt } from "../../base/json.js";
import type { Configuration, ModuleConfig } from "../../configuration/configuration.js";
import { expandLocal } from "../../configuration/local-aliases.js";
import {
  formatAddress,
  formatModule,
  type InstanceKey,
  type ModuleStep,
  parseAddress,
  parseModule,
  resourceAddressOf,
} from "../../state/address.js";
import type { AttributeSource, Change, Plan } from "../plan.js";
import { longestReferences, plannedBlock, plannedModule } from "./planned-configuration.js";

/** The result of a trace that has failed. */
const OPAQUE: AttributeSource = { kind: "opaque" };
/** A trace gives up after following this many variables, outputs and local values. */
const MAX_DEPTH = 20;
/**
 * An alias is a local value that is only a reference. The alias `{ for key, item in a.b : key => item.id }` is recorded
 * as `a.b[*].id`, which here means the IDs of all instances, each under its instance key.
 */
const ALL_IDS_SUFFIX = "[*].id";

/** Where an expression is evaluated. */
interface Scope {
  /** The module instance that contains the expression. */
  module: readonly ModuleStep[];
  /** The value of `each.key` or `count.index` there. */
  key: InstanceKey | undefined;
  /** The `resource` or `module` block that contains the expression, as the plan has it. An output has none. */
  block: Json | undefined;
  /** The .tf files that the plan was made from, if they were read. Only they have the local values. */
  files: Configuration | undefined;
}

/**
 * Returns the `sourceOf` function of a plan. `configuration` is the section of that name in the plan's JSON.
 *
 * A plan lists what an expression refers to, but not the expression itself. So a trace succeeds only if each expression
 * on the way has exactly one reference, apart from `each.key` and `count.index`.
 */
export function traceSources(configuration: Json | undefined, changes: readonly Change[]): Plan["sourceOf"] {
  const tracer = new ReferenceTracer(configuration, changes);
  return ({ address }, attribute, files) => {
    const block = plannedBlock(configuration, address);
    if (!block) return OPAQUE;
    // For a nested attribute such as `account.id`, the references are listed under `account`.
    const expression = valueAt(block, ["expressions", attribute.split(".")[0] ?? ""]);
    if (expression === undefined) return { kind: "unset" };
    // If the files do not declare this resource, they belong to some other configuration, and are not used.
    const resources = moduleInFiles(address.module, files)?.resources ?? [];
    const isDeclared = resources.some(({ type, name }) => type === address.type && name === address.name);
    const scope = { module: address.module, key: address.key, block, files: isDeclared ? files : undefined };
    const source = tracer.trace(expression, scope, 0);
    const references = longestReferences(expression);
    return source.kind === "opaque" && references.length > 0 ? { kind: "expression", references } : source;
  };
}

class ReferenceTracer {
  /** The changes to the instances that exist after the apply, by the address of their resource. */
  private readonly changesByResource: ReadonlyMap<string, readonly Change[]>;

  constructor(
    private readonly configuration: Json | undefined,
    changes: readonly Change[],
  ) {
    const remaining = changes.filter(({ action }) => action !== "delete" && action !== "forget");
    this.changesByResource = groupBy(remaining, ({ address }) => formatAddress(resourceAddressOf(address)));
  }

  /** Returns the instance whose `id` an expression is. `depth` counts the references that have been followed so far. */
  trace(expression: Json | undefined, scope: Scope, depth: number): AttributeSource {
    const references = longestReferences(expression);
    // With `a.b[each.key].id`, the plan lists only `a.b` and `each.key`.
    const usesKey = references.some(isKeyReference);
    const [reference, secondReference] = references.filter((text) => !isKeyReference(text));
    if (reference === undefined || secondReference !== undefined || depth > MAX_DEPTH) return OPAQUE;

    if (reference.startsWith("local.")) return this.traceLocal(reference, usesKey, scope, depth);
    if (reference === "each.value.id" || reference === "each.value") return this.traceEachValue(reference, scope);

    const [, variable] = /^var\.([\w-]+)$/.exec(reference) ?? [];
    const call = scope.module.at(-1);
    if (variable && call && !usesKey) return this.traceVariable(variable, call, scope, depth);

    const [, childAddress = "", output = ""] = /^(module\..+)\.([\w-]+)$/.exec(reference) ?? [];
    const [child] = parseModule(childAddress) ?? [];
    if (child) return this.traceOutput(output, child, scope, depth);

    // What is left is a resource: `a.b.id` or `a.b[0].id` as written, or the `a.b` of `a.b[each.key].id`.
    if (reference.endsWith(".id")) return this.idOfInstance(reference.slice(0, -".id".length), scope, false);
    return usesKey ? this.idOfInstance(reference, scope, true) : OPAQUE;
  }

  /** Traces `local.NAME` to the reference that the local value is an alias for. */
  private traceLocal(reference: string, usesKey: boolean, scope: Scope, depth: number): AttributeSource {
    const expanded = expandLocals(reference, scope);
    if (expanded === undefined) return OPAQUE;
    if (expanded.endsWith(ALL_IDS_SUFFIX))
      return usesKey ? this.idOfInstance(expanded.slice(0, -ALL_IDS_SUFFIX.length), scope, true) : OPAQUE;
    const references = usesKey ? [expanded, "each.key"] : [expanded];
    return this.trace({ references }, scope, depth + 1);
  }

  /**
   * Traces `each.value.id` if `for_each` is a resource, and `each.value` if `for_each` is a map of a resource's IDs.
   */
  private traceEachValue(reference: string, scope: Scope): AttributeSource {
    const [collection, secondReference] = longestReferences(valueAt(scope.block, ["for_each_expression"]));
    const expanded = collection && !secondReference ? expandLocals(collection, scope) : undefined;
    const suffix = reference === "each.value" ? ALL_IDS_SUFFIX : "";
    if (!expanded?.endsWith(suffix)) return OPAQUE;
    return this.idOfInstance(expanded.slice(0, expanded.length - suffix.length), scope, true);
  }

  /** Traces `var.NAME` to the argument of that name in the `module` block that calls this module. */
  private traceVariable(name: string, call: ModuleStep, scope: Scope, depth: number): AttributeSource {
    const caller = scope.module.slice(0, -1);
    const block = valueAt(plannedModule(this.configuration, caller), ["module_calls", call.name]);
    const expression = valueAt(block, ["expressions", name]);
    return this.trace(expression, { ...scope, module: caller, key: call.key, block }, depth + 1);
  }

  /** Traces `module.CALL.NAME` to the output of that name in the called module. */
  private traceOutput(name: string, call: ModuleStep, scope: Scope, depth: number): AttributeSource {
    const module = [...scope.module, call];
    const expression = valueAt(plannedModule(this.configuration, module), ["outputs", name, "expression"]);
    return this.trace(expression, { ...scope, module, key: undefined, block: undefined }, depth + 1);
  }

  /**
   * Returns the source for the `id` of the instance that a reference such as `a.b[0]` names. With `usesScopeKey`, the
   * instance is the one whose key is the scope's `each.key` or `count.index`.
   */
  private idOfInstance(reference: string, scope: Scope, usesScopeKey: boolean): AttributeSource {
    const relativeAddress = parseAddress(reference);
    if (relativeAddress?.mode !== "managed") return OPAQUE;
    const key = usesScopeKey ? scope.key : relativeAddress.key;
    const resource = formatAddress(resourceAddressOf({ ...relativeAddress, module: scope.module }));
    const change = this.changesByResource.get(resource)?.find(({ address }) => address.key === key);
    return change ? { kind: "id-of", label: change.label } : OPAQUE;
  }
}

function isKeyReference(reference: string): boolean {
  return reference === "each.key" || reference === "count.index";
}

function moduleInFiles(module: readonly ModuleStep[], files: Configuration | undefined): ModuleConfig | undefined {
  return files?.modules.get(formatModule(module.map(({ name }) => ({ name }))));
}

/**
 * Replaces local values in a reference until it no longer starts with `local.`. Returns undefined if one of the local
 * values is not an alias.
 */
function expandLocals(reference: string, { module, files }: Scope): string | undefined {
  const aliases = moduleInFiles(module, files)?.aliases ?? new Map<string, string>();
  let current: string | undefined = reference;
  for (let depth = 0; current?.startsWith("local."); depth++) {
    current = depth < MAX_DEPTH ? expandLocal(current, aliases) : undefined;
  }
  return current;
}
