// In a dry run of the apply, `verify` compares each request with the live object that it would write. This file says
// whether there can be such an object. An update always has one, and a create can have one if it is sent as a PUT or a
// PATCH. For example, creating a `cloudflare_zone_setting` sends a PATCH that overwrites the zone's live setting.
import type { Playbook } from "../../playbook/playbook.js";
import type { TypeRequests } from "../../provider/catalog.js";
import type { Change } from "../../terraform-plan/plan.js";

/** Returns whether there may be a live object to compare the change's requests with. */
export function mayHaveLiveObject(change: Change, { pack }: Playbook): boolean {
  if (change.action !== "create") return change.action === "update" || change.action === "no-op";
  const requests = pack.releases?.requestsOf(change.address.type);
  const mayOverwrite = requests?.create === "PUT" || requests?.create === "PATCH";
  return mayOverwrite && !hasNewParent(change, requests);
}

/**
 * Returns whether the same apply creates the object's parent, such as its zone. That is so if an attribute that goes
 * into the request's URL, such as `zone_id`, is known only after apply. `notSent` lists those attributes.
 */
export function hasNewParent({ unknown }: Change, { notSent = [] }: TypeRequests): boolean {
  // The object's own `id` is unknown in every create, so it says nothing about the parent.
  return unknown.some(([name]) => name !== "id" && notSent.includes(String(name)));
}
