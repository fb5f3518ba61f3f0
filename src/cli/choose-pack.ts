import { cloudflare } from "../cloudflare/pack.js";
import { findPack, type Pack } from "../pack/pack.js";
import type { Settings } from "../settings/settings.js";
import { isSameProvider } from "../state/state.js";

/**
 * Returns the pack of the provider that a command works on, and the settings that apply to that provider.
 * `requestedSource`, such as `hashicorp/helm`, comes from --for or from the workspace's planned repair.
 */
export function choosePack(settings: Settings, requestedSource?: string): { pack: Pack; settings: Settings } {
  const configuredPack = findPack([cloudflare], settings.provider);
  const pack = requestedSource === undefined ? configuredPack : findPack([cloudflare], requestedSource);
  if (isSameProvider(pack.source, configuredPack.source)) return { pack, settings };
  // `target: 5.22.0` in tfmend.yaml is a release of the configured provider, and means nothing for another one.
  return { pack, settings: { ...settings, target: undefined } };
}
