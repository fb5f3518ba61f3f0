// What the user has chosen for a step. The names are those of the command's flags.
import type { Emit, Strategy } from "../analysis/analysis.js";
import { type Answers, type Hold, joinAnswers, type SomeAnswers } from "../settings/settings.js";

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

/** What a fix is to take as answered, in order to try a choice before it is made. */
export interface Assumed {
  assuming?: SomeAnswers;
  /** The holds to take out. */
  released?: readonly Hold[];
}

export interface FixFlags extends Omit<AnalyseFlags, "probe">, Assumed {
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

/** The answers of an environment, once the assumed ones are in tfmend.yaml. */
export function assume(answers: SomeAnswers, { assuming, released = [] }: Assumed): Answers {
  const joined = joinAnswers(answers, assuming);
  return { ...joined, hold: joined.hold.filter(({ address }) => !released.some((one) => one.address === address)) };
}
