import { analyseState } from "../../src/analysis/analyse-state.js";
import type { AnalysisInputs, InstanceResult } from "../../src/analysis/analysis.js";
import { cloudflare } from "../../src/cloudflare/pack.js";
import type { Playbook } from "../../src/playbook/playbook.js";
import { openCatalog } from "../../src/provider/open-catalog.js";
import type { Provider } from "../../src/provider/provider.js";
import { ACTIONS } from "../../src/rules/case.js";
import { readJson, type Recorded, recordedEstates } from "../truth.js";
import { expectThat } from "./tally.js";

const MOST_MANUAL = 15;
/** The rules that are reason enough to remove what the provider accepts. */
const CAUSES = ["scoped-policy", "silent-loss"];

export function inputsFor(provider: Provider, playbook: Playbook): AnalysisInputs {
  return {
    target: provider.release,
    provider,
    playbook,
    decisions: {},
    configuration: undefined,
    strategy: "least",
    emit: "scripts",
  };
}

export function checkCoverage(truth: string, playbook: Playbook): void {
  const types = new Set(
    recordedEstates(truth, "")
      .flatMap(({ state }) => state.instances.map(({ type }) => type))
      .filter((type) => type.startsWith("cloudflare_")),
  );
  for (const type of types) expectThat(playbook.types.includes(type), `no playbook has ${type}`);
  for (const [type, recorded] of Object.entries(readJson(truth, "successors.json") as Record<string, string[]>)) {
    const known = (playbook.forType(type).successors ?? []).map((successor) => successor.type);
    expectThat(
      known.every((name) => name === type || recorded.includes(name)),
      `${type} has a successor that the measurements do not list`,
    );
  }
  console.log(`Playbooks: all ${types.size} measured types checked.`);
}

/** The catalog's actions against what the real provider did. */
export async function checkActions(truth: string, release: string, playbook: Playbook): Promise<void> {
  for (const { name, state, verdicts: recorded } of recordedEstates(truth, release)) {
    if (recorded.length === 0) continue;
    const { results } = await analyseState(state, inputsFor(openCatalog(cloudflare.releases, release), playbook));
    const byLabel = new Map(recorded.map((row) => [row.instance.label, row]));
    const faults = results.flatMap((verdict) => {
      const fault = findFault(verdict, byLabel.get(verdict.case.instance.label));
      return fault ? [`${name} at ${release}: ${verdict.case.instance.label} ${fault}`] : [];
    });
    for (const fault of faults) expectThat(false, fault);

    const amount = (action: string): number => results.filter((verdict) => verdict.action === action).length;
    expectThat(
      release !== cloudflare.releases.newest || amount("manual") <= MOST_MANUAL,
      `${name} at ${release} has more than ${MOST_MANUAL} manual`,
    );
    console.log(
      `${name} at ${release}: ${results.length} instances, ${ACTIONS.map((action) => `${amount(action)} ${action}`).join(", ")}; ${faults.length} wrong.`,
    );
  }
}

function findFault(
  { case: { instance, destinations }, action, findings }: InstanceResult,
  recorded: Recorded | undefined,
): string | undefined {
  if (!recorded) return "has no recorded verdict";
  const to = destinations[0]?.address.type;
  const outcomes = { ...recorded.moves, [instance.type]: recorded.inPlace };
  const isAccepted = to === undefined ? Object.values(outcomes).some(({ ok }) => ok) : outcomes[to]?.ok === true;
  if (action === "keep" || action === "move")
    return isAccepted ? undefined : `is ${action}, which the provider refuses`;
  const hasCause = findings.some(({ rule }) => CAUSES.includes(rule));
  return isAccepted && !hasCause ? `is ${action}, though the provider accepts it` : undefined;
}
