import type { Emit, Strategy } from "../analysis/analysis.js";

export interface EnvOptions {
  env?: string;
}

export interface FormatOptions {
  format: "text" | "json" | "markdown" | "sarif";
  verbose?: boolean;
}

export interface StateOptions extends EnvOptions {
  for?: string;
  to?: string;
  provider?: string;
  probe: boolean;
  config?: string;
  strategy?: Strategy;
  playbook?: string[];
}

export type AnalyseOptions = StateOptions & FormatOptions;

export interface PlanOptions extends StateOptions {
  fromPlan?: string;
  offline?: boolean;
  emit: Emit;
  out?: string;
  rehearse: boolean;
  verbose?: boolean;
}

export interface VerifyOptions extends EnvOptions, FormatOptions {
  for?: string;
  config?: string;
  asPlanned?: boolean;
  /** Set by `upgrade`, which offers `fix` before it offers to accept a change. */
  leavesAccepting?: boolean;
  state?: string;
  provider?: string;
  probe: boolean;
  playbook?: string[];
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
