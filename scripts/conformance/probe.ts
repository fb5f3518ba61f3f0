import { analyseState } from "../../src/analysis/analyse-state.js";
import type { InstanceResult } from "../../src/analysis/analysis.js";
import { formatPath } from "../../src/base/json.js";
import { cloudflare } from "../../src/cloudflare/pack.js";
import { type Playbook, successorsOf } from "../../src/playbook/playbook.js";
import { openCatalog } from "../../src/provider/open-catalog.js";
import { openProbe } from "../../src/provider/open-probe.js";
import type { Provider, StateUpgradeResult } from "../../src/provider/provider.js";
import type { Action } from "../../src/rules/case.js";
import { formatAddress } from "../../src/state/address.js";
import { type Instance, managedInstances, type State } from "../../src/state/state.js";
import { type Outcome, recordedEstates } from "../truth.js";
import { inputsFor } from "./actions.js";
import { expectThat } from "./tally.js";

const HALF_CONVERTED_VERSIONS = [0, 1, 2, 3];

/** The probe against every recorded verdict, and the catalog's actions against the probe's. */
export async function checkProbe(truth: string, binary: string, release: string, playbook: Playbook): Promise<void> {
  const probe = await openProbe(binary, release, cloudflare);
  try {
    for (const { name, state, verdicts: results } of recordedEstates(truth, release)) {
      if (results.length === 0) continue;
      const trials = results.flatMap(({ instance, inPlace, moves }) =>
        Object.entries({ [instance.type]: inPlace, ...moves }).map(([to, outcome]) => ({ instance, to, outcome })),
      );
      let agreed = 0;
      for (const { instance, to, outcome } of trials) {
        const answer = await ask(probe, instance, to);
        if (agrees(answer, outcome)) agreed++;
        else expectThat(false, `${name}: the probe differs on ${instance.label} as ${to}: ${JSON.stringify(answer)}`);
      }

      const asked = (await analyseState(state, inputsFor(probe, playbook))).results.map(outline);
      const predicted = (
        await analyseState(state, inputsFor(openCatalog(cloudflare.releases, release), playbook))
      ).results.map(outline);
      const different = asked.filter((line, index) => line !== predicted[index]);
      for (const line of different)
        expectThat(false, `${name}: the probe gives ${line}, and the catalog ${predicted[asked.indexOf(line)] ?? ""}`);
      console.log(
        `${name}, binary ${release}: ${agreed} of ${trials.length} verdicts agree; the catalog gives the same action for ${asked.length - different.length} of ${asked.length}.`,
      );
      await checkHalfConverted(name, state, probe, playbook);
    }
  } finally {
    probe.close();
  }
}

/** The estate as Grit or a hand edit leaves it: under the new type names, at each low schema version. */
async function checkHalfConverted(name: string, state: State, probe: Provider, playbook: Playbook): Promise<void> {
  const retyped = managedInstances(state, cloudflare.source).map((instance) => {
    const type = successorsOf(playbook.forType(instance.type), instance.attributes)[0]?.type ?? instance.type;
    return { ...instance, type, address: { ...instance.address, type } };
  });
  const instances = HALF_CONVERTED_VERSIONS.flatMap((schemaVersion) =>
    retyped.map((instance, index) => {
      const address = { ...instance.address, name: `n${index}_at_${schemaVersion}` };
      return { ...instance, schemaVersion, address, label: formatAddress(address) };
    }),
  );
  const actionsBy = async (provider: Provider): Promise<Action[]> =>
    (await analyseState({ ...state, instances }, inputsFor(provider, playbook))).results.map(({ action }) => action);
  const [asked, predicted] = [await actionsBy(probe), await actionsBy(openCatalog(cloudflare.releases, probe.release))];

  const differing = instances.flatMap(({ label }, index) =>
    asked[index] === predicted[index] ? [] : [{ label, asked: asked[index] ?? "", predicted: predicted[index] ?? "" }],
  );
  for (const { label, asked: truth, predicted: guess } of differing)
    expectThat(false, `${name}, half-converted: the probe gives ${label} ${truth}, and the catalog ${guess}`);
  console.log(
    `${name}, half-converted: the catalog gives the same action for ${instances.length - differing.length} of ${instances.length}.`,
  );
}

/** The recorded losses are of the values that the state marks as sensitive. */
function ask(probe: Provider, object: Instance, to: string): Promise<StateUpgradeResult> {
  return probe.tryUpgrade({ object, to, watch: object.sensitivePaths.map((path) => ({ kind: "secret", path })) });
}

function agrees(answer: StateUpgradeResult, { ok, error = "", lostSecrets = [] }: Outcome): boolean {
  if (answer.ok)
    return (
      ok &&
      answer.lost
        .map(({ path }) => formatPath(path))
        .sort()
        .join() === [...lostSecrets].sort().join()
    );
  if (answer.cause === "type-gone") return error === "Type is gone";
  return answer.cause === "no-mover" ? error === "No mover" : !ok && answer.diagnostic.startsWith(error.slice(0, 20));
}

function outline({ case: { instance, patch, destinations }, action }: InstanceResult): string {
  return [instance.label, action, patch?.id, ...destinations.map(({ address }) => address.type)]
    .filter(Boolean)
    .join(" ");
}
