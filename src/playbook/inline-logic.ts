import type { JsonObject } from "../base/json.js";
import type { Body, Nested, Surroundings } from "./body.js";

/** How a resource that has no successor is written inside its parent. */
export interface InlineLogic {
  /** What one item is called. */
  readonly noun: string;
  readonly parentTypes: readonly string[];
  /** The attributes of a parent that can hold the items. */
  readonly attributes: readonly string[];
  /** Equal for a child and its parent. */
  keyOfChild(attributes: JsonObject): string;
  keyOfParent(attributes: JsonObject): string;
  /** The parent's attribute, and the items that this child adds to it. */
  rewrite(attributes: JsonObject): { attribute: string; items: JsonObject[] };
  /** The argument by which a child's block names its parent. */
  readonly link: string;
  /** Whether a block without that argument belongs to a parent block, which has these arguments. */
  isDefaultParent?(type: string, parent: Body, child: Body): boolean;
  /** As `rewrite`, for the child's block: what it adds to the parent's. */
  convert(child: Body, surroundings: Surroundings): Nested[];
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
