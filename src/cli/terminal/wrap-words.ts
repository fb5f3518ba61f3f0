// Breaks a report's sentences into lines. Unlike a plain word wrap, it keeps whole what a user may copy: there is no
// line break inside `tfmend fix --write` in backticks, or inside the address a.b["two words"].

/**
 * Matches one word. A space does not end a word if it is inside a `command in backticks`, an ["instance key"] or a {
 * mapping } of up to 50 characters, or if it comes before a count, as in "title (3)".
 */
const WORD = /(?:`[^`]*`|\["(?:[^"\\]|\\.)*"\]|\{ [^{}]{1,50} \}| \(\d+\)|\S)+/g;

/** Matches HCL up to a comma or an opening brace outside a string. HCL stays valid with a line break there. */
const HCL_FRAGMENT = /(?=\S)(?:"(?:[^"\\]|\\.)*"|[^"])*?(?:[,{](?= )|$)/g;

/**
 * Splits an HCL argument in backticks at the points where it may be broken. Any other word is returned whole.
 *
 *   `rules = [{ name = "a, b", on = true }]`
 *   ->
 *   `rules = [{
 *   name = "a, b",
 *   on = true }]`
 */
function splitIfHcl(word: string): string[] {
  const isHcl = /^`[\w.]+ = /.test(word);
  const fragments = isHcl ? word.match(HCL_FRAGMENT) : undefined;
  // The fragments are used only if they add up to the word, so that no character is lost.
  return fragments?.join(" ") === word ? fragments : [word];
}

/**
 * Breaks text into lines of at most `width`. The first line starts with `indent`, and the others with `hangingIndent`.
 * A word that is too long gets a line of its own, and is split only if it is HCL.
 */
export function wrapWords(text: string, width: number, indent = "", hangingIndent = indent): string[] {
  const words = [...text.matchAll(WORD)].flatMap(([word]) => {
    const isTooLong = hangingIndent.length + word.length > width;
    return isTooLong ? splitIfHcl(word) : word;
  });
  const lines: string[] = [];
  let line = "";
  for (const word of words) {
    if (line === "") line = indent + word;
    else if (line.length + 1 + word.length <= width) line += ` ${word}`;
    else {
      lines.push(line);
      line = hangingIndent + word;
    }
  }
  return line === "" ? lines : [...lines, line];
}
