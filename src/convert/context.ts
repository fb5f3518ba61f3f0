import type { Strategy } from "../analysis/analysis.js";
import type { EditableConfiguration } from "../editable/editable-configuration.js";
import type { Remarks } from "../editable/remarks.js";
import type { Environments } from "../fix-inputs/environments.js";
import type { TargetProvider } from "../fix-inputs/target-provider.js";
import type { Conversions } from "./conversions.js";

/** What the converter is given. */
export interface ConvertInputs {
  /** The modules, in memory. The converter edits their blocks there, and writes no file. */
  readonly configuration: EditableConfiguration;
  /** The schemas and the playbook. */
  readonly target: TargetProvider;
  /** The states, for what the configuration does not show, such as which application a policy belongs to. */
  readonly environments: Environments;
  /** The value of `--strategy`. Only `least` wants `moved` blocks between types. */
  readonly strategy: Strategy;
}

/** Everything that a function of the converter can ask for. Each file picks the fields that it uses. */
export interface ConvertContext extends ConvertInputs {
  /** What has become of each block so far. */
  readonly conversions: Conversions;
  /** The todos and notes of the pass that is running. */
  readonly remarks: Remarks;
}
