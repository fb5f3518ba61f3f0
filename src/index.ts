import { analyseState } from "./analysis/analyse-state.js";
import type { Analysis, Strategy } from "./analysis/analysis.js";
import { type OpenInputs, openInputs } from "./analysis/open-inputs.js";
import { type Report, toReport } from "./analysis/report.js";
import { cloudflare } from "./cloudflare/pack.js";
import type { Fix } from "./fix/plan-fix.js";
import { findPack } from "./pack/pack.js";
import { buildRepair, openResolver } from "./repair/build-repair.js";
import type { RepairFiles } from "./repair/repair-files.js";
import type { Decision } from "./settings/settings.js";
import type { State } from "./state/state.js";

export { UserError } from "./base/user-error.js";
export type { Report, ReportRow } from "./analysis/report.js";
export type { Todo } from "./fix/todos.js";
export type { Fix } from "./fix/plan-fix.js";
export { type RepairFiles, writeRepair } from "./repair/repair-files.js";
export type { Repair, Step } from "./repair/repair.js";
export type { Action } from "./rules/case.js";
export type { Finding } from "./rules/rule.js";
export type { Decision } from "./settings/settings.js";
export { parseState, readState } from "./state/parse-state.js";
export type { Instance, State } from "./state/state.js";

/** As the flags of the same names. tfmend.yaml is not read, and no binary is run unless `provider` names it. */
export interface AnalyseOptions {
  /** The provider, such as `hashicorp/helm`. The default is Cloudflare. */
  readonly for?: string;
  readonly to?: string;
  readonly provider?: string;
  readonly config?: string;
  readonly playbook?: readonly string[];
  readonly strategy?: Strategy;
  /** By address, as in tfmend.yaml. */
  readonly decisions?: Readonly<Record<string, Decision>>;
}

export interface PlanOptions extends AnalyseOptions {
  /** Unless set, imports are confirmed through the API, with the credentials in the environment. */
  readonly offline?: boolean;
  readonly emit?: "scripts" | "blocks";
}

/** What `tfmend analyse --format json` prints. */
export async function analyse(state: State, options: AnalyseOptions = {}): Promise<Report> {
  const { analysis, inputs, basisReason, warnings } = await examine(state, options);
  return toReport(analysis, inputs, basisReason, warnings);
}

/** The files that `tfmend plan` writes, in memory. `writeRepair` saves them. */
export async function plan(state: State, options: PlanOptions = {}): Promise<RepairFiles> {
  const { analysis, inputs } = await examine(state, options);
  const resolver = openResolver(inputs, options.offline ?? false);
  try {
    return await buildRepair(
      { state, analysis, plan: undefined, inputs, runner: { varFiles: [] }, sharesConfiguration: false },
      resolver,
    );
  } finally {
    resolver.close();
  }
}

/** What `tfmend fix` prints for the root module in `config`. Nothing changes until its `write` is called. */
export async function fix(state: State, options: AnalyseOptions & { readonly from?: string } = {}): Promise<Fix> {
  const { config: root = ".", from, decisions = {} } = options;
  const { planFix } = await import("./fix/plan-fix.js");
  const pack = findPack([cloudflare], options.for);
  const choices = { ...options, pack, root, settings: { decisions }, probe: false, readsConfiguration: false };
  const { inputs } = await openInputs(choices);
  try {
    return await planFix({ root, from, inputs, subjects: [{ name: "default", state, decisions, accepted: [] }] });
  } finally {
    inputs.provider.close();
  }
}

async function examine(state: State, options: PlanOptions): Promise<OpenInputs & { analysis: Analysis }> {
  const { config, decisions = {} } = options;
  const opened = await openInputs({
    ...options,
    pack: findPack([cloudflare], options.for),
    root: config ?? ".",
    settings: { decisions },
    probe: false,
    readsConfiguration: config !== undefined,
  });
  try {
    return { ...opened, analysis: await analyseState(state, opened.inputs) };
  } finally {
    opened.inputs.provider.close();
  }
}
