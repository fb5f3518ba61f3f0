// Collects the secrets that `tfmend fix` masks in its diff and its todos, and never copies from a state into a file. An
// example is the value of a tunnel's `secret`.
import { type Json, leafValues, valueAt } from "../base/json.js";
import type { Playbook } from "../playbook/playbook.js";
import { pathsToMask, textsToMask } from "../playbook/secrets.js";
import type { Change } from "../terraform-plan/plan.js";
import type { EnvironmentFacts } from "./environment-facts.js";

/**
 * Returns every secret string in an environment's state and Terraform plan. "" is left out, because it is an unset
 * value.
 */
export function secretsOf({ state, cases, changes }: EnvironmentFacts, playbook: Playbook): string[] {
  // A case is the analysis of one state entry. Its `secrets` are the paths of the secrets that an import would lose.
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
