import { parseBlocks } from "../hcl/syntax.js";
import { isProvider } from "../state/state.js";

/** The text of a lock file without one provider, so that Terraform chooses that one afresh and no other. */
export function withoutLocked(lockFile: string, source: string): string {
  const entries = (parseBlocks(lockFile) ?? []).filter(
    ({ type, labels }) => type === "provider" && isProvider(labels[0]?.name ?? "", source),
  );
  return entries.reduceRight(
    (text, { start, end }) => text.slice(0, start) + text.slice(end).replace(/^\s+/, ""),
    lockFile,
  );
}
