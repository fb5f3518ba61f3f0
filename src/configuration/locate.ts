import { UserError } from "../base/user-error.js";
import { parseAddress } from "../state/address.js";
import { moduleLabel } from "./block-index.js";
import type { Configuration, Place } from "./configuration.js";
import { declaredResource } from "./follow-moves.js";

/** The resource block of the first address that has one in the user's own files. */
export function locate(configuration: Configuration | undefined, labels: readonly string[]): Place | undefined {
  if (!configuration) return undefined;
  for (const label of labels) {
    const address = parseAddress(label);
    if (!address || configuration.modules.get(moduleLabel(address.module))?.remote !== false) continue;
    const block = declaredResource(configuration, address);
    if (typeof block === "object") return { file: block.file, line: block.line };
  }
  return undefined;
}

/** For a report that only points at the code, and so can do without a configuration that cannot be read. */
export async function configurationIfAny(root: string): Promise<Configuration | undefined> {
  const { readConfiguration } = await import("./read-configuration.js");
  try {
    return await readConfiguration(root);
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}
