import { cloudflare } from "../cloudflare/pack.js";
import type { Pack } from "../playbook/pack.js";

/** The provider that a command works on. */
export function choosePack(): Pack {
  return cloudflare;
}
