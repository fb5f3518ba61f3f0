import { groupBy } from "../../base/group-by.js";
import { type Json, valueAt } from "../../base/json.js";
import type { Configuration, ModuleConfig } from "../../configuration/configuration.js";
import { expandLocal } from "../../configuration/local-aliases.js";
import {
  formatAddress,
  formatModule,
  type Key,
  parseAddress,
  parseModule,
  resourceOf,
  type Step,
} from "../../state/address.js";
import type { Change, Plan, Source } from "../plan.js";
import { outermost, plannedBlock, plannedModule } from "./planned-configuration.js";

const OPAQUE: Source = { kind: "opaque" };
const MAX_HOPS = 20;
const EVERY_ID = "[*].id";

/** Where an expression stands: its module instance, and the `count` or `for_each` that it is under. */
interface Scope {
  module: readonly Step[];
  key: Key | undefined;
  block: Json | undefined;
  /** The files that the plan was made from. */
  files: Configuration | undefined;
}

/**
 * Follows an attribute to the instance whose `id` it is, through module variables, outputs and locals. A plan lists only what
 * an expression refers to, so this answers only where there is one thing that it can be.
 */
export function traceSources(configuration: Json | undefined, changes: readonly Change[]): Plan["sourceOf"] {
  const byResource = groupBy(
    changes.filter(({ action }) => action !== "delete" && action !== "forget"),
    ({ address }) => formatAddress(resourceOf(address)),
  );
  const moduleAt = (module: readonly Step[]): Json | undefined => plannedModule(configuration, module);

  const trace = (expression: Json | undefined, scope: Scope, hops: number): Source => {
    const references = outermost(expression);
    const isByKey = references.some((reference) => reference === "each.key" || reference === "count.index");
    const [reference, another] = references.filter((text) => text !== "each.key" && text !== "count.index");
    if (reference === undefined || another !== undefined || hops > MAX_HOPS) return OPAQUE;

    if (reference.startsWith("local.")) {
      const expanded = throughLocals(reference, scope);
      if (expanded === undefined) return OPAQUE;
      if (expanded.endsWith(EVERY_ID))
        return isByKey ? instanceOf(expanded.slice(0, -EVERY_ID.length), scope, true) : OPAQUE;
      return trace({ references: [expanded, ...(isByKey ? ["each.key"] : [])] }, scope, hops + 1);
    }
    if (reference === "each.value.id" || reference === "each.value") {
      const [collection, more] = outermost(valueAt(scope.block, ["for_each_expression"]));
      const expanded = collection && !more ? throughLocals(collection, scope) : undefined;
      const ending = reference === "each.value" ? EVERY_ID : "";
      if (!expanded?.endsWith(ending)) return OPAQUE;
      return instanceOf(expanded.slice(0, expanded.length - ending.length), scope, true);
    }
    const [, variable] = /^var\.([\w-]+)$/.exec(reference) ?? [];
    const call = scope.module.at(-1);
    if (variable && call && !isByKey) {
      const module = scope.module.slice(0, -1);
      const block = valueAt(moduleAt(module), ["module_calls", call.name]);
      return trace(valueAt(block, ["expressions", variable]), { ...scope, module, key: call.key, block }, hops + 1);
    }
    const [, callee = "", output = ""] = /^(module\..+)\.([\w-]+)$/.exec(reference) ?? [];
    const [child] = parseModule(callee) ?? [];
    if (child) {
      const module = [...scope.module, child];
      return trace(
        valueAt(moduleAt(module), ["outputs", output, "expression"]),
        { ...scope, module, key: undefined, block: undefined },
        hops + 1,
      );
    }
    if (reference.endsWith(".id")) return instanceOf(reference.slice(0, -".id".length), scope, false);
    return isByKey ? instanceOf(reference, scope, true) : OPAQUE;
  };

  const instanceOf = (reference: string, scope: Scope, byKey: boolean): Source => {
    const relative = parseAddress(reference);
    if (relative?.mode !== "managed") return OPAQUE;
    const key = byKey ? scope.key : relative.key;
    const instances = byResource.get(formatAddress(resourceOf({ ...relative, module: scope.module }))) ?? [];
    const instance = instances.find(({ address }) => address.key === key);
    return instance ? { kind: "id-of", label: instance.label } : OPAQUE;
  };

  return ({ address }, pattern, given) => {
    const block = plannedBlock(configuration, address);
    if (!block) return OPAQUE;
    const expression = valueAt(block, ["expressions", pattern.split(".")[0] ?? ""]);
    if (expression === undefined) return { kind: "unset" };
    // Files that do not declare the resource are some other configuration's.
    const declared = filesOf(address.module, given)?.resources ?? [];
    const files = declared.some(({ type, name }) => type === address.type && name === address.name) ? given : undefined;
    const source = trace(expression, { module: address.module, key: address.key, block, files }, 0);
    const references = outermost(expression);
    return source.kind === "opaque" && references.length > 0 ? { kind: "expression", references } : source;
  };
}

function filesOf(module: readonly Step[], files: Configuration | undefined): ModuleConfig | undefined {
  return files?.modules.get(formatModule(module.map(({ name }) => ({ name }))));
}

/** What a reference comes to once it names no local value. */
function throughLocals(reference: string, { module, files }: Scope): string | undefined {
  const aliases = filesOf(module, files)?.aliases ?? new Map<string, string>();
  let current: string | undefined = reference;
  for (let hops = 0; current?.startsWith("local."); hops++) {
    current = hops < MAX_HOPS ? expandLocal(current, aliases) : undefined;
  }
  return current;
}
