// The flags of each command, as Commander parses them: `--from-plan FILE` becomes `fromPlan`.
// The help texts in define/ say what each flag means.
import type { Strategy } from "../analysis/analysis.js";
import type { AnalyseFlags, FixFlags, PlanFlags, VerifyFlags } from "../flow/flags.js";

export interface EnvOptions {
  env?: string;
}

export interface FormatOptions {
  format: "text" | "json" | "markdown" | "sarif";
  verbose?: boolean;
}

export type AnalyseOptions = AnalyseFlags & FormatOptions;

export interface PlanOptions extends PlanFlags {
  fromPlan?: string;
  verbose?: boolean;
}

export interface FixOptions extends FixFlags {
  write?: boolean;
  install?: boolean;
}

export interface VerifyOptions extends VerifyFlags, FormatOptions {
  state?: string;
  record?: string;
  applied?: string;
}

export interface UpgradeOptions extends EnvOptions {
  for?: string;
  strategy?: Strategy;
  from?: string;
}

/** The flags of `push` and `rollback`. Only `push` has --override. */
export interface ConfirmOptions extends EnvOptions {
  confirm?: string;
  override?: string;
}
