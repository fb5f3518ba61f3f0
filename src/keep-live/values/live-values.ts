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
  /** The instances whose live value the block must be made to say. A value of null means "leave the argument out". */
  readonly values: readonly [InstanceValue, ...InstanceValue[]];
  /** The instances for which the block is right as it is. An edit must not change what they get. */
  readonly alreadyRight: readonly BlockInstance[];
  /** The instances whose live value is not known: they have no plan, and their states differ from the others'. */
  readonly undetermined: readonly BlockInstance[];
  /** The user chose "Keep the live value", so a constant may replace an expression. */
  readonly isChosenByUser?: boolean;
}

/** The HCL that gives one instance its live value. */
export interface InstanceTerm {
  readonly blockInstance: BlockInstance;
  readonly term: Term;
}
