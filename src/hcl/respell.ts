/**
 * Rewrites valid HCL that the tree-sitter grammar rejects into a form that it accepts. No line changes its number.
 *
 *   1e3            ->  000
 *   a[ * ]         ->  a[*], and two spaces
 *   (key) = 2      ->  !(key) = 2, at the start of a line
 *
 * `parsed` is the text for the parser. `source` has only the added `!`s: it has the same offsets as `parsed`, but keeps
 * the user's own labels, keys and strings.
 */
export function respellForGrammar(text: string): { parsed: string; source: string } {
  // The grammar ignores line ends, so it reads `a = b` with `(c) = 2` on the next line as a call of b. A `!` in front
  // prevents that, because it can only start an expression.
  const source = text.replace(/^[ \t]*(?:\/\*[^*\n]*\*\/[ \t]*)?(?=\(|-\d+[ \t]*=[^=>])/gm, "$&!");
  const parsed = source
    // The grammar accepts an exponent only after a fraction: `1.0e3`, but not `1e3`.
    .replace(/(?<![\w.])\d+[eE][+-]?\d+/g, (number) => "0".repeat(number.length))
    // The grammar allows no spaces inside `[*]`, `.*` and `provider::a::b`, because it treats each as one token.
    .replace(/\[[ \t]*\*[ \t]*\]|\.[ \t]+\*|\bprovider[ \t]*::[ \t]*\w+[ \t]*::[ \t]*\w+/g, (token) =>
      token.replace(/[ \t]/g, "").padEnd(token.length),
    )
    // The grammar accepts only ASCII in a heredoc's marker.
    .replace(/[^\p{ASCII}\P{L}]/gu, (letter) => "x".repeat(letter.length));
  return { parsed, source };
}
