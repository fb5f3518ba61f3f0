import { shellQuote } from "../base/text/shell-quote.js";

const TOKEN = /'(?:[^']|'')*'|"(?:[^"`]|`.)*"|#.*|&&|\|\||[;|\n(){}]|[^\s;|(){},'"]+/g;
const SEPARATOR = /^(?:&&|\|\||[;|\n(){}]|=)$/;
/** These take a command line, or a program and its arguments, as their own arguments. */
const STARTERS = /^(?:start-process|saps|start|invoke-expression|iex)$/i;
const STARTER_FLAGS = /^-(?:FilePath|ArgumentList|Args|Command|Wait|NoNewWindow|PassThru)$/i;

/** The commands of a PowerShell line, written for bash, so that one judge serves both. Control flow is dropped. */
export function fromPowerShell(line: string): string {
  const statements: string[][] = [[]];
  for (const [token] of line.replace(/`\r?\n/g, " ").matchAll(TOKEN)) {
    if (SEPARATOR.test(token)) statements.push([]);
    else if (!token.startsWith("#")) statements.at(-1)?.push(token);
  }
  return statements.map(toBash).filter(Boolean).join("\n");
}

function toBash(tokens: readonly string[]): string {
  const [first = "", ...rest] = tokens;
  if (first === "&" || first === ".") return rest.map(toWord).join(" ");
  if (STARTERS.test(first))
    return fromPowerShell(
      rest
        .filter((token) => !STARTER_FLAGS.test(token))
        .map(unquoted)
        .join(" "),
    );
  // Without the call operator, a variable or a text at the start is a value, and runs nothing.
  return /^[$'"[]/.test(first) ? "" : tokens.map(toWord).join(" ");
}

function toWord(token: string): string {
  const text = unquoted(token).replaceAll("\\", "/");
  const isExpanded = !token.startsWith("'") && text.includes("$");
  return isExpanded ? '"$unknown"' : shellQuote(text);
}

function unquoted(token: string): string {
  return /^['"]/.test(token) ? token.slice(1, -1) : token.replaceAll("`", "");
}
