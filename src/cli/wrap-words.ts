/** A word, where a `command`, an ["instance key"], a short { mapping } and a count (3) after it are part of it. */
const WORD = /(?:`[^`]*`|\["(?:[^"\\]|\\.)*"\]|\{ [^{}]{1,50} \}| \(\d+\)|\S)+/g;

/** A piece of HCL up to a comma or an opening brace that is outside its strings. It stays valid with a line break there. */
const HCL_PIECE = /(?=\S)(?:"(?:[^"\\]|\\.)*"|[^"])*?(?:[,{](?= )|$)/g;

function piecesOf(word: string): string[] {
  const isHcl = /^`[\w.]+ = /.test(word);
  const pieces = isHcl ? word.match(HCL_PIECE) : undefined;
  return pieces?.join(" ") === word ? pieces : [word];
}

/** Breaks text into lines of at most `width`. A longer word gets a line of its own, and is never cut. */
export function wrapWords(text: string, width: number, indent = "", hanging = indent): string[] {
  const lines: string[] = [];
  let line = "";
  const words = [...text.matchAll(WORD)].flatMap(([word]) =>
    hanging.length + word.length > width ? piecesOf(word) : word,
  );
  for (const word of words) {
    if (line === "") line = indent + word;
    else if (line.length + 1 + word.length <= width) line += ` ${word}`;
    else {
      lines.push(line);
      line = hanging + word;
    }
  }
  return line === "" ? lines : [...lines, line];
}
