import type { Patch } from "../playbook-schema/playbook-schema.js";

/**
 * A patch is a small edit that makes the target provider accept a state entry. These are tried for a provider without
 * bundled playbooks, such as `hashicorp/helm`. A patch is used only if the provider's binary accepts the patched entry.
 */
export const FALLBACK_PATCHES: readonly Patch[] = [
  // This needs no operations, because after any patch tfmend removes the attributes that the provider refuses.
  { id: "leftover-attributes", reason: "It holds attributes that the upgrader refuses to find there." },
  {
    id: "reshape",
    reason: "It is rewritten in the shape that the provider reads, so no upgrader runs on it.",
    // This rewrites the entry to fit the target provider's schema. For example, a list of one element becomes an
    // object.
    then: "reshape",
  },
];
