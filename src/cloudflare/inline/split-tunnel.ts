import { objectsIn, textOf } from "../../base/json.js";
import { constant, type Nested, nestedIn, operand, takenOutOf, valueIn } from "../../playbook/body.js";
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
  link: "policy_id",
  defaultParent: { type: "cloudflare_device_settings_policy", name: "default", lines: ["default = true"] },
  belongsTo: (_, parent, child) =>
    valueIn(child, "policy_id") === undefined &&
    valueIn(parent, "default")?.literal === true &&
    valueIn(parent, "account_id")?.hcl === valueIn(child, "account_id")?.hcl,
  convert: (child) => {
    const mode = valueIn(child, "mode") ?? constant("exclude");
    const routes = nestedIn(child, "tunnels").map((route) => ({ ...route, isShort: true }));
    if (typeof mode.literal === "string") return routes.map((route) => ({ ...route, name: mode.literal as string }));
    const under = (name: string): Nested[] =>
      routes.map((route) =>
        takenOutOf({ name, body: [], rounds: [{ condition: `${operand(mode)} == "${name}"` }] }, { ...route, name }),
      );
    return [...under("include"), ...under("exclude")];
  },
  isSame: (planned, route) => (route.address ? planned.address === route.address : planned.host === route.host),
  describe: ({ address, host }) => textOf(address) || textOf(host),
};
