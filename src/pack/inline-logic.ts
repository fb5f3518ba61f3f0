// Some resources of the old provider are only items of another resource in the target provider. For example, a v4
// `cloudflare_split_tunnel` (the child) is the `include` list of a v5 device profile (the parent). `fix` moves the
// child's block into the parent's, and `verify` checks that the parent's Terraform plan has lost no item.
//
// A provider's pack describes each such pair with "logic": an object with one of the interfaces below, which a playbook
// names under `removed.inline` or `removed.joins`, as in `inline: split-tunnel`.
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
  /** Returns the key of the parent that a child's state entry belongs to, such as a policy's `application_id`. */
  keyOfChild(attributes: JsonObject): string;
  /**
   * Returns the key of a parent's state entry, such as an application's `id`. It equals its children's `keyOfChild`.
   */
  keyOfParent(attributes: JsonObject): string;
  /**
   * Covers a child block that names its parent by something other than an ID. Returns the arguments that must be equal
   * in the two old blocks: `{ script_name: "name" }` means the child's `script_name` and the parent's `name`. Returns
   * undefined if this parent cannot be named that way.
   */
  argumentsToMatch(parentType: string, parent: Body, child: Body): Readonly<Record<string, string>> | undefined;
  /**
   * The block to declare if a child does not set `linkArgument` and the module has no parent for the child, such as the
   * account's default device profile. The block is written for the old provider, and is then converted like any other.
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

/**
 * The logic under `removed.joins`, for a child that holds one secret. For example, a `cloudflare_worker_secret` becomes
 * an item of its script's `bindings`. The child's state entry needs a decision from the user.
 */
export interface JoinLogic extends ChildLogic {
  /** The parent's list that holds the secrets, such as `bindings`. */
  readonly attribute: string;
  /** Returns the secret in a child's state entry. */
  secretOf(child: JsonObject): Secret;
  /** Returns the secrets in a parent's attributes, which are in the target provider's form. */
  secretsIn(parent: JsonObject): SecretInParent[];
  /** Returns whether an update of the parent keeps the live secrets that the parent's attributes do not list. */
  keepsUnlistedSecrets(parent: JsonObject): boolean;
}

/**
 * The logic under `removed.inline`. It converts the child's state entry as well as its block, so that `verify` can
 * compare the resulting items with those in the parent's Terraform plan.
 */
export interface InlineLogic extends ChildLogic {
  /** The parent's attributes that can hold the items, such as `include` and `exclude`. */
  readonly attributes: readonly string[];
  /** Converts a child's state entry to items of the parent, and names the attribute that they go into. */
  toParentItems(attributes: JsonObject): { attribute: string; items: JsonObject[] };
  /** The items that a parent lists without any child, such as the reusable policies of an Access application. */
  readonly listedByParent?: { readonly attribute: string; items(parent: JsonObject): JsonObject[] };
  /** Returns the attributes that are set in a child's state entry, but that an item of the parent has no place for. */
  unsupportedAttributes?(attributes: JsonObject): string[];
  /**
   * Returns whether a planned item represents the same thing as an item from the state, such as a policy of the same
   * name, even if the content differs. `childId` is the `id` of the state entry that `item` comes from.
   */
  isSameItem(planned: JsonObject, item: JsonObject, childId: unknown): boolean;
  /** Returns whether a planned item has other content than the same item in the state. */
  hasOtherContent?(planned: JsonObject, item: JsonObject): boolean;
  /** Returns what messages call this item, such as its name or its address. */
  describe(item: JsonObject): string;
}
