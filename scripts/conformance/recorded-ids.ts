import { importSupportOf } from "../../src/analysis/choose-destinations.js";
import { isObject } from "../../src/base/json.js";
import { cloudflare } from "../../src/cloudflare/pack.js";
import { findIdParts, formatImportId } from "../../src/playbook/import-id.js";
import { loadPlaybook } from "../../src/playbook/load-playbook.js";
import { stepsOf } from "../../src/repair/repair.js";
import type { LookedUp } from "./look-up-recorded.js";
import { itemsOf } from "./replay.js";

const playbook = await loadPlaybook(cloudflare);

/**
 * The import ID of each resource of a recording, by address, or why there is none. Where tfmend's lookup refuses to
 * choose, a resource is the listed object at its position, since cf-terraforming wrote one block for each.
 */
export function recordedIds({ resources, recording, repair }: LookedUp): Map<string, string> | string {
  const ids = new Map(stepsOf(repair, "import").map(({ address, id }) => [address, id]));
  const listed = [...recording.values()].flatMap(itemsOf).filter(isObject);
  for (const [position, { type, name, attributes }] of resources.entries()) {
    if (ids.has(`${type}.${name}`)) continue;
    const how = importSupportOf(type, cloudflare.releases.newest, playbook);
    if (!("format" in how)) return `It cannot be imported: ${how.impossible}.`;
    const parts = findIdParts(playbook, type, how.format, { ...listed[position], ...attributes });
    const id = formatImportId(how.format, parts);
    if (id === undefined) return "The recording does not give its import ID.";
    ids.set(`${type}.${name}`, id);
  }
  return ids;
}
