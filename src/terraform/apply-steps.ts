import { shellQuote } from "../base/text/shell-quote.js";

/**
 * Returns the arguments of each Terraform command that the user must run to apply the upgrade.
 *
 * In provider 5, one update can make later requests of the same apply lose values. `verify` lists the addresses of such
 * updates in `applyFirst`, and each is applied by itself. `-target` fails while a move is pending, so a refresh-only
 * run, which changes no live object, records the moves first.
 *
 *   []       ->  ["apply"]
 *   ["a.b"]  ->  ["apply -refresh-only", "apply -target=a.b", "apply"]
 */
export function applySteps(applyFirst: readonly string[]): string[] {
  if (applyFirst.length === 0) return ["apply"];
  const targeted = applyFirst.map((address) => `apply -target=${shellQuote(address)}`);
  return ["apply -refresh-only", ...targeted, "apply"];
}
