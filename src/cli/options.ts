import type { Strategy } from "../analysis/analysis.js";
import type { FixChoices, PlanChoices, StateChoices, VerifyChoices } from "../flow/choices.js";

export interface EnvOptions {
  env?: string;
}

export interface FormatOptions {
  format: "text" | "json" | "markdown" | "sarif";
  verbose?: boolean;
}

export type AnalyseOptions = StateChoices & FormatOptions;

export interface PlanOptions extends PlanChoices {
  fromPlan?: string;
  verbose?: boolean;
}

export interface FixOptions extends FixChoices {
  write?: boolean;
  install?: boolean;
}

export interface VerifyOptions extends VerifyChoices, FormatOptions {
  state?: string;
  record?: string;
  applied?: string;
}

export interface UpgradeOptions extends EnvOptions {
  for?: string;
  strategy?: Strategy;
  from?: string;
}

export interface ConfirmOptions extends EnvOptions {
  confirm?: string;
  override?: string;
}
