// A child is a v4 resource that is only an item of another resource in v5, and that other resource is its parent. For
// example, a `cloudflare_access_policy` with an `application_id` becomes an item of that application's `policies`.
import type { EditableBlock } from "../../editable/editable-block.js";
import type { BlockInstance } from "../../fix-inputs/block-instance.js";
import type { InlineLogic } from "../../pack/inline-logic.js";
import type { InlinedChild } from "../../playbook/inlined-children.js";

/** The argument of a parent's block that lists its children, such as an application's `policies`. */
export interface ChildList {
  /** The parent's block. If an override file sets the argument, this is the block in that file. */
  readonly block: EditableBlock;
  readonly attribute: string;
  /** The provider's functions for this kind of child, which say for example whether two items are the same policy. */
  readonly logic: InlineLogic;
}

/** One instance of the parent's block, with the children that belong in its list. */
export interface ParentWithChildren {
  readonly blockInstance: BlockInstance;
  readonly children: readonly InlinedChild[];
}
