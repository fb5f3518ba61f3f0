import type { EditableBlock } from "../../editable/editable-block.js";
import type { BlockInstance } from "../../fix-inputs/block-instance.js";
import type { InlineLogic } from "../../pack/inline-logic.js";
import type { InlinedChild } from "../../playbook/inlined-children.js";

/** The argument of a parent's block that lists its children, such as an application's `policies`. */
export interface ChildList {
  readonly block: EditableBlock;
  readonly attribute: string;
  /** The pack's logic for this kind of child. */
  readonly logic: InlineLogic;
}

/** One instance of the parent's block, with the children that belong in its list. */
export interface ParentWithChildren {
  readonly blockInstance: BlockInstance;
  readonly children: readonly InlinedChild[];
}
