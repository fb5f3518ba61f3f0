// Finds the place in the .tf files that a report should point at, as in `cloudflare_record.www (main.tf:12)`.
import { UserError } from "../base/user-error.js";
import { parseAddress } from "../state/address.js";
import { moduleLabel } from "./block-index.js";
import type { Configuration, FileLocation } from "./configuration.js";
import { declaredResource } from "./follow-moves.js";

/**
 * Returns the file and line of an instance's `resource` block. `labels` are the addresses to try, in order, such as the
 * instance's new address and then its old one. A block in a remote module does not count, because that block is not in
 * the user's files.
 */
export function locateResourceBlock(
  configuration: Configuration | undefined,
  labels: readonly string[],
): FileLocation | undefined {
  if (!configuration) return undefined;
  for (const label of labels) {
    const address = parseAddress(label);
    // `remote` is undefined if the module was not read, so only `false` means a module in the user's files.
    if (!address || configuration.modules.get(moduleLabel(address.module))?.remote !== false) continue;
    const block = declaredResource(configuration, address);
    // Any other result is undefined or "unknown", and has no location.
    if (typeof block === "object") return { file: block.file, line: block.line };
  }
  return undefined;
}

/**
 * Reads a configuration, or returns undefined if it cannot be read. This is for callers that can do without, such as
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
