import { textOf, objectsIn } from "../../base/json.js";
import type { InlineLogic } from "../../playbook/inline-logic.js";
import { pickSet } from "./values.js";

/** v4 stores a custom profile's ID as ACCOUNT/POLICY, and the default profile's as the account alone. */
const lastPart = (id: string): string => id.slice(id.lastIndexOf("/") + 1);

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
  isSame: (planned, route) => (route.address ? planned.address === route.address : planned.host === route.host),
  describe: ({ address, host }) => textOf(address) || textOf(host),
};
