import { shellQuote } from "../base/text/shell-quote.js";

type Flags = Readonly<Record<string, string | readonly string[] | undefined>>;

/** A tfmend command with the flags that have a value. A list gives its flag once for each. */
export function formatCommand(words: readonly string[], flags: Flags): string {
  const given = Object.entries(flags).flatMap(([flag, value]) =>
    [value ?? []].flat().flatMap((one) => [`--${flag}`, one]),
  );
  return ["tfmend", ...[...words, ...given].map(shellQuote)].join(" ");
}
