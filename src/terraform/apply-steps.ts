import { shellQuote } from "../base/text/shell-quote.js";

/**
 * Returns the arguments of each Terraform run that applies the upgrade, if some addresses must be applied first and by
 * themselves. `-target` fails while a move is pending, so a refresh-only run, which changes no live object, records the
 * moves before that.
 *
 *   []       ->  ["apply"]
 *   ["a.b"]  ->  ["apply -refresh-only", "apply -target=a.b", "apply"]
 */
export function applySteps(applyFirst: readonly string[]): string[] {
  if (applyFirst.length === 0) return ["apply"];
  const targeted = applyFirst.map((address) => `apply -target=${shellQuote(address)}`);
  return ["apply -refresh-only", ...targeted, "apply"];
}
