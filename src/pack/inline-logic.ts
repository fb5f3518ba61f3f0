import type { JsonObject, Path } from "../base/json.js";
import type { Body, NestedBlock, RewriteContext } from "../block-model/body.js";

/** How the block of a resource that has no successor becomes a part of its parent's. */
export interface ChildLogic {
  /** What one item is called. */
  readonly noun: string;
  /** The argument by which a child's block names its parent. */
  readonly link: string;
  /** The types that a parent has in the new release. */
  readonly parentTypes: readonly string[];
  /** Equal for the stored attributes of a child and of its parent. */
  keyOfChild(attributes: JsonObject): string;
  keyOfParent(attributes: JsonObject): string;
  /**
   * Where a child can name a block of this type and body by other means than its ID: each argument of the child's that must
   * equal one of that block's.
   */
  sharedWith(type: string, parent: Body, child: Body): Readonly<Record<string, string>> | undefined;
  /** The block to declare where a child without a link has none to belong to. It is the old release's. */
  readonly defaultParent?: { readonly type: string; readonly name: string; readonly lines: readonly string[] };
  /** What the child's block adds to the parent's. */
  convert(child: Body, context: RewriteContext): NestedBlock[];
}

export interface Secret {
  readonly name: string;
  /** Undefined where it has none. */
  readonly value: string | undefined;
}

/** The same for a resource that holds one secret, and whose entry needs a decision. */
export interface JoinLogic extends ChildLogic {
  /** The parent's list that holds the secrets. */
  readonly attribute: string;
  secretOf(child: JsonObject): Secret;
  /** Those of a parent of the new release, each with the path of its value. */
  secretsIn(parent: JsonObject): (Secret & { readonly path: Path })[];
  /** Whether a write of the parent keeps the live secrets that it does not list. */
  keepsOthers(parent: JsonObject): boolean;
}

/** The same for a resource whose entries in a state are compared with their parent's plan. */
export interface InlineLogic extends ChildLogic {
  /** The attributes of a parent that can hold the items. */
  readonly attributes: readonly string[];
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
