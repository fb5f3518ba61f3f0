// The command-line flags that the steps take. Each property is named after its flag: `fromPlan` is --from-plan, and
// `probe` is false for --no-probe.
import type { Emit, Strategy } from "../analysis/analysis.js";
import { type Answers, type Hold, joinAnswers, type PartialAnswers } from "../settings/settings.js";

export interface EnvironmentFlags {
  env?: string | undefined;
  for?: string | undefined;
  config?: string | undefined;
}

export interface AnalyseFlags extends EnvironmentFlags {
  to?: string;
  provider?: string;
  probe: boolean;
  strategy?: Strategy;
  playbook?: string[];
}

export interface PlanFlags extends AnalyseFlags {
  offline?: boolean;
  emit: Emit;
  out?: string;
  rehearse: boolean;
}

/**
 * Edits of tfmend.yaml that `fix` treats as already made. They are not flags: `upgrade` passes them in order to try a
 * choice before it offers it.
 */
export interface AssumedSettings {
  /** The answers to add, such as a new item under `hold`. */
  addedAnswers?: PartialAnswers;
  /** The holds to take out. */
  removedHolds?: readonly Hold[];
}

export interface FixFlags extends Omit<AnalyseFlags, "probe">, AssumedSettings {
  probe?: boolean;
  from?: string;
  fromPlan?: string;
}

export interface VerifyFlags extends EnvironmentFlags {
  asPlanned?: boolean;
  provider?: string;
  probe: boolean;
  playbook?: string[];
}

/** Returns an environment's answers as they would be once the assumed edits were made in tfmend.yaml. */
export function withAssumedSettings(
  answers: PartialAnswers,
  { addedAnswers, removedHolds = [] }: AssumedSettings,
): Answers {
  const allAnswers = joinAnswers(answers, addedAnswers);
  const isRemoved = (hold: Hold): boolean => removedHolds.some(({ address }) => address === hold.address);
  return { ...allAnswers, hold: allAnswers.hold.filter((hold) => !isRemoved(hold)) };
}
