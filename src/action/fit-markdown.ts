/** Part of a page that is shown whole or not at all: a paragraph, a table, a code block or one item of a list. */
interface Piece {
  text: string;
  /** How many `<details>` are open at its end. */
  folds: number;
}

const CLOSE_FOLD = "\n\n</details>";

/** The page if it fits, and otherwise as much of its start as does, followed by the notice. */
export function fitMarkdown(page: string, limit: number, notice: string): string {
  if (page.length <= limit) return page;
  const ending = ({ folds }: Piece): string => `${CLOSE_FOLD.repeat(folds)}\n\n${notice}\n`;
  let text = "";
  let best = notice;
  for (const piece of splitPieces(page)) {
    text += piece.text;
    if (text.length + ending(piece).length > limit) break;
    if (!onlyIntroduces(piece)) best = text.trimEnd() + ending(piece);
  }
  return best;
}

/** A heading or a fold's title would stand over nothing, were the page to end there. */
function onlyIntroduces({ text }: Piece): boolean {
  return /^#+ [^\n]*\s*$|(?:<details[^>]*>|<\/summary>)\s*$/.test(text);
}

function splitPieces(page: string): Piece[] {
  let piece: Piece = { text: "", folds: 0 };
  const pieces = [piece];
  let fence: string | undefined;
  let followsBlank = false;
  for (const line of page.split("\n")) {
    const startsPiece = /^(?:[-*]|\d+\.) /.test(line) || (followsBlank && /^\S/.test(line));
    if (startsPiece && !fence) {
      piece = { text: "", folds: piece.folds };
      pieces.push(piece);
    }
    piece.text += `${line}\n`;
    if (!fence) piece.folds = Math.max(0, piece.folds + foldsOpenedBy(line));
    fence = fenceAfter(line, fence);
    followsBlank = line.trim() === "";
  }
  return pieces;
}

function foldsOpenedBy(line: string): number {
  if (!line.startsWith("<")) return 0;
  return line.split("<details").length - line.split("</details>").length;
}

/** The fence of the code block that is open after this line. Only a fence at least as long closes one. */
function fenceAfter(line: string, open: string | undefined): string | undefined {
  const [, ticks, rest = ""] = /^\s*(`{3,})([^`]*)$/.exec(line) ?? [];
  if (ticks === undefined) return open;
  if (open === undefined) return ticks;
  return ticks.length >= open.length && rest.trim() === "" ? undefined : open;
}
