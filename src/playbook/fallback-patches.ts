import type { Patch } from "../playbook-schema/playbook-schema.js";

/** The patches to try for a provider without bundled playbooks. One is used only if the binary accepts its result. */
export const FALLBACK_PATCHES: readonly Patch[] = [
  { id: "leftover-attributes", reason: "It holds attributes that the upgrader refuses to find there." },
  {
    id: "reshape",
    reason: "It is rewritten in the shape that the provider reads, so no upgrader runs on it.",
    then: "reshape",
  },
];
