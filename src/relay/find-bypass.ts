import { formatPlace } from "../configuration/configuration.js";
import { configurationIfAny } from "../configuration/locate.js";
import type { Pack } from "../pack/pack.js";
import { impliedProvider } from "../state/address.js";
import { isProvider } from "../state/state.js";

/** A warning for each `provider` block that sets the API's address itself, since such an argument wins over the variable. */
export async function findBypasses(root: string, { service, source, name }: Pack): Promise<string[]> {
  const configuration = service && (await configurationIfAny(root));
  if (!configuration) return [];
  const blocks = [...configuration.modules.values()].flatMap(({ providers }) => providers);
  const warnings = blocks
    .filter((block) => isProvider(impliedProvider(block.name), source))
    .flatMap((block) => {
      const argument = block.arguments.find((given) => service.loopbackApi.addressArguments.includes(given));
      if (argument === undefined) return [];
      const problem = `The provider block at ${formatPlace(block)} sets \`${argument}\`, so its requests go around the relay`;
      return `${problem}: nothing stops a write, or keeps to ${name}'s rate limit. Set ${service.loopbackApi.addressVariable} instead.`;
    });
  return [...new Set(warnings)];
}
