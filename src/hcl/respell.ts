/**
 * Spells valid HCL that the grammar rejects in a way that it accepts. Every line keeps its number. `parsed` is for the
 * parser; `source` has the same offsets and the user's own strings, so labels and keys are read from it.
 */
export function respell(text: string): { parsed: string; source: string } {
  // The grammar ignores line ends, so `a = b` above `(c) = 2` reads as a call of b. A `!` can only start an expression.
  const source = text.replace(/^[ \t]*(?:\/\*[^*\n]*\*\/[ \t]*)?(?=\(|-\d+[ \t]*=[^=>])/gm, "$&!");
  const parsed = source
    // It wants a fraction before an exponent.
    .replace(/(?<![\w.])\d+[eE][+-]?\d+/g, (number) => "0".repeat(number.length))
    // It takes `[*]`, `.*` and `provider::a::b` for single tokens.
    .replace(/\[[ \t]*\*[ \t]*\]|\.[ \t]+\*|\bprovider[ \t]*::[ \t]*\w+[ \t]*::[ \t]*\w+/g, (token) =>
      token.replace(/[ \t]/g, "").padEnd(token.length),
    )
    // A heredoc's marker must be ASCII.
    .replace(/[^\p{ASCII}\P{L}]/gu, (letter) => "x".repeat(letter.length));
  return { parsed, source };
}
