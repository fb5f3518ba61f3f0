/** GitHub refuses a comment of more than 65,536 characters. The rest is room for what a workflow puts around it. */
const COMMENT_BYTES = 60_000;

/** The fullest rendering that fits, or else the last one. `levels` run from the most detail to the least. */
export function fullestThatFits<Level>(
  levels: readonly Level[],
  render: (level: Level) => string,
  fits: (text: string) => boolean,
): string {
  let text = "";
  for (const level of levels) {
    text = render(level);
    if (fits(text)) break;
  }
  return text;
}

export function fitsComment(text: string): boolean {
  return Buffer.byteLength(text) <= COMMENT_BYTES;
}

/** The lines for the first `most` items, and then one from `rest` that counts the others. */
export function firstOf<Item>(
  items: readonly Item[],
  most: number,
  lines: (item: Item) => string | readonly string[],
  rest: (amount: number) => string,
): string[] {
  const shown = items.slice(0, most).flatMap(lines);
  return items.length > most ? [...shown, rest(items.length - most)] : shown;
}
