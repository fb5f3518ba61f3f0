import { type Json, leafValues, valueAt } from "../base/json.js";
import type { Playbook } from "../playbook/playbook.js";
import { pathsToMask, textsToMask } from "../playbook/secrets.js";
import type { Change } from "../terraform-plan/plan.js";
import type { EnvironmentFacts } from "./environment-facts.js";

/** Returns every secret string in an environment's state and plan. `fix` never writes or prints one of these. */
export function secretsOf({ state, cases, changes }: EnvironmentFacts, playbook: Playbook): string[] {
  const stored = cases.flatMap(({ instance, secrets }) => secrets.map((path) => valueAt(instance.attributes, path)));
  const planned = changes.flatMap((change) => secretValuesIn(change, playbook));
  const scalars = [...stored, ...planned].flatMap((value) => leafValues(value)).map(({ value }) => value);
  const strings = scalars.filter((scalar) => typeof scalar === "string");
  return [...textsToMask(state?.instances ?? [], playbook), ...strings].filter((secret) => secret !== "");
}

function secretValuesIn({ address, before, after, sensitive }: Change, playbook: Playbook): (Json | undefined)[] {
  const typePlaybook = playbook.forType(address.type);
  return [before, after].flatMap((attributes) => {
    const paths = pathsToMask(typePlaybook, { attributes, sensitivePaths: sensitive });
    return paths.map((path) => valueAt(attributes, path));
  });
}
