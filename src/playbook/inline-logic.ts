import type { JsonObject } from "../base/json.js";
import type { Body, Nested, Surroundings } from "./body.js";

/** How the block of a resource that has no successor becomes a part of its parent's. */
export interface ChildLogic {
  /** What one item is called. */
  readonly noun: string;
  /** The argument by which a child's block names its parent. */
  readonly link: string;
  /** Whether a child that does not refer to its parent belongs to a block, which has this type and these arguments. */
  belongsTo?(type: string, parent: Body, child: Body): boolean;
  /** The block to declare where a child without a link has none to belong to. It is the old release's. */
  readonly defaultParent?: { readonly type: string; readonly name: string; readonly lines: readonly string[] };
  /** What the child's block adds to the parent's. */
  convert(child: Body, surroundings: Surroundings): Nested[];
}

/** The same for a resource whose entries in a state are compared with their parent's plan. */
export interface InlineLogic extends ChildLogic {
  readonly parentTypes: readonly string[];
  /** The attributes of a parent that can hold the items. */
  readonly attributes: readonly string[];
  /** Equal for a child and its parent. */
  keyOfChild(attributes: JsonObject): string;
  keyOfParent(attributes: JsonObject): string;
  /** The parent's attribute, and the items that this child adds to it. */
  rewrite(attributes: JsonObject): { attribute: string; items: JsonObject[] };
  /** The items that a parent can list by itself, as well as through its children. */
  readonly own?: { readonly attribute: string; items(parent: JsonObject): JsonObject[] };
  /** The attributes that are set, and that the inline form has no place for. */
  cannotSay?(attributes: JsonObject): string[];
  /** Whether an item in a plan is the one that was there. `id` is the child's. */
  isSame(planned: JsonObject, item: JsonObject, id: unknown): boolean;
  /** Whether the same item has other content in the plan. */
  differs?(planned: JsonObject, item: JsonObject): boolean;
  describe(item: JsonObject): string;
}
