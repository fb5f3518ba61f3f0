/** A word, where a `command`, an ["instance key"], a short { mapping } and a count (3) after it are part of it. */
const WORD = /(?:`[^`]*`|\["(?:[^"\\]|\\.)*"\]|\{ [^{}]{1,50} \}| \(\d+\)|\S)+/g;

/** Breaks text into lines of at most `width`. A longer word gets a line of its own, and is never cut. */
export function wrapWords(text: string, width: number, indent = "", hanging = indent): string[] {
  const lines: string[] = [];
  let line = "";
  for (const [word] of text.matchAll(WORD)) {
    if (line === "") line = indent + word;
    else if (line.length + 1 + word.length <= width) line += ` ${word}`;
    else {
      lines.push(line);
      line = hanging + word;
    }
  }
  return line === "" ? lines : [...lines, line];
}
