import { shellQuote } from "../base/text/shell-quote.js";

/**
 * The arguments of each Terraform run, where some addresses must be applied by themselves. `-target` fails while a move
 * is pending, so a run that writes to no object records those first.
 */
export function applySteps(applyFirst: readonly string[]): string[] {
  if (applyFirst.length === 0) return ["apply"];
  return ["apply -refresh-only", ...applyFirst.map((address) => `apply -target=${shellQuote(address)}`), "apply"];
}
