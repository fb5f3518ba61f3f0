/** "1 instance", "2 instances" */
export function count(amount: number, singular: string, plural = `${singular}s`): string {
  return `${String(amount).replace(/\B(?=(?:\d{3})+$)/g, ",")} ${amount === 1 ? singular : plural}`;
}

/** "a", "a and b", "a, b and c" */
export function listed(items: readonly string[], conjunction = "and"): string {
  const last = items.at(-1) ?? "";
  return items.length < 2 ? last : `${items.slice(0, -1).join(", ")} ${conjunction} ${last}`;
}

/** Text from a state, a plan or the API, made safe for one line of a terminal or a comment. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]+/gu, " ");
}

/** The first few items, and then one that counts the rest. */
export function atMost(items: readonly string[], most: number): string[] {
  return items.length > most ? [...items.slice(0, most), `${items.length - most} more`] : [...items];
}

/** Lines to stand under a message. */
export function indented(lines: readonly string[]): string {
  return lines.map((line) => `\n  ${line}`).join("");
}
