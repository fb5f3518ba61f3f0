// Small functions that build the sentences of messages and reports.

/** Returns an amount with its noun: "1 instance", "2 instances", "5,000 instances". */
export function formatCount(amount: number, singular: string, plural = `${singular}s`): string {
  const withCommas = String(amount).replace(/\B(?=(?:\d{3})+$)/g, ",");
  return `${withCommas} ${amount === 1 ? singular : plural}`;
}

/** Joins items as a sentence lists them: "a", "a and b", "a, b and c". Returns "" if there are none. */
export function formatList(items: readonly string[], conjunction = "and"): string {
  const last = items.at(-1) ?? "";
  return items.length < 2 ? last : `${items.slice(0, -1).join(", ")} ${conjunction} ${last}`;
}

/**
 * Makes text from a state, a plan or the API safe to print on one line of a terminal or a comment. Each run of line
 * breaks, control characters and marks that change the direction of text becomes a space: "a\r\nb" becomes "a b".
 */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]+/gu, " ");
}

/**
 * Returns the first `limit` items. If there are more, one last item counts the rest.
 *
 *   ["a", "b", "c", "d"], 2  ->  ["a", "b", "2 more"]
 */
export function truncateList(items: readonly string[], limit: number): string[] {
  return items.length > limit ? [...items.slice(0, limit), `${items.length - limit} more`] : [...items];
}

/** Returns text to append to a message, with each line indented below it: ["a", "b"] becomes "\n  a\n  b". */
export function indentedLines(lines: readonly string[]): string {
  return lines.map((line) => `\n  ${line}`).join("");
}
