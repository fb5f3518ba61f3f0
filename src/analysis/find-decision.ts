import type { Decision } from "../settings/settings.js";
import { type Address, namesFor } from "../state/address.js";

export function findDecision(decisions: Readonly<Record<string, Decision>>, address: Address): Decision | undefined {
  if (Object.keys(decisions).length === 0) return undefined;
  return namesFor(address)
    .map((name) => decisions[name])
    .find(Boolean);
}
