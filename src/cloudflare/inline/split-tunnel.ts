import { objectsIn, textOf } from "../../base/json.js";
import { type NestedBlock, nestedIn, takenOutOf, valueIn } from "../../block-model/body.js";
import { constant, isWord } from "../../block-model/value.js";
import type { InlineLogic } from "../../pack/inline-logic.js";
import { pickSet } from "./values.js";

/** v4 stores a custom profile's ID as ACCOUNT/POLICY, and the default profile's as the account alone. */
const lastPart = (id: string): string => id.slice(id.lastIndexOf("/") + 1);

const PROFILES = ["cloudflare_device_settings_policy", "cloudflare_zero_trust_device_profiles"];

export const splitTunnel: InlineLogic = {
  noun: "split tunnel route",
  parentTypes: ["cloudflare_zero_trust_device_custom_profile", "cloudflare_zero_trust_device_default_profile"],
  attributes: ["include", "exclude"],
  keyOfChild: ({ policy_id: policy, account_id: account }) => lastPart(textOf(policy)) || textOf(account),
  keyOfParent: ({ id, account_id: account, default: isDefault }) =>
    isDefault === true ? textOf(account) : lastPart(textOf(id)),
  rewrite: ({ mode, tunnels }) => ({
    attribute: mode === "include" ? "include" : "exclude",
    items: objectsIn(tunnels).map((route) => pickSet(route, ["address", "host", "description"])),
  }),
  link: "policy_id",
  defaultParent: { type: "cloudflare_device_settings_policy", name: "default", lines: ["default = true"] },
  sharedWith: (type, parent, child) => {
    const isDefault = PROFILES.includes(type) && valueIn(parent, "default")?.literal === true;
    return isDefault && valueIn(child, "policy_id") === undefined ? { account_id: "account_id" } : undefined;
  },
  convert: (child) => {
    const mode = valueIn(child, "mode") ?? constant("exclude");
    const routes = nestedIn(child, "tunnels").map((route) => ({ ...route, isShort: true }));
    if (typeof mode.literal === "string") return routes.map((route) => ({ ...route, name: mode.literal as string }));
    const under = (name: string): NestedBlock[] =>
      routes.map((route) =>
        takenOutOf({ name, body: [], repetitions: [{ condition: isWord(mode, name) }] }, { ...route, name }),
      );
    return [...under("include"), ...under("exclude")];
  },
  isSame: (planned, route) => (route.address ? planned.address === route.address : planned.host === route.host),
  describe: ({ address, host }) => textOf(address) || textOf(host),
};
