import { existsSync } from "node:fs";
import { join } from "node:path";
import { decodeText } from "../base/files/decode-text.js";
import { readInput } from "../base/files/read-input.js";
import { isProvider } from "../state/state.js";

export const LOCK_FILE = ".terraform.lock.hcl";

/** The release of a provider that `terraform init` selected for a root module. */
export async function lockedProvider(
  root: string,
  wanted: string,
): Promise<{ source: string; version: string } | undefined> {
  const path = join(root, LOCK_FILE);
  if (!existsSync(path)) return undefined;
  const text = decodeText(await readInput(path, "a lock file"), LOCK_FILE);
  const { parseHcl } = await import("./parse-hcl.js");
  const entries = parseHcl(text, LOCK_FILE).flatMap(({ type, labels: [source = ""], attributes }) => {
    const version = attributes.get("version");
    return type === "provider" && isProvider(source, wanted) && version ? [{ source, version }] : [];
  });
  // An old state can bring in a second entry, under the provider's former namespace.
  return entries.find(({ source }) => source.endsWith(wanted.toLowerCase())) ?? entries[0];
}
