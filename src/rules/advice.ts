// Phrases that several rules of `tfmend analyse` use in their findings. For example,
// `suggestDecisions(FORGET_DECISION)` returns "Under `decisions` in tfmend.yaml, give its address { action: forget } to
// stop managing it."
import { type Path, patternOf } from "../base/json.js";
import { formatList } from "../base/text/words.js";
import type { InstanceCase } from "./case.js";

/**
 * Says what the repair does about a state entry that the provider cannot take unchanged. `route` is the action that the
 * analysis chose for the entry.
 */
export function describeRoute({ route, patch }: InstanceCase): string {
  if (route === "patch") return `The repair patches the entry. ${patch?.reason ?? ""}`.trim();
  if (route === "forget") return "The repair removes the entry. The live object stays as it is.";
  if (route === "reimport") return "It takes a removal and an import. The live object stays as it is.";
  return "It stays in the state until you decide.";
}

/** Returns a sentence that asks the user to put one of these decisions into tfmend.yaml. */
export function suggestDecisions(...decisions: string[]): string {
  return `Under \`decisions\` in tfmend.yaml, give its address ${formatList(decisions, "or")}.`;
}

export const FORGET_DECISION = "{ action: forget } to stop managing it";

/** Lists paths in prose, each once and without list indexes: `config[0].api_token` appears as `config.api_token`. */
export function attributeNames(paths: readonly Path[]): string {
  return formatList([...new Set(paths.map(patternOf))]);
}
