// The live values that `tfmend fix` is about to write into one block. For example, a block has `ttl = 1`, and the live
// `ttl` is 300 for its instance "a" and 1 for "b". Then `values` has "a" with 300, and `alreadyRight` has "b".
import type { Json, Path } from "../../base/json.js";
import type { Term } from "../../editable/term.js";
import type { BlockInstance } from "../../fix-inputs/block-instance.js";

/** The live value of one instance of a block. */
export interface InstanceValue {
  readonly blockInstance: BlockInstance;
  readonly value: Json;
}

/** What the instances of one block must have at one path, so that an apply leaves their live objects as they are. */
export interface LiveValuesAtPath {
  /** For example, `["rule_settings", "block_reason"]`. */
  readonly path: Path;
  /** The instances for which the block must produce the live value. A null value means "leave the argument out". */
  readonly values: readonly [InstanceValue, ...InstanceValue[]];
  /** The instances for which the block is right as it is. An edit must not change what they get. */
  readonly alreadyRight: readonly BlockInstance[];
  /** The instances whose live value is not known: they have no plan, and it cannot be inferred from their states. */
  readonly undetermined: readonly BlockInstance[];
  /** True if tfmend.yaml lists the change under `keepLive`. A constant may then replace an expression. */
  readonly isChosenByUser?: boolean;
}

/** The HCL that gives one instance its live value. */
export interface InstanceTerm {
  readonly blockInstance: BlockInstance;
  readonly term: Term;
}
