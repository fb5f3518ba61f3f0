import type { Conversions } from "../convert/conversions.js";
import type { EditableConfiguration } from "../editable/editable-configuration.js";
import type { Remarks } from "../editable/remarks.js";
import type { Environments } from "../fix-inputs/environments.js";
import type { TargetProvider } from "../fix-inputs/target-provider.js";
import type { FindOldBlock } from "./old-configuration/previous-configuration.js";

/** What `keepLiveValues` is given. */
export interface KeepLiveInputs {
  /** The modules, in memory, after the converter has given them the target provider's syntax. */
  readonly configuration: EditableConfiguration;
  readonly target: TargetProvider;
  /** The states and plans, which show the live values. */
  readonly environments: Environments;
  /** What the converter did in this run. These passes only read it. */
  readonly conversions: Pick<Conversions, "all" | "forOldAddress" | "forNewBlock" | "readOldBlock">;
}

/** Everything that a function of this folder can ask for. Each file picks the fields that it uses. */
export interface KeepLiveContext extends KeepLiveInputs {
  /** Finds a block as it was before an earlier conversion, for example in git's history. */
  readonly findOldBlock: FindOldBlock;
  /** The todos and notes of the pass that is running. */
  readonly remarks: Remarks;
}
