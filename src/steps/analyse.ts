// The step `tfmend analyse`, which finds the action that each state entry needs under the target provider. For 5.22.0,
// a cloudflare_record needs `move`, for example, and a cloudflare_list needs nothing (`keep`). `tfmend plan` starts
// with the same analysis.
import { analyseState } from "../analysis/analyse-state.js";
import type { Analysis, Emit } from "../analysis/analysis.js";
import { openInputs, type OpenInputsResult } from "../analysis/open-inputs.js";
import { type Report, toReport } from "../analysis/report.js";
import type { AnalyseFlags } from "../flow/flags.js";
import type { Listener } from "../flow/listener.js";
import { tuneV8For } from "../flow/tune-v8.js";
import type { Environment } from "../settings/environment.js";
import { type Address, coveringAddresses } from "../state/address.js";
import type { State } from "../state/state.js";
import type { Project } from "../workspace/workspace.js";

/**
 * Loads the playbooks and the target provider, analyses the state, and closes the provider again. If
 * `readsConfiguration` is true, the root module's blocks, such as its `moved` blocks, are taken into account. Without a
 * state, as for `tfmend plan --from-plan` alone, the analysis is empty. `emit` is the flag of `tfmend plan` that
 * chooses between scripts and blocks.
 */
export async function analyseWithProvider(
  state: State | undefined,
  project: Project,
  flags: AnalyseFlags & { emit?: Emit },
  readsConfiguration: boolean,
  listener: Listener,
): Promise<OpenInputsResult & { analysis: Analysis }> {
  const { root, settings, environment, pack } = project;
  const opened = await openInputs({
    ...flags,
    pack,
    root,
    settings: { ...settings, decisions: environment.decisions },
    readsConfiguration,
    // This is the release of Terraform or OpenTofu. Terraform before 1.8 cannot move a resource to another type.
    cli: await project.cliRelease?.(),
  });
  // V8 is Node's JavaScript engine. Its best settings depend on the size of the state.
  await tuneV8For(state?.instances.length ?? 0);
  try {
    const analysis: Analysis = state
      ? await analyseState(state, opened.inputs, listener.progress())
      : { results: [], leftAlone: 0, warnings: [], unchecked: [] };
    return { ...opened, analysis };
  } finally {
    opened.inputs.provider.close();
  }
}

/** Analyses a state, and returns the analysis with the report that the user sees. */
export async function analyseAndReport(
  state: State,
  project: Project,
  flags: AnalyseFlags,
  readsConfiguration: boolean,
  listener: Listener,
): Promise<{ analysis: Analysis; report: Report }> {
  const analysed = await analyseWithProvider(state, project, flags, readsConfiguration, listener);
  const { analysis, inputs, basisReason } = analysed;
  const addresses = state.instances.map(({ address }) => address);
  const warnings = [...analysed.warnings, ...unusedDecisionWarnings(project.environment, addresses)];
  return { analysis, report: toReport(analysis, inputs, basisReason, warnings) };
}

/** Returns a warning for each decision in tfmend.yaml that matches none of the addresses. That is usually a typo. */
export function unusedDecisionWarnings({ decisions }: Environment, addresses: readonly Address[]): string[] {
  // `cloudflare_queue.new: { action: keep }` means "let Terraform create it". No state has such a resource, so a `keep`
  // decision gets no warning.
  const decisionKeys = Object.keys(decisions).filter((key) => decisions[key]?.action !== "keep");
  if (decisionKeys.length === 0) return [];
  // A decision's key may name one instance, such as `a.b[0]`, or all instances of a resource, such as `a.b`.
  const matchingKeys = new Set(addresses.flatMap(coveringAddresses));
  return decisionKeys
    .filter((key) => !matchingKeys.has(key))
    .map((key) => `tfmend.yaml has a decision for ${key}, which is not in this state.`);
}
