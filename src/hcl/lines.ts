/**
 * Returns a function that converts an offset in the text to its line number, counted from 1. It scans the text only
 * once, so it must be called with offsets in rising order.
 */
export function lineCounter(text: string): (offset: number) => number {
  let line = 1;
  let nextLineBreak = text.indexOf("\n");
  return (offset) => {
    for (; nextLineBreak >= 0 && nextLineBreak < offset; line++) nextLineBreak = text.indexOf("\n", nextLineBreak + 1);
    return line;
  };
}
