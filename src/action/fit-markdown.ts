// The GitHub Action posts tfmend's review as a comment on a pull request, and GitHub refuses a comment of more than
// 65,536 characters. This file shortens a Markdown page to such a limit. The cut is never inside a table or a code
// block, and a `<details>` element that is open at the cut is closed:
//
//   "# Review", a paragraph, a table that is too long  ->  "# Review", the paragraph, the caller's notice

/** A part of a page that is shown whole or not at all: a paragraph, a table, a code block or one item of a list. */
interface MarkdownBlock {
  text: string;
  /** How many `<details>` elements are open at the end of this block. */
  openDetails: number;
}

const CLOSE_DETAILS = "\n\n</details>";

/** Returns the page if it has at most `limit` characters. Otherwise returns as much as fits, and then the notice. */
export function fitMarkdown(page: string, limit: number, notice: string): string {
  if (page.length <= limit) return page;
  let text = "";
  let longestThatFits = notice;
  for (const block of splitIntoBlocks(page)) {
    text += block.text;
    const ending = `${CLOSE_DETAILS.repeat(block.openDetails)}\n\n${notice}\n`;
    if (text.length + ending.length > limit) break;
    if (!isTitleOnly(block)) longestThatFits = text.trimEnd() + ending;
  }
  return longestThatFits;
}

/** Returns whether a block is a heading or opens a `<details>`. The page must not end there, with nothing under it. */
function isTitleOnly({ text }: MarkdownBlock): boolean {
  return /^#+ [^\n]*\s*$|(?:<details[^>]*>|<\/summary>)\s*$/.test(text);
}

/**
 * Splits a page into blocks. Outside a code block, a new block starts at a list item, and at an unindented line after a
 * blank line.
 */
function splitIntoBlocks(page: string): MarkdownBlock[] {
  let block: MarkdownBlock = { text: "", openDetails: 0 };
  const blocks = [block];
  let openFence: string | undefined;
  let followsBlankLine = false;
  for (const line of page.split("\n")) {
    const isListItem = /^(?:[-*]|\d+\.) /.test(line);
    const startsParagraph = followsBlankLine && /^\S/.test(line);
    if ((isListItem || startsParagraph) && !openFence) {
      block = { text: "", openDetails: block.openDetails };
      blocks.push(block);
    }
    block.text += `${line}\n`;
    if (!openFence) block.openDetails = Math.max(0, block.openDetails + detailsOpenedBy(line));
    openFence = openFenceAfter(line, openFence);
    followsBlankLine = line.trim() === "";
  }
  return blocks;
}

/** Returns how many `<details>` elements a line opens, minus how many it closes. */
function detailsOpenedBy(line: string): number {
  // Only a line of HTML counts. In any other line, `<details>` may be quoted text.
  if (!line.startsWith("<")) return 0;
  return line.split("<details").length - line.split("</details>").length;
}

/** Returns the backticks that opened the current code block, or undefined if none is open after this line. */
function openFenceAfter(line: string, openFence: string | undefined): string | undefined {
  const [, backticks, textAfter = ""] = /^\s*(`{3,})([^`]*)$/.exec(line) ?? [];
  if (backticks === undefined) return openFence;
  if (openFence === undefined) return backticks;
  const closesBlock = backticks.length >= openFence.length && textAfter.trim() === "";
  return closesBlock ? undefined : openFence;
}
