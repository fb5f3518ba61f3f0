// Some resources of the old provider are only items of another resource in the target provider. For example, a v4
// `cloudflare_split_tunnel` (the child) is the `include` list of a v5 device profile (the parent). A pack describes
// each such pair with one of these interfaces, and a playbook names it under `removed.inline` or `removed.joins`.
import type { JsonObject, Path } from "../base/json.js";
import type { Body, NestedBlock, RewriteContext } from "../block-model/body.js";

/** How to find a child's parent, and how to move the child's block into the parent's. */
export interface ChildLogic {
  /** What messages call one item, such as "split tunnel route". */
  readonly noun: string;
  /** The argument by which a child's block names its parent, such as `policy_id`. */
  readonly linkArgument: string;
  /** The types that a parent can have in the target provider. */
  readonly parentTypes: readonly string[];
  /** Returns a key from a child's state entry. It equals `keyOfParent` for the state entry of its parent. */
  keyOfChild(attributes: JsonObject): string;
  keyOfParent(attributes: JsonObject): string;
  /**
   * Covers children that name their parent by something other than its ID. Returns the child's arguments that must
   * equal the parent's, such as `{ script_name: "name" }`, or undefined if this parent cannot be named that way.
   */
  argumentsToMatch(parentType: string, parent: Body, child: Body): Readonly<Record<string, string>> | undefined;
  /**
   * The block to declare if a child has no link argument and the module has no parent for it, such as the account's
   * default device profile. It is written for the old provider, and is then converted like any other block.
   */
  readonly defaultParent?: { readonly type: string; readonly name: string; readonly lines: readonly string[] };
  /** Returns the nested blocks that a child's block adds to its parent's block. */
  convert(child: Body, context: RewriteContext): NestedBlock[];
}

export interface Secret {
  readonly name: string;
  /** Undefined if the value is missing or empty. */
  readonly value: string | undefined;
}

export interface SecretInParent extends Secret {
  /** The path of the value in the parent's attributes, such as `["bindings", 0, "text"]`. */
  readonly path: Path;
}

/** The logic for a child that holds one secret. The child's state entry needs a decision from the user. */
export interface JoinLogic extends ChildLogic {
  /** The parent's list that holds the secrets, such as `bindings`. */
  readonly attribute: string;
  /** Returns the secret in a child's state entry. */
  secretOf(child: JsonObject): Secret;
  /** Returns the secrets in a parent's attributes, which are in the target provider's form. */
  secretsIn(parent: JsonObject): SecretInParent[];
  /** Returns whether an update of the parent keeps the live secrets that it does not list. */
  keepsUnlistedSecrets(parent: JsonObject): boolean;
}

/** The logic for a child whose state entries `verify` compares with the items in the parent's Terraform plan. */
export interface InlineLogic extends ChildLogic {
  /** The parent's attributes that can hold the items, such as `include` and `exclude`. */
  readonly attributes: readonly string[];
  /** Converts a child's state entry to items of the parent, and names the attribute that they go into. */
  toParentItems(attributes: JsonObject): { attribute: string; items: JsonObject[] };
  /** The items that a parent lists without any child, such as the reusable policies of an Access application. */
  readonly listedByParent?: { readonly attribute: string; items(parent: JsonObject): JsonObject[] };
  /** Returns the attributes that are set in a child's state entry, but that an item of the parent has no place for. */
  unsupportedAttributes?(attributes: JsonObject): string[];
  /** Returns whether a planned item represents the same thing as an item from the state, whatever its content. */
  isSameItem(planned: JsonObject, item: JsonObject, childId: unknown): boolean;
  /** Returns whether a planned item has other content than the same item in the state. */
  hasOtherContent?(planned: JsonObject, item: JsonObject): boolean;
  /** Returns what messages call this item, such as its name or its address. */
  describe(item: JsonObject): string;
}
