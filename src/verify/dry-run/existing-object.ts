// Tells whether a change writes to an object that may exist already. A create can, if it is sent as a PUT or a PATCH.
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
 * into the request's path, such as `zone_id`, is known only after apply.
 */
export function hasNewParent({ unknown }: Change, { notSent = [] }: TypeRequests): boolean {
  return unknown.some(([name]) => name !== "id" && notSent.includes(String(name)));
}
