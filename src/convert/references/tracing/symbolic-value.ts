// A symbolic value says which of the provider's resources an expression holds, without the values of their attributes.
// The converter uses it to tell whether `.hostname` in `item.hostname` is an attribute of a DNS record, and so needs an
// edit. If `cloudflare_record.www` has a `for_each`, then `values(cloudflare_record.www)` is "a list of instances of
// that block": `{ kind: "collection", isMap: false, element: { kind: "instance", ... } }`.
import { EditableModule } from "../../../editable/editable-module.js";
import { EditableBlock } from "../../../editable/editable-block.js";

/** The value is undefined if the expression is not known to hold any instance, as with `"text"` or `var.ttl`. */
export type SymbolicValue = SymbolicInstance | SymbolicCollection | SymbolicObject | undefined;

/** One instance of a resource or a data source. */
export interface SymbolicInstance {
  readonly kind: "instance";
  readonly block: EditableBlock;
  /** The module that declares the block. */
  readonly module: EditableModule;
  /**
   * The HCL of the instance's key, such as `each.key` or `"a"`. It is "" if the block has no `count` or `for_each`.
   * It is undefined if no expression names the key here, as in `[for record in cloudflare_record.www : record.id]`.
   */
  readonly key: string | undefined;
  /** The attributes that hide the instance's own, such as `hostname` in `merge(INSTANCE, { hostname = "a" })`. */
  readonly mergedAttributes: readonly string[];
}

/** A list, a set or a map. */
export interface SymbolicCollection {
  readonly kind: "collection";
  /** One value that represents every element. */
  readonly element: SymbolicValue;
  readonly isMap: boolean;
  /**
   * Whether each key or index in the collection is also the key of the instance there. That is true for
   * `cloudflare_record.www` itself, and false after `concat`, for example.
   */
  readonly hasInstanceKeys: boolean;
}

/** A value whose members are reached by name, such as `{ main = cloudflare_zone.main }`, `local` or `module.dns`. */
export interface SymbolicObject {
  readonly kind: "object";
  /** Returns the member with this name. If the name is undefined, it returns any one member, or undefined. */
  readonly member: (name: string | undefined) => SymbolicValue;
}

/**
 * Returns an element of a collection, or any one member of an object. `key` is the HCL of the key that selects the
 * element, such as `each.key`, or undefined if that is not known.
 */
export function elementOf(value: SymbolicValue, key: string | undefined): SymbolicValue {
  if (value?.kind === "object") return value.member(undefined);
  if (value?.kind !== "collection") return undefined;
  const { element, hasInstanceKeys } = value;
  return element?.kind === "instance" && hasInstanceKeys ? { ...element, key } : element;
}

/** Returns a list of such elements, or undefined if the element holds no instance. */
export function listOf(element: SymbolicValue): SymbolicValue {
  return element && { kind: "collection", element, isMap: false, hasInstanceKeys: false };
}
