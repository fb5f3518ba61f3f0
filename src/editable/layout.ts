// Indents and aligns HCL as `terraform fmt` does, without running Terraform, so that a block which passed
// `terraform fmt -check` still passes after `tfmend fix` has edited it. Spaces inside an expression do not change.
//
//   module "site" {
//   source = "./site"
//       ttl = 1
//   }
//   ->
//   module "site" {
//     source = "./site"
//     ttl    = 1
//   }
import { type GrammarNode, parseTree } from "../hcl/tree.js";

/**
 * A line in the three columns that `terraform fmt` aligns: `ttl`, `= 1` and `# automatic`. A heredoc or a comment of
 * several lines counts as part of the line on which it starts.
 */
interface Line {
  /** The code before the `=`. If the line has no assignment to align, this is all of its code. */
  readonly lead: string;
  /** The code from the `=` on, if the value ends on this line. Otherwise it is "". */
  readonly assignment: string;
  readonly comment: string;
  /** How many more brackets the line opens than it closes. */
  readonly netBrackets: number;
  readonly lineEnd: string;
}

/** A node of one of these types counts as one token, so that nothing inside it changes. */
const SINGLE_TOKEN_TYPES = new Set(["string_lit", "quoted_template", "heredoc_template", "comment"]);
const BRACKETS: Readonly<Record<string, number>> = { "{": 1, "[": 1, "(": 1, "}": -1, "]": -1, ")": -1 };
const BYTE_ORDER_MARK = "\uFEFF";
const graphemes = new Intl.Segmenter();

/** Returns the HCL with the indentation and alignment of `terraform fmt`. Text that cannot be parsed stays as it is. */
export function formatHcl(text: string): string {
  const root = parseTree(text);
  if (!root) return text;
  const lines = splitIntoLines(tokensOf(root), text);
  const assignments = lines.map(({ assignment }) => assignment);
  const comments = lines.map(({ comment }) => comment);

  const withAssignments = appendAligned(indentedLeads(lines), assignments);
  const withComments = appendAligned(withAssignments, comments);
  const formatted = withComments.map((line, index) => line + (lines[index]?.lineEnd ?? "")).join("");
  return text.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK + formatted : formatted;
}

function tokensOf(node: GrammarNode, tokens: GrammarNode[] = []): GrammarNode[] {
  const isToken = SINGLE_TOKEN_TYPES.has(node.type) || node.children.length === 0;
  if (!isToken) for (const child of node.children) tokensOf(child, tokens);
  else if (node.end > node.start) tokens.push(node);
  return tokens;
}

/** Only a line break between two tokens ends a line. */
function splitIntoLines(tokens: readonly GrammarNode[], text: string): Line[] {
  const lines: Line[] = [];
  let tokensOfLine: GrammarNode[] = [];
  let endOfLastToken = 0;
  const endLinesBefore = (offset: number): void => {
    for (const [lineEnd] of text.slice(endOfLastToken, offset).matchAll(/\r?\n/g)) {
      lines.push(toLine(tokensOfLine, text, lineEnd));
      tokensOfLine = [];
    }
  };
  for (const token of tokens) {
    endLinesBefore(token.start);
    // The grammar counts the carriage return after a comment as part of that comment.
    endOfLastToken = text[token.end - 1] === "\r" ? token.end - 1 : token.end;
    tokensOfLine.push({ ...token, end: endOfLastToken });
  }
  endLinesBefore(text.length);
  return [...lines, toLine(tokensOfLine, text, "")];
}

function toLine(tokens: readonly GrammarNode[], text: string, lineEnd: string): Line {
  const lastToken = textOfTokens(tokens.slice(-1), text);
  const hasCommentAfterCode = tokens.length > 1 && /^(?:#|\/\/)/.test(lastToken);
  const code = hasCommentAfterCode ? tokens.slice(0, -1) : tokens;
  const { lead, assignment } = splitAtEquals(code, text);
  return { lead, assignment, comment: hasCommentAfterCode ? lastToken : "", netBrackets: netBracketsIn(code), lineEnd };
}

function splitAtEquals(code: readonly GrammarNode[], text: string): Pick<Line, "lead" | "assignment"> {
  const equalsIndex = code.findIndex(({ type }) => type === "=");
  if (equalsIndex <= 0) return { lead: textOfTokens(code, text), assignment: "" };

  const name = textOfTokens(code.slice(0, equalsIndex), text);
  const assignmentTokens = code.slice(equalsIndex);
  const assignment = textOfTokens(assignmentTokens, text);
  if (netBracketsIn(assignmentTokens) === 0) return { lead: name, assignment };
  // A value that goes on in the next line, as in `settings = {`, is not aligned. It has one space before its `=`.
  return { lead: `${name} ${assignment}`, assignment: "" };
}

/** Returns the text from the first token to the last, with the spaces between them. */
function textOfTokens(tokens: readonly GrammarNode[], text: string): string {
  return text.slice(tokens[0]?.start ?? 0, tokens.at(-1)?.end ?? 0);
}

function netBracketsIn(tokens: readonly GrammarNode[]): number {
  return tokens.reduce((sum, { type }) => sum + (BRACKETS[type] ?? 0), 0);
}

/**
 * Returns each line's `lead` with its indentation. A line such as `rules = [{` opens two brackets, but only one level.
 */
function indentedLeads(lines: readonly Line[]): string[] {
  // For each level of indentation, this has the number of its brackets that are still open.
  const levels: number[] = [];
  const leads: string[] = [];
  for (const { lead, netBrackets } of lines) {
    let bracketsToClose = -netBrackets;
    while (bracketsToClose > 0 && levels.length > 0) {
      const openBrackets = levels.pop() ?? 0;
      if (openBrackets > bracketsToClose) levels.push(openBrackets - bracketsToClose);
      bracketsToClose -= openBrackets;
    }
    leads.push(lead ? "  ".repeat(levels.length) + lead : "");
    if (netBrackets > 0) levels.push(netBrackets);
  }
  return leads;
}

/**
 * Appends `cells[i]`, such as `= 1` or a comment, to `lines[i]`. The cells of consecutive lines start in one column,
 * and a line with an empty cell ends such a run.
 */
function appendAligned(lines: readonly string[], cells: readonly string[]): string[] {
  const result: string[] = [];
  while (result.length < lines.length) {
    const runStart = result.length;
    let runEnd = runStart;
    while (cells[runEnd]) runEnd++;

    const run = lines.slice(runStart, runEnd);
    const column = Math.max(...run.map(widthOf)) + 1;
    for (const [index, line] of run.entries())
      result.push(line + " ".repeat(column - widthOf(line)) + (cells[runStart + index] ?? ""));
    // The line after the run has no cell.
    if (runEnd < lines.length) result.push(lines[runEnd] ?? "");
  }
  return result;
}

/** Counts characters as a reader sees them, so that a letter with a combining accent is one. */
function widthOf(text: string): number {
  const isAscii = /^[ -~]*$/.test(text);
  return isAscii ? text.length : [...graphemes.segment(text)].length;
}
