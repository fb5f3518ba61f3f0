import { existsSync } from "node:fs";
import { analyseState } from "../analysis/analyse-state.js";
import type { Analysis, Emit } from "../analysis/analysis.js";
import { type OpenInputs, openInputs } from "../analysis/open-inputs.js";
import { describeEnvironment, type Environment } from "../settings/environment.js";
import { loadSettings, settingsPath } from "../settings/load-settings.js";
import { type Address, namesFor } from "../state/address.js";
import type { State } from "../state/state.js";
import type { Place } from "../workspace/workspace.js";
import { choosePack } from "./choose-pack.js";
import type { StateOptions } from "./options.js";
import { createProgress } from "./terminal.js";
import { tuneEngineFor } from "./tune-engine.js";

/** Outside a workspace nobody's identity is checked: `--env` only picks that environment's settings. */
export async function placeFor({
  config,
  env,
  for: source,
}: Pick<StateOptions, "config" | "env" | "for">): Promise<Place> {
  const root = config ?? ".";
  const settings = await loadSettings(existsSync(await settingsPath(root)) ? root : ".");
  return { root, ...choosePack(settings, source), environment: describeEnvironment(settings, env) };
}

export async function analyseFor(
  state: State | undefined,
  place: Place,
  options: StateOptions & { emit?: Emit },
  readsConfiguration: boolean,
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
        ? await analyseState(state, opened.inputs, createProgress())
        : { verdicts: [], leftAlone: 0, warnings: [], unchecked: [] },
    };
  } finally {
    opened.inputs.provider.close();
  }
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
