import { shellQuote } from "../base/text/shell-quote.js";

type FlagValues = Readonly<Record<string, string | readonly string[] | undefined>>;

/**
 * Returns a tfmend command that the user can paste into a shell. An undefined flag is left out, and a list repeats
 * its flag.
 *
 *   ["plan"], { env: "prod", to: undefined, playbook: ["a.yaml", "b.yaml"] }
 *   ->
 *   tfmend plan --env prod --playbook a.yaml --playbook b.yaml
 */
export function formatCommand(words: readonly string[], flags: FlagValues): string {
  const args = [...words];
  for (const [flag, valueOrList = []] of Object.entries(flags)) {
    for (const value of [valueOrList].flat()) args.push(`--${flag}`, value);
  }
  return ["tfmend", ...args.map(shellQuote)].join(" ");
}
