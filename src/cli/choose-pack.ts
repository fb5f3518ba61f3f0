// Chooses the provider that a command works on. That is Cloudflare, unless `provider` in tfmend.yaml or a flag such as
// `--for hashicorp/helm` names another. A pack is all that tfmend knows of one provider. Only Cloudflare has a full
// pack; the pack of any other provider has little more than its address.
import { cloudflare } from "../cloudflare/pack.js";
import { findPack, type Pack } from "../pack/pack.js";
import type { Settings } from "../settings/settings.js";
import { isSameProvider } from "../state/state.js";

/**
 * Returns the provider's pack, and the settings from tfmend.yaml that apply to that provider. `requestedSource`, such
 * as `hashicorp/helm`, comes from --for, or is the provider for which `tfmend plan` last wrote a repair.
 */
export function choosePack(settings: Settings, requestedSource?: string): { pack: Pack; settings: Settings } {
  const packInSettings = findPack([cloudflare], settings.provider);
  const pack = requestedSource === undefined ? packInSettings : findPack([cloudflare], requestedSource);
  if (isSameProvider(pack.source, packInSettings.source)) return { pack, settings };
  // `target: 5.22.0` in tfmend.yaml is a release of that file's provider, and means nothing for another provider.
  return { pack, settings: { ...settings, target: undefined } };
}
