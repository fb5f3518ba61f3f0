import { findMisfit, readsAs } from "../read-stored.mjs";
import { Refusal } from "../refusal.mjs";
import { computed, defaulted, ID, object, optional, required, STRINGS } from "../schema.mjs";

const shared = {
  id: ID,
  type: defaulted("string", "full"),
  paused: defaulted("bool", false),
  status: computed("string"),
  name_servers: computed(STRINGS),
};
// Complete, because the upgrader refuses any attribute that is not listed here.
const schemaV4 = {
  ...shared,
  account_id: required("string"),
  zone: required("string", { replaces: true }),
  jump_start: optional("bool"),
  meta: computed(["map", "bool"]),
  plan: optional("string", { computed: true }),
  vanity_name_servers: optional(STRINGS, { computed: true }),
  verification_key: computed("string"),
};
const schemaV5 = {
  ...shared,
  account: required(object({ id: optional("string") })),
  name: required("string", { replaces: true }),
};

const rename = (old) => ({ ...old, name: old.zone, account: { id: old.account_id } });
const toApi = ({ name, account, type, paused }) => ({ name, account, type, paused });

// An early v5 state is at version 0 too, and 5.22.0 takes it for v4.
function fromV4(stored) {
  const misfit = findMisfit(schemaV4, stored, { strict: true });
  if (misfit)
    throw new Refusal("Failed to unmarshal v4 zone state", `Could not parse raw state as v4 format: ${misfit}`);
  return rename(stored);
}

const endpoint = {
  collection: () => "/zones",
  updateMethod: "PATCH",
  importId: "<zone_id>",
  importAs: ([id]) => ({ id }),
};

export const zoneV4 = {
  ...endpoint,
  version: 0,
  schema: schemaV4,
  toApi: (state) => toApi(rename(state)),
  // The real provider keeps only the flags of `meta`, and no test needs those.
  fromApi: (zone) => ({
    ...zone,
    meta: null,
    vanity_name_servers: zone.vanity_name_servers?.length ? zone.vanity_name_servers : null,
    zone: zone.name,
    account_id: zone.account.id,
    plan: zone.plan?.legacy_id,
  }),
};

export const zoneV5 = {
  ...endpoint,
  version: 500,
  schema: schemaV5,
  toApi,
  upgraders: { 0: fromV4, 1: readsAs(schemaV5) },
};
