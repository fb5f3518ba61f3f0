/**
 * Rewrites valid HCL that the tree-sitter grammar rejects into a form that it accepts. tree.ts calls this after a text
 * has failed to parse. Only the positions of the nodes are used, so a value may change, but no line changes its number.
 *
 *   1e3            ->  000
 *   a[ * ]         ->  a[*], and two spaces
 *   (key) = 2      ->  !(key) = 2, at the start of a line
 *
 * `parsed` is the text for the parser. `source` is `text` with the added `!`s and no other change. It has the same
 * offsets as `parsed`, so comparing `source` with `text` shows how the offsets have moved.
 */
export function respellForGrammar(text: string): { parsed: string; source: string } {
  // The grammar ignores line ends, so it reads `a = b` with `(c) = 2` on the next line as a call of b. A `!` in front
  // prevents that, because `!` can only start an expression. The same goes for a key such as `-1 = 2`, which would be
  // read as a subtraction. The optional group skips a comment at the start of the line.
  const source = text.replace(/^[ \t]*(?:\/\*[^*\n]*\*\/[ \t]*)?(?=\(|-\d+[ \t]*=[^=>])/gm, "$&!");
  const parsed = source
    // The grammar accepts an exponent only after a fraction: `1.0e3`, but not `1e3`.
    .replace(/(?<![\w.])\d+[eE][+-]?\d+/g, (number) => "0".repeat(number.length))
    // The grammar allows no spaces inside `[*]`, `.*` and `provider::a::b`, because it treats each as one token.
    .replace(/\[[ \t]*\*[ \t]*\]|\.[ \t]+\*|\bprovider[ \t]*::[ \t]*\w+[ \t]*::[ \t]*\w+/g, (token) =>
      token.replace(/[ \t]/g, "").padEnd(token.length),
    )
    // The grammar accepts only ASCII in a heredoc's marker, so each non-ASCII letter in the text becomes `x`.
    .replace(/[^\p{ASCII}\P{L}]/gu, (letter) => "x".repeat(letter.length));
  return { parsed, source };
}
