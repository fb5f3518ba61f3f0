import type { Patch } from "../playbook-schema/playbook-schema.js";

/** For a provider that has no playbooks of its own. Each is kept only where the binary accepts the result. */
export const GENERAL_PATCHES: readonly Patch[] = [
  { id: "leftover-attributes", reason: "It holds attributes that the upgrader refuses to find there." },
  {
    id: "reshape",
    reason: "It is rewritten in the shape that the provider reads, so no upgrader runs on it.",
    then: "reshape",
  },
];
