// The command-line flags that the steps take. Each property is named after its flag: `fromPlan` is --from-plan, and
// `probe` is false for --no-probe.
import type { Emit, Strategy } from "../analysis/analysis.js";
import { type Answers, type Hold, joinAnswers, type PartialAnswers } from "../settings/settings.js";

export interface EnvironmentFlags {
  /** The environment's name in tfmend.yaml, such as "prod". */
  env?: string | undefined;
  /** The provider to upgrade, such as "hashicorp/helm". */
  for?: string | undefined;
  /** The folder of the root module. The default is the current folder. */
  config?: string | undefined;
}

export interface AnalyseFlags extends EnvironmentFlags {
  /** The provider release to go to, such as "5.22.0". */
  to?: string;
  /** The path of a provider binary to use in place of the installed one. */
  provider?: string;
  /** False predicts the provider's answers from stored measurements, even if its binary is installed. */
  probe: boolean;
  /** How an entry gets from a renamed type to its successor, such as by a `moved` block or by an import. */
  strategy?: Strategy;
  /** The paths of the user's own playbooks, which describe resource types. */
  playbook?: string[];
}

export interface PlanFlags extends AnalyseFlags {
  /** Takes the import IDs from the state, without confirming them through the API. */
  offline?: boolean;
  /** Whether the repair is written as scripts or as Terraform blocks. */
  emit: Emit;
  /** A folder to write the repair to. */
  out?: string;
  /** False skips the trial of the repair on a temporary copy of the state. */
  rehearse: boolean;
}

/**
 * Edits of tfmend.yaml that `fix` treats as already made. They are not flags: `upgrade` passes them in order to try a
 * choice before it offers it.
 */
export interface AssumedSettings {
  /** The items to add, by their section of tfmend.yaml, such as a new item under `hold`. */
  addedAnswers?: PartialAnswers;
  /** The items to take out of `hold`. Each is an `ignore_changes` that the user once chose. */
  removedHolds?: readonly Hold[];
}

export interface FixFlags extends Omit<AnalyseFlags, "probe">, AssumedSettings {
  probe?: boolean;
  /** Where to find the configuration from before the conversion. The default is git's history. */
  from?: string;
  /** The path of a Terraform plan from which to take the live values. */
  fromPlan?: string;
}

export interface VerifyFlags extends EnvironmentFlags {
  /** Treats every change that the Terraform plan shows as intended, and blocks only those that it does not show. */
  asPlanned?: boolean;
  /** The path of the provider binary for the dry run, which records the requests that an apply would send. */
  provider?: string;
  /** False checks only the Terraform plan, with no dry run. */
  probe: boolean;
  playbook?: string[];
}

/**
 * Returns the user's answers (the sections `decisions`, `accept`, `hold`, `keepLive` and `omit` of tfmend.yaml) as they
 * would be after the assumed edits.
 */
export function withAssumedSettings(
  answers: PartialAnswers,
  { addedAnswers, removedHolds = [] }: AssumedSettings,
): Answers {
  const allAnswers = joinAnswers(answers, addedAnswers);
  const isRemoved = (hold: Hold): boolean => removedHolds.some(({ address }) => address === hold.address);
  return { ...allAnswers, hold: allAnswers.hold.filter((hold) => !isRemoved(hold)) };
}
