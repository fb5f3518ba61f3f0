// The relay is tfmend's local proxy, which passes only the provider's GET requests on to the API. The provider gets the
// relay's address in an environment variable, and an argument of its block overrides that variable. So this block
// bypasses the relay, and gets a warning:
//
//   provider "cloudflare" {
//     base_url = "https://api.cloudflare.com/client/v4"
//   }
import { formatFileLocation } from "../configuration/configuration.js";
import { tryReadConfiguration } from "../configuration/locate.js";
import type { Pack } from "../pack/pack.js";
import { impliedProvider } from "../state/address.js";
import { isSameProvider } from "../state/state.js";

/**
 * Returns a warning for each `provider` block that bypasses the relay, in the root module at `root` or a module that it
 * calls. Returns none if the configuration cannot be read, or if the provider has no `service` and so no relay.
 */
export async function findBypasses(root: string, { service, source, name }: Pack): Promise<string[]> {
  const configuration = service && (await tryReadConfiguration(root));
  if (!configuration) return [];
  const { addressArguments, addressVariable } = service.loopbackApi;
  const providerBlocks = [...configuration.modules.values()].flatMap(({ providers }) => providers);
  const warnings = new Set<string>();
  for (const block of providerBlocks) {
    if (!isSameProvider(impliedProvider(block.name), source)) continue;
    const argument = block.arguments.find((argumentName) => addressArguments.includes(argumentName));
    if (argument === undefined) continue;
    const problem = `The provider block at ${formatFileLocation(block)} sets \`${argument}\`, so its requests go around the relay`;
    warnings.add(
      `${problem}: nothing stops a write, or keeps to ${name}'s rate limit. Set ${addressVariable} instead.`,
    );
  }
  return [...warnings];
}
