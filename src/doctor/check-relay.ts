// The checks "relay" and "permissions" of `tfmend doctor`. tfmend's Terraform runs are kept from writing by the relay,
// a local proxy that passes only GET requests to the API, and by a read-only token. This file warns of an exception to
// either:
// - A `provider` block with `base_url` sends its requests past the relay.
// - A few types, such as Logpush jobs, can be read only with a Write permission.
import type { Check } from "../base/check.js";
import { groupBy } from "../base/group-by.js";
import { formatList, indentedLines } from "../base/text/words.js";
import { tryReadConfiguration } from "../configuration/locate.js";
import { isWritePermission } from "../playbook/api-paths.js";
import type { Playbook } from "../playbook/playbook.js";
import { findBypasses } from "../relay/find-bypass.js";
import type { State } from "../state/state.js";

/** Returns only warnings, and so an empty list if all is well. */
export async function checkRelay(root: string, state: State | undefined, playbook: Playbook): Promise<Check[]> {
  const bypasses = await findBypasses(root, playbook.pack);
  return [
    ...bypasses.map((message): Check => ({ name: "relay", status: "warning", message })),
    ...checkWritePermissions(await typesInUse(root, state), playbook),
  ];
}

/** Returns the resource types in the state or, if there is no state, in the configuration. */
async function typesInUse(root: string, state: State | undefined): Promise<string[]> {
  if (state) return [...new Set(state.instances.map(({ type }) => type))];
  const configuration = await tryReadConfiguration(root);
  if (!configuration) return [];
  const modules = [...configuration.modules.values()];
  return [...new Set(modules.flatMap(({ resources }) => resources.map(({ type }) => type)))];
}

/** Warns of the types that the API lets a token read only if it has a Write permission, such as Logpush jobs. */
function checkWritePermissions(types: readonly string[], playbook: Playbook): Check[] {
  const permissionOf = (type: string): string => {
    // The playbook of a resource type or a data source names the permission that reading it needs.
    const api = playbook.forType(type).api ?? playbook.dataSources[type]?.api;
    return api?.permission ?? "";
  };
  const lines = [...groupBy(types, permissionOf)]
    .filter(([permission]) => isWritePermission(permission))
    .map(([permission, typesNeedingIt]) => `${permission}, for ${formatList(typesNeedingIt)}`);
  if (lines.length === 0) return [];
  return [
    {
      name: "permissions",
      status: "warning",
      message: `${playbook.pack.name} requires a Write permission even to read some of your types:${indentedLines(lines)}`,
      help: "Give it to the token that the provider uses. tfmend's plans and imports still cannot write: its relay passes only GET.",
    },
  ];
}
