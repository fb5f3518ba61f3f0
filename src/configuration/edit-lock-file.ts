import { parseBlocks } from "../hcl/syntax.js";
import { isSameProvider } from "../state/state.js";

/**
 * Removes one provider's block from the text of a .terraform.lock.hcl. The next `terraform init` then selects a release
 * of that provider again, and keeps the releases of all others. `tfmend fix --install` needs this, because
 * `terraform init -upgrade` would upgrade every provider. `source` is an address such as `cloudflare/cloudflare`.
 */
export function withoutLockedProvider(lockFile: string, source: string): string {
  const providerBlocks = (parseBlocks(lockFile) ?? []).filter(
    ({ type, labels }) => type === "provider" && isSameProvider(labels[0]?.name ?? "", source),
  );
  // The last block is cut first, so that the offsets of the earlier blocks stay right.
  return providerBlocks.reduceRight(
    (text, { start, end }) => text.slice(0, start) + text.slice(end).replace(/^\s+/, ""),
    lockFile,
  );
}
