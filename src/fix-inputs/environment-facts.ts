import type { AnalysisInputs } from "../analysis/analysis.js";
import type { InstanceCase } from "../rules/case.js";
import type { Acceptance, Answers } from "../settings/settings.js";
import type { State } from "../state/state.js";
import type { Change } from "../terraform-plan/plan.js";
import type { Verification } from "../verify/verification.js";

/** What `fix` knows of one environment that uses the configuration, such as `test` or `prod`. */
export interface EnvironmentFacts {
  readonly name: string;
  /** The state to read live values from. `fix` also works without one. */
  readonly state: State | undefined;
  /** The case of each instance in the state, which is all that the analysis knows of it, such as its new address. */
  readonly cases: readonly InstanceCase[];
  /** What tfmend.yaml has under `decisions`, by address. */
  readonly decisions: AnalysisInputs["decisions"];
  /** What tfmend.yaml has under `accept`. */
  readonly accepted: readonly Acceptance[];
  /** What tfmend.yaml has under `hold`, `keepLive` and `omit`. */
  readonly answers: Answers;
  /** The changes in the environment's last Terraform plan. The list is empty if there is no plan. */
  readonly changes: readonly Change[];
  /** What `verify` said of each address in that plan. Empty if there is no plan. */
  readonly assessed: Verification["changes"];
  /**
   * True for `envs/prod` while `fix` edits `envs/test`. The instances of `envs/prod` then count only for the child
   * modules that both root modules call.
   */
  readonly hasOtherRootModule: boolean;
}
