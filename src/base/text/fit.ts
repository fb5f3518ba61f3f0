// Shortens a report until it fits a limit, such as the size of a GitHub comment. For example, the Markdown report of
// `tfmend analyse` is rendered with 10 addresses under each message, then with 3, and then with 1, until it fits.

/**
 * GitHub refuses a comment of more than 65,536 characters. This limit leaves room for the text that a workflow adds.
 */
const MAX_COMMENT_BYTES = 60_000;

/**
 * Renders a report at each level of detail in turn, and returns the first text that fits. If no text fits, the last is
 * returned all the same. `levels` must be ordered from the most detail to the least.
 */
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

export function fitsGitHubComment(text: string): boolean {
  return Buffer.byteLength(text) <= MAX_COMMENT_BYTES;
}

/**
 * Renders the first `limit` items as lines. If there are more, `renderRest` adds a line that counts them.
 *
 *   ["a", "b", "c"], 1, (item) => `- ${item}`, (amount) => `${amount} more`  ->  ["- a", "2 more"]
 */
export function renderFirstItems<Item>(
  items: readonly Item[],
  limit: number,
  renderItem: (item: Item) => string | readonly string[],
  renderRest: (amount: number) => string,
): string[] {
  const lines = items.slice(0, limit).flatMap(renderItem);
  return items.length > limit ? [...lines, renderRest(items.length - limit)] : lines;
}
