import { type Path, patternOf } from "../base/json.js";
import { listed } from "../base/text/words.js";
import type { InstanceCase } from "./case.js";

/** What the repair does about an instance that the provider cannot take as it is. */
export function describeRoute({ route, patch }: InstanceCase): string {
  if (route === "patch") return `The repair patches the entry. ${patch?.reason ?? ""}`.trim();
  if (route === "forget") return "The repair removes the entry. The live object stays as it is.";
  if (route === "reimport") return "It takes a removal and an import. The live object stays as it is.";
  return "It stays in the state until you decide.";
}

export function decide(...choices: string[]): string {
  return `Under \`decisions\` in tfmend.yaml, give its address ${listed(choices, "or")}.`;
}

export const FORGET = "{ action: forget } to stop managing it";

export function attributeNames(paths: readonly Path[]): string {
  return listed([...new Set(paths.map(patternOf))]);
}
