import { EditableModule } from "../../editable/editable-configuration.js";
import { EditableBlock } from "../../editable/editable-file.js";
import type { Hop } from "../../hcl/construct.js";
import type { Span } from "../../hcl/tree.js";

/** One instance of a resource or a data source. */
export interface Traced {
  readonly kind: "instance";
  readonly block: EditableBlock;
  readonly module: EditableModule;
  /** The source of its key, or "" where it has none. Undefined where its key has no name in this place. */
  readonly key: string | undefined;
  /** The attributes that a `merge` has put over its own. */
  readonly provided: readonly string[];
}

/** What an expression is known to hold. Undefined where it holds none of the provider's objects. */
export type Flow =
  | Traced
  /** `keepsKeys` says that its keys are those of the instances in it. */
  | { readonly kind: "collection"; readonly of: Flow; readonly isMap: boolean; readonly keepsKeys: boolean }
  | { readonly kind: "object"; readonly member: (name: string | undefined) => Flow }
  | undefined;

/** A reference to an attribute of an instance. */
export interface Use {
  readonly instance: Traced;
  /** The instance as it is written there. After a splat, that starts with the collection. */
  readonly self: Span;
  readonly splat: Hop | undefined;
  /** The attribute, and whatever follows it. */
  readonly steps: readonly [Hop, ...Hop[]];
}

export interface Scope {
  readonly module: EditableModule;
  /** The block, whose `for_each` gives `each` its meaning. */
  readonly block: EditableBlock;
  readonly bound: ReadonlyMap<string, Flow>;
}

/** A member of a collection, or any member of an object. */
export function elementOf(flow: Flow, key: string | undefined): Flow {
  if (flow?.kind === "object") return flow.member(undefined);
  if (flow?.kind !== "collection") return undefined;
  return flow.of?.kind === "instance" && flow.keepsKeys ? { ...flow.of, key } : flow.of;
}

export function bind(scope: Scope, name: string, flow: Flow): Scope {
  return { ...scope, bound: new Map([...scope.bound, [name, flow]]) };
}

export function flowList(of: Flow): Flow {
  return of && { kind: "collection", of, isMap: false, keepsKeys: false };
}

export function innermost(flow: Flow): Flow {
  return flow?.kind === "collection" && !flow.isMap ? innermost(flow.of) : flow;
}
