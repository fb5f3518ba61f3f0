import type { AnalysisInputs } from "../analysis/analysis.js";
import type { InstanceCase } from "../rules/case.js";
import type { Acceptance, Answers } from "../settings/settings.js";
import type { State } from "../state/state.js";
import type { Change } from "../terraform-plan/plan.js";
import type { Verification } from "../verify/verification.js";

/** What `fix` knows of one environment that uses the configuration, such as `test` or `prod`. */
export interface EnvironmentFacts {
  readonly name: string;
  readonly state: State | undefined;
  /** The analysis of each instance in the state. */
  readonly cases: readonly InstanceCase[];
  readonly decisions: AnalysisInputs["decisions"];
  /** What tfmend.yaml has under `accept`. */
  readonly accepted: readonly Acceptance[];
  /** What tfmend.yaml has under `hold`, `keepLive` and `omit`. */
  readonly answers: Answers;
  /** The changes in its last Terraform plan. Empty if there is no plan. */
  readonly changes: readonly Change[];
  /** What `verify` said of each address in that plan. Empty if there is no plan. */
  readonly assessed: Verification["changes"];
  /**
   * True for `envs/prod` while `fix` edits `envs/test`. Its instances then count only for the child modules that both
   * root modules call.
   */
  readonly hasOtherRootModule: boolean;
}
