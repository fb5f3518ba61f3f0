import { existsSync } from "node:fs";
import { join } from "node:path";
import { decodeText } from "../base/files/decode-text.js";
import { readInput } from "../base/files/read-input.js";
import { isSameProvider } from "../state/state.js";

export const LOCK_FILE = ".terraform.lock.hcl";

/**
 * Returns the release of a provider that `terraform init` selected for a root module, which shows whether the folder is
 * still on the old provider. Returns undefined if there is no lock file, or the provider is not in the lock file.
 *
 *   "cloudflare/cloudflare"  ->  { source: "registry.terraform.io/cloudflare/cloudflare", version: "4.52.5" }
 */
export async function lockedProvider(
  root: string,
  wantedSource: string,
): Promise<{ source: string; version: string } | undefined> {
  const path = join(root, LOCK_FILE);
  if (!existsSync(path)) return undefined;
  const text = decodeText(await readInput(path, "a lock file"), LOCK_FILE);
  const { parseHcl } = await import("./parse-hcl.js");
  const releases: { source: string; version: string }[] = [];
  for (const { type, labels, attributes } of parseHcl(text, LOCK_FILE)) {
    const [source = ""] = labels;
    const version = attributes.get("version");
    if (type === "provider" && isSameProvider(source, wantedSource) && version) releases.push({ source, version });
  }
  // `isSameProvider` ignores the namespace, and an old state can add the same provider a second time under its former
  // namespace. The wanted namespace wins.
  return releases.find(({ source }) => source.endsWith(wantedSource.toLowerCase())) ?? releases[0];
}
