// A decision is the user's choice of what happens to a state entry, and overrides the action that tfmend would choose.
// It is recorded in tfmend.yaml:
//
//   decisions:
//     cloudflare_record.a: { action: forget }
import type { Decision } from "../settings/settings.js";
import { type Address, coveringAddresses } from "../state/address.js";

/**
 * Returns the decision in tfmend.yaml that applies to an instance, or undefined if there is none. The most exact
 * address wins: a decision for `cloudflare_record.a[0]` comes before one for `cloudflare_record.a`.
 */
export function findDecision(decisions: Readonly<Record<string, Decision>>, address: Address): Decision | undefined {
  // This saves formatting three addresses for every instance.
  if (Object.keys(decisions).length === 0) return undefined;
  return coveringAddresses(address)
    .map((name) => decisions[name])
    .find(Boolean);
}
