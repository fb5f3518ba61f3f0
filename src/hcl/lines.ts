/**
 * Returns a function that converts an offset in the text to its line number, counted from 1: in "a\nb", offset 2 is on
 * line 2. The function goes on from where its last call stopped, so it must be called with offsets in rising order.
 */
export function lineCounter(text: string): (offset: number) => number {
  let line = 1;
  let nextLineBreak = text.indexOf("\n");
  return (offset) => {
    for (; nextLineBreak >= 0 && nextLineBreak < offset; line++) nextLineBreak = text.indexOf("\n", nextLineBreak + 1);
    return line;
  };
}
