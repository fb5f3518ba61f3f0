// Writes and reads HCL's quoted strings, such as the key in the address `cloudflare_record.r["www"]`, or the `id` of an
// `import` block.

const ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t", '"': '\\"', "\\": "\\\\" };
const UNESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", '"': '"', "\\": "\\" };

/**
 * Returns the text as a quoted HCL string, escaped exactly as Terraform prints an instance key. `${` and `%{` are
 * escaped too, so the result is never read as a template.
 *
 *   say "hi" to ${name}  ->  "say \"hi\" to $${name}"
 */
export function quoteHcl(text: string): string {
  // This matches a quote or a backslash, the `$` or `%` before a `{`, and any character that is not printable.
  const escaped = text.replace(/["\\]|[$%](?=\{)|[^\p{L}\p{M}\p{N}\p{P}\p{S} ]/gu, (character) => {
    if (character === "$" || character === "%") return character + character;
    const hex = (character.codePointAt(0) ?? 0).toString(16);
    const unicodeEscape = hex.length > 4 ? `\\U${hex.padStart(8, "0")}` : `\\u${hex.padStart(4, "0")}`;
    return ESCAPES[character] ?? unicodeEscape;
  });
  return `"${escaped}"`;
}

/**
 * Reverses `quoteHcl`. Returns undefined if the string has an unknown escape, an interpolation or a `%{` directive.
 *
 *   "a\tb $${c}"  ->  a, a tab, b ${c}
 *   "a ${c}"      ->  undefined
 */
export function unquoteHcl(quoted: string): string | undefined {
  let text = "";
  // A token is an escape, one of `$${`, `${`, `%%{` and `%{`, or any other single character.
  for (const [token] of quoted.slice(1, -1).matchAll(/\\u[\da-fA-F]{4}|\\U[\da-fA-F]{8}|\\.|\$?\$\{|%?%\{|./gsu)) {
    const part = unescapeToken(token);
    if (part === undefined) return undefined;
    text += part;
  }
  return text;
}

function unescapeToken(token: string): string | undefined {
  if (token === "$${" || token === "%%{") return token.slice(1);
  if (token === "${" || token === "%{") return undefined;
  if (!token.startsWith("\\")) return token;
  // A short escape is one like `\n`. A long one is `\uXXXX` or `\UXXXXXXXX`.
  if (token.length < 6) return UNESCAPES[token.slice(1)];
  const codePoint = Number.parseInt(token.slice(2), 16);
  return codePoint <= 0x10ffff ? String.fromCodePoint(codePoint) : undefined;
}
