import { UserError } from "../base/user-error.js";
import { parseAddress } from "../state/address.js";
import { moduleLabel } from "./block-index.js";
import type { Configuration, FileLocation } from "./configuration.js";
import { declaredResource } from "./follow-moves.js";

/**
 * Returns the file and line of the `resource` block for an address, so that a report can point at it. `labels` are the
 * addresses to try, in order. A block in a remote module does not count, because it is not in the user's files.
 */
export function locateResourceBlock(
  configuration: Configuration | undefined,
  labels: readonly string[],
): FileLocation | undefined {
  if (!configuration) return undefined;
  for (const label of labels) {
    const address = parseAddress(label);
    if (!address || configuration.modules.get(moduleLabel(address.module))?.remote !== false) continue;
    const block = declaredResource(configuration, address);
    if (typeof block === "object") return { file: block.file, line: block.line };
  }
  return undefined;
}

/**
 * Reads a configuration, or returns undefined if it cannot be read. This is for callers that can do without it, such as
 * a report that only points at the code.
 */
export async function tryReadConfiguration(root: string): Promise<Configuration | undefined> {
  const { readConfiguration } = await import("./read-configuration.js");
  try {
    return await readConfiguration(root);
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}
