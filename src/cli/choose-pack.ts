import { cloudflare } from "../cloudflare/pack.js";
import { findPack, type Pack } from "../pack/pack.js";
import type { Settings } from "../settings/settings.js";
import { isProvider } from "../state/state.js";

/** The provider that a command works on, and the settings as they hold for it. `asked` is --for, or what a plan recorded. */
export function choosePack(settings: Settings, asked?: string): { pack: Pack; settings: Settings } {
  const usual = findPack([cloudflare], settings.provider);
  const pack = asked === undefined ? usual : findPack([cloudflare], asked);
  // `target` is a release of the provider that tfmend.yaml is about.
  return { pack, settings: isProvider(pack.source, usual.source) ? settings : { ...settings, target: undefined } };
}
