// Claude Code can run a command in PowerShell, but `tfmend guard` reads only bash. So a PowerShell line is rewritten as
// bash first. The result is only judged and never run, so it need only name the same programs and arguments.
import { shellQuote } from "../../base/text/shell-quote.js";

/** A token is a quoted string, a comment, a separator or a bare word. */
const TOKEN = /'(?:[^']|'')*'|"(?:[^"`]|`.)*"|#.*|&&|\|\||[;|\n(){}]|[^\s;|(){},'"]+/g;
/** These tokens end a statement. `=` is among them, so that the command in `$out = terraform state rm a.b` is found. */
const SEPARATOR = /^(?:&&|\|\||[;|\n(){}]|=)$/;
/** These commands start another one, as in `Start-Process terraform -ArgumentList 'destroy' -Wait`. */
const LAUNCHER_COMMANDS = /^(?:start-process|saps|start|invoke-expression|iex)$/i;
const LAUNCHER_FLAGS = /^-(?:FilePath|ArgumentList|Args|Command|Wait|NoNewWindow|PassThru)$/i;

/**
 * Rewrites a PowerShell line as bash, with one statement on each line, so that `judgeCommand` can check it. Control
 * flow is dropped.
 *
 *   & "C:\Program Files\terraform.exe" -chdir=edge apply
 *   ->
 *   'C:/Program Files/terraform.exe' -chdir=edge apply
 */
export function powerShellToBash(line: string): string {
  const statements: string[][] = [[]];
  // A backtick at the end of a line continues it.
  const joinedLine = line.replace(/`\r?\n/g, " ");
  for (const [token] of joinedLine.matchAll(TOKEN)) {
    if (SEPARATOR.test(token)) statements.push([]);
    else if (!token.startsWith("#")) statements.at(-1)?.push(token);
  }
  return statements.map(statementToBash).filter(Boolean).join("\n");
}

/** Returns one statement as bash, or "" if the statement runs nothing. */
function statementToBash(tokens: readonly string[]): string {
  const [first = "", ...rest] = tokens;
  // The call operators `&` and `.` run the command that follows them.
  if (first === "&" || first === ".") return rest.map(toBashWord).join(" ");
  if (LAUNCHER_COMMANDS.test(first)) {
    const commandWords = rest.filter((token) => !LAUNCHER_FLAGS.test(token)).map(unquote);
    return powerShellToBash(commandWords.join(" "));
  }
  // Without a call operator, a statement that starts with a variable, a string or `[` is only a value, and runs
  // nothing.
  return /^[$'"[]/.test(first) ? "" : tokens.map(toBashWord).join(" ");
}

/** A token that has a PowerShell variable becomes a bash variable that is never set, so that it counts as unknown. */
function toBashWord(token: string): string {
  const text = unquote(token).replaceAll("\\", "/");
  const hasVariable = !token.startsWith("'") && text.includes("$");
  return hasVariable ? '"$unknown"' : shellQuote(text);
}

/** Removes a string's quotes. In a bare word, removes the backticks, which are PowerShell's escape character. */
function unquote(token: string): string {
  return /^['"]/.test(token) ? token.slice(1, -1) : token.replaceAll("`", "");
}
