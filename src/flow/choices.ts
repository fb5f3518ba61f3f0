// What the user has chosen for a step. The names are those of the command's flags.
import type { Emit, Strategy } from "../analysis/analysis.js";

export interface PlaceChoices {
  env?: string | undefined;
  for?: string | undefined;
  config?: string | undefined;
}

export interface StateChoices extends PlaceChoices {
  to?: string;
  provider?: string;
  probe: boolean;
  strategy?: Strategy;
  playbook?: string[];
}

export interface PlanChoices extends StateChoices {
  offline?: boolean;
  emit: Emit;
  out?: string;
  rehearse: boolean;
}

export interface FixChoices extends Omit<StateChoices, "probe"> {
  probe?: boolean;
  from?: string;
  fromPlan?: string;
}

export interface VerifyChoices extends PlaceChoices {
  asPlanned?: boolean;
  provider?: string;
  probe: boolean;
  playbook?: string[];
}
