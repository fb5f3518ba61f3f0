import type { Check } from "../base/check.js";
import { groupBy } from "../base/group-by.js";
import { indented, listed } from "../base/text/words.js";
import { configurationIfAny } from "../configuration/locate.js";
import { needsWrite } from "../playbook/api-paths.js";
import type { Playbook } from "../playbook/playbook.js";
import { findBypasses } from "../relay/find-bypass.js";
import type { State } from "../state/state.js";

/** What keeps a plan from being read-only: a way around the relay, and reads that a read-only token may not make. */
export async function checkRelay(root: string, state: State | undefined, playbook: Playbook): Promise<Check[]> {
  const bypasses = await findBypasses(root, playbook.pack);
  return [
    ...bypasses.map((message): Check => ({ name: "relay", status: "warning", message })),
    ...checkWritePermissions(await typesInUse(root, state), playbook),
  ];
}

async function typesInUse(root: string, state: State | undefined): Promise<string[]> {
  if (state) return [...new Set(state.instances.map(({ type }) => type))];
  const modules = [...((await configurationIfAny(root))?.modules.values() ?? [])];
  return [...new Set(modules.flatMap(({ resources }) => resources.map(({ type }) => type)))];
}

function checkWritePermissions(types: readonly string[], playbook: Playbook): Check[] {
  const permissionOf = (type: string): string =>
    (playbook.forType(type).api ?? playbook.dataSources[type]?.api)?.permission ?? "";
  const lines = [...groupBy(types, permissionOf)]
    .filter(([permission]) => needsWrite(permission))
    .map(([permission, own]) => `${permission}, for ${listed(own)}`);
  if (lines.length === 0) return [];
  return [
    {
      name: "permissions",
      status: "warning",
      message: `${playbook.pack.name} lets only a Write permission read some of this estate:${indented(lines)}`,
      help: "Give it to the token that the provider uses. tfmend's plans and imports still cannot write: its relay passes only GET.",
    },
  ];
}
