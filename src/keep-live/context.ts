// The inputs of the passes in this folder. `tfmend fix` runs those passes after the converter, to write the values that
// an apply would otherwise change, such as `session_duration = "12h"`.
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
  /** The provider release that the configuration is going to, with its schemas and playbooks. */
  readonly target: TargetProvider;
  /** The states and plans, which show the live values. */
  readonly environments: Environments;
  /** Which blocks the converter has converted or deleted in this run. The passes do not add to this record. */
  readonly conversions: Pick<Conversions, "all" | "forOldAddress" | "forNewBlock" | "readOldBlock">;
}

/** Everything that a function of this folder can ask for. Each file picks the fields that it uses. */
export interface KeepLiveContext extends KeepLiveInputs {
  /** Finds a block as it was before an earlier conversion, for example in git's history. */
  readonly findOldBlock: FindOldBlock;
  /** The todos and notes of the pass that is running. */
  readonly remarks: Remarks;
}
