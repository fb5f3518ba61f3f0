// In v5, the routes of a split tunnel (the child) are the `include` or `exclude` list of its device profile (the
// parent). This file converts the split tunnel's block for `tfmend fix`. It also converts the state entry, so that
// `verify` can check that the profile's Terraform plan still has every route. The playbook names it as
// `inline: split-tunnel`.
import { objectsIn, textOf } from "../../base/json.js";
import { type Body, moveOutOf, type NestedBlock, nestedBlocksIn, valueIn } from "../../block-model/body.js";
import { constantValue, hclCompareWord } from "../../block-model/value.js";
import type { InlineLogic } from "../../pack/inline-logic.js";
import { pickSetAttributes } from "./stored-values.js";

/** The two names that v4 had for a device profile. */
const OLD_PROFILE_TYPES = ["cloudflare_device_settings_policy", "cloudflare_zero_trust_device_profiles"];

/**
 * Moves a split tunnel into its device profile. A split tunnel without a
 * `policy_id` belongs to the account's default profile.
 *
 *   resource "cloudflare_split_tunnel" "developers" {
 *     policy_id = cloudflare_device_settings_policy.developers.id
 *     mode      = "include"
 *     tunnels { address = "192.0.2.0/24" }
 *   }
 *   ->
 *   resource "cloudflare_zero_trust_device_custom_profile" "developers" {
 *     include = [{ address = "192.0.2.0/24" }]
 *   }
 */
export const splitTunnel: InlineLogic = {
  noun: "split tunnel route",
  parentTypes: ["cloudflare_zero_trust_device_custom_profile", "cloudflare_zero_trust_device_default_profile"],
  attributes: ["include", "exclude"],
  linkArgument: "policy_id",
  // The key that pairs two state entries is the custom profile's ID, or the account's ID for the default profile.
  keyOfChild: (tunnel) => lastIdPart(textOf(tunnel.policy_id)) || textOf(tunnel.account_id),
  keyOfParent: (profile) => (profile.default === true ? textOf(profile.account_id) : lastIdPart(textOf(profile.id))),
  // `fix` declares this block if the module has no default profile.
  defaultParent: { type: "cloudflare_device_settings_policy", name: "default", lines: ["default = true"] },
  // A block without `policy_id` belongs to the default profile's block that has the same `account_id`.
  argumentsToMatch: (parentType, parent, child) => {
    const isDefaultProfile = OLD_PROFILE_TYPES.includes(parentType) && valueIn(parent, "default")?.literal === true;
    return isDefaultProfile && valueIn(child, "policy_id") === undefined ? { account_id: "account_id" } : undefined;
  },
  convert: convertRoutes,
  toParentItems: ({ mode, tunnels }) => ({
    attribute: mode === "include" ? "include" : "exclude",
    items: objectsIn(tunnels).map((route) => pickSetAttributes(route, ["address", "host", "description"])),
  }),
  isSameItem: (planned, route) => (route.address ? planned.address === route.address : planned.host === route.host),
  describe: ({ address, host }) => textOf(address) || textOf(host),
};

/**
 * Returns POLICY for ACCOUNT/POLICY, which is how v4 stores a custom profile's ID. An ID without a slash is unchanged.
 */
function lastIdPart(id: string): string {
  return id.slice(id.lastIndexOf("/") + 1);
}

/**
 * Converts the `tunnels` blocks to items of the list that `mode` names. If `mode` is an expression, both lists get the
 * items, each under a condition.
 *
 *   mode = var.mode
 *   tunnels { address = "192.0.2.0/24" }
 *   ->
 *   include = var.mode == "include" ? [{ address = "192.0.2.0/24" }] : null
 *   exclude = var.mode == "exclude" ? [{ address = "192.0.2.0/24" }] : null
 */
function convertRoutes(child: Body): NestedBlock[] {
  const mode = valueIn(child, "mode") ?? constantValue("exclude");
  const routesNamed = (name: string): NestedBlock[] =>
    nestedBlocksIn(child, "tunnels").map((route): NestedBlock => ({ ...route, name, mayBeOneLine: true }));
  if (typeof mode.literal === "string") return routesNamed(mode.literal);

  return ["include", "exclude"].flatMap((name) => {
    // The condition must be outside the loop of a `dynamic "tunnels"`, so it goes on a block around the routes.
    const outer: NestedBlock = { name, body: [], repetitions: [{ condition: hclCompareWord(mode, name) }] };
    return routesNamed(name).map((route) => moveOutOf(outer, route));
  });
}
