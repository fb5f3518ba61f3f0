/**
 * Quotes any text as one word for bash 3.2 or later, as in a repair script or a command that tfmend suggests. The
 * result is always on one line.
 *
 *   prod.tfvars        ->  prod.tfvars
 *   a.b["www"]         ->  'a.b["www"]'
 *   a, line break, b   ->  $'a\012b'
 */
export function shellQuote(text: string): string {
  // The shell gives none of these characters a special meaning.
  if (/^[\w./:@%+,-]+$/.test(text)) return text;
  // Single quotes are enough, except for two kinds of character. A control character would break the line, and
  // shellcheck reports a typographic quote as a typing mistake.
  if (!/[\p{Cc}\u2018-\u201f]/u.test(text)) return `'${text.replaceAll("'", "'\\''")}'`;
  const escaped = text.replace(/[\p{Cc}\u2018-\u201f'\\]/gu, octalEscapes);
  return `$'${escaped}'`;
}

/** Returns each UTF-8 byte of a character as an escape for bash's `$'...'`: a line break becomes `\012`. */
function octalEscapes(character: string): string {
  return [...Buffer.from(character)].map((byte) => `\\${byte.toString(8).padStart(3, "0")}`).join("");
}
