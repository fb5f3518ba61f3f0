// tfmend as a library. `analyse`, `plan` and `fix` do what the commands of the same names do, and return data. `plan`
// returns the repair of the state, which is not a Terraform plan.
//
//   const state = await readState("pulled.tfstate");
//   const report = await analyse(state, { to: "5.22.0" });
//   await writeRepair("out", await plan(state, { offline: true }));
import { analyseState } from "./analysis/analyse-state.js";
import type { Analysis, Strategy } from "./analysis/analysis.js";
import { openInputs, type OpenInputsResult } from "./analysis/open-inputs.js";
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

/** Each option but `decisions` means what the flag of the same name means. tfmend.yaml is not read. */
export interface AnalyseOptions {
  /** The provider, such as `hashicorp/helm`. The default is Cloudflare. */
  readonly for?: string;
  /** The provider release to upgrade to, such as `5.22.0`. */
  readonly to?: string;
  /**
   * The path of a provider binary to test the state against. Without a path, no binary is run, and tfmend uses its
   * stored measurements of the release.
   */
  readonly provider?: string;
  /** The folder of the root module. */
  readonly config?: string;
  /** The paths of further playbooks: YAML files that add to or override what tfmend knows of the resource types. */
  readonly playbook?: readonly string[];
  /**
   * How a state entry gets to its renamed type: by a `moved` block (`least`), a patch (`convert`) or an import
   * (`reimport`).
   */
  readonly strategy?: Strategy;
  /** The decision for each address, as under `decisions` in tfmend.yaml. */
  readonly decisions?: Readonly<Record<string, Decision>>;
}

export interface PlanOptions extends AnalyseOptions {
  /** If true, import IDs come from the state. Otherwise the API confirms them, with the token in `process.env`. */
  readonly offline?: boolean;
  /** The form of the repair: scripts to run on a copy of the state, or Terraform blocks for pull requests. */
  readonly emit?: "scripts" | "blocks";
}

/** Returns the report that `tfmend analyse --format json` prints. */
export async function analyse(state: State, options: AnalyseOptions = {}): Promise<Report> {
  const { analysis, inputs, basisReason, warnings } = await openAndAnalyse(state, options);
  return toReport(analysis, inputs, basisReason, warnings);
}

/** Returns the files of `tfmend plan` in memory. `writeRepair` saves them. */
export async function plan(state: State, options: PlanOptions = {}): Promise<RepairFiles> {
  const { analysis, inputs } = await openAndAnalyse(state, options);
  // The resolver finds the import ID of each live object.
  const resolver = openResolver(inputs, options.offline ?? false);
  try {
    // The library has no Terraform plan to take imports from, and no variable files for the scripts to pass.
    return await buildRepair(
      { state, analysis, plan: undefined, inputs, runner: { varFiles: [] }, sharesConfiguration: false },
      resolver,
    );
  } finally {
    resolver.close();
  }
}

/**
 * Returns the edits of `tfmend fix` for the root module in `config`. No file changes until you call the result's
 * `write`. `from` is a copy of the root module from before it was converted.
 */
export async function fix(state: State, options: AnalyseOptions & { readonly from?: string } = {}): Promise<Fix> {
  const { config: root = ".", from, decisions = {} } = options;
  const { planFix } = await import("./fix/plan-fix.js");
  const pack = findPack([cloudflare], options.for);
  const inputOptions = { ...options, pack, root, settings: { decisions }, probe: false, readsConfiguration: false };
  const { inputs } = await openInputs(inputOptions);
  try {
    return await planFix({ root, from, inputs, environments: [{ name: "default", state, decisions, accepted: [] }] });
  } finally {
    inputs.provider.close();
  }
}

/** Opens the playbooks and the provider, analyses the state, and closes the provider again. */
async function openAndAnalyse(state: State, options: PlanOptions): Promise<OpenInputsResult & { analysis: Analysis }> {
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
