// The inputs of the passes of `tfmend fix` that are in this folder, such as the pass that adds `moved` blocks.
import type { AnalysisInputs } from "../analysis/analysis.js";
import type { Conversions } from "../convert/conversions.js";
import type { EditableConfiguration } from "../editable/editable-configuration.js";
import type { BlockTodo, Remarks } from "../editable/remarks.js";
import type { Environments } from "../fix-inputs/environments.js";
import type { TargetProvider } from "../fix-inputs/target-provider.js";

/** Everything that a function of this folder can ask for. Each file picks the fields that it uses. */
export interface FixContext {
  /** The `.tf` files in memory, with the edits so far. */
  readonly configuration: EditableConfiguration;
  /** The provider release that the configuration is going to, with its schemas and playbooks. */
  readonly target: TargetProvider;
  /** The states and Terraform plans of all environments. */
  readonly environments: Environments;
  /** What is needed to analyse the states again, against the edited configuration. */
  readonly analysisInputs: AnalysisInputs;
  /** What `convertConfiguration` did in this run. */
  readonly conversions: Pick<Conversions, "all">;
  /** The todos of the earlier passes, so that a block is not reported twice. */
  readonly earlierTodos: readonly BlockTodo[];
  /** The todos and notes of the pass that is running. */
  readonly remarks: Remarks;
}
