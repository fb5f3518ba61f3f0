// The inputs that the files of `src/convert` share. That folder is the converter: the first pass of `tfmend fix`, which
// rewrites a configuration for the target provider, such as `cloudflare_record` (v4) to `cloudflare_dns_record` (v5).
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
  /** The provider release that the upgrade goes to, with its schemas and the playbook (the YAML conversion rules). */
  readonly target: TargetProvider;
  /** The states, for what the configuration does not show, such as which application a policy belongs to. */
  readonly environments: Environments;
  /**
   * The value of `--strategy`. With `least`, a `moved` block takes a state entry to its new type. With the other
   * strategies the repair of the state does that, so a change of type alone needs no `moved` block.
   */
  readonly strategy: Strategy;
}

/** Everything that a function of the converter can ask for. Each file picks the fields that it uses. */
export interface ConvertContext extends ConvertInputs {
  /** What has become of each block so far. */
  readonly conversions: Conversions;
  /** The todos (edits left to the user) and the notes of the pass that is running. */
  readonly remarks: Remarks;
}
