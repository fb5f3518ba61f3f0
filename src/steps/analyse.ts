import { analyseState } from "../analysis/analyse-state.js";
import type { Analysis, Emit } from "../analysis/analysis.js";
import { type OpenInputs, openInputs } from "../analysis/open-inputs.js";
import { type Report, toReport } from "../analysis/report.js";
import type { AnalyseFlags } from "../flow/flags.js";
import type { Listener } from "../flow/listener.js";
import { tuneEngineFor } from "../flow/tune-engine.js";
import type { Environment } from "../settings/environment.js";
import { type Address, namesFor } from "../state/address.js";
import type { State } from "../state/state.js";
import type { Place } from "../workspace/workspace.js";

export async function analyseFor(
  state: State | undefined,
  place: Place,
  options: AnalyseFlags & { emit?: Emit },
  readsConfiguration: boolean,
  listener: Listener,
): Promise<OpenInputs & { analysis: Analysis }> {
  const { root, settings, environment, pack } = place;
  const opened = await openInputs({
    ...options,
    pack,
    root,
    settings: { ...settings, decisions: environment.decisions },
    readsConfiguration,
    cli: await place.cliRelease?.(),
  });
  await tuneEngineFor(state?.instances.length ?? 0);
  try {
    return {
      ...opened,
      analysis: state
        ? await analyseState(state, opened.inputs, listener.progress())
        : { verdicts: [], leftAlone: 0, warnings: [], unchecked: [] },
    };
  } finally {
    opened.inputs.provider.close();
  }
}

/** The analysis, and its report. */
export async function analyse(
  state: State,
  place: Place,
  choices: AnalyseFlags,
  readsConfiguration: boolean,
  listener: Listener,
): Promise<{ analysis: Analysis; report: Report }> {
  const { analysis, inputs, basisReason, warnings } = await analyseFor(
    state,
    place,
    choices,
    readsConfiguration,
    listener,
  );
  const idle = idleDecisions(
    place.environment,
    state.instances.map(({ address }) => address),
  );
  return { analysis, report: toReport(analysis, inputs, basisReason, [...warnings, ...idle]) };
}

/** A decision that names nothing is most often a typing mistake. */
export function idleDecisions({ decisions }: Environment, addresses: readonly Address[]): string[] {
  // `keep` mostly names what a plan would create, which no state holds.
  const named = Object.keys(decisions).filter((key) => decisions[key]?.action !== "keep");
  const used = new Set(named.length ? addresses.flatMap(namesFor) : []);
  return named
    .filter((key) => !used.has(key))
    .map((key) => `tfmend.yaml has a decision for ${key}, which is not in this state.`);
}
