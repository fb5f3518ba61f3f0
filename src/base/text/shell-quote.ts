/** One word for bash 3.2 or later, on one line, whatever the text holds. */
export function shellQuote(text: string): string {
  if (/^[\w./:@%+,-]+$/.test(text)) return text;
  // Control characters would break the line, and shellcheck takes typographic quotes for a typing mistake.
  if (!/[\p{Cc}\u2018-\u201f]/u.test(text)) return `'${text.replaceAll("'", "'\\''")}'`;
  const escaped = text.replace(/[\p{Cc}\u2018-\u201f'\\]/gu, (character) =>
    [...Buffer.from(character)].map((byte) => `\\${byte.toString(8).padStart(3, "0")}`).join(""),
  );
  return `$'${escaped}'`;
}
