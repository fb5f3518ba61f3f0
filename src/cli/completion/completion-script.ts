// Writes the script that `tfmend completion bash` prints, or the one for zsh or fish. The script is a fixed template
// with a lookup table of every command and flag. In bash, this row completes `tfmend explain --format <Tab>`:
//
//   'tfmend explain --format') kind=words offers=(text json) ;;
import { readFileSync } from "node:fs";
import type { Command } from "commander";
import { packageFile } from "../../base/files/package-file.js";
import { shellQuote } from "../../base/text/shell-quote.js";
import {
  type CommandDescription,
  describeCommand,
  flattenCommands,
  type ValueCompletions,
} from "./describe-commands.js";

export type Shell = "bash" | "zsh" | "fish";

/**
 * Returns the shell's template from templates/completion, with the lookup table in the place of `# TABLE`. The script
 * needs only that table, so the Tab key starts no program.
 */
export function completionScript(program: Command, shell: Shell): string {
  const rows = flattenCommands(describeCommand(program)).flatMap(rowsForCommand);
  const template = readFileSync(packageFile("templates", "completion", `tfmend.${shell}`), "utf8");
  // The replacement is a function, so that `replace` gives no meaning to a `$` in the table.
  return template.replace("# TABLE", () => (shell === "fish" ? fishTable(rows) : bashOrZshTable(rows, shell)));
}

/** A word that the Tab key offers, and its description. */
type Offer = readonly [word: string, description?: string];

/** One row of the lookup table. */
interface TableRow {
  readonly key: string;
  /** `command` leads to a subcommand, `words` offers the row's words, and `files` and `folders` offer paths. */
  readonly kind: "command" | "words" | "files" | "folders";
  readonly offers: readonly Offer[];
}

/**
 * Returns the table's rows for one command. Each key is the command's path and one more word:
 *
 *   tfmend analyze            a subcommand's name or alias, which leads to its path, `tfmend analyse`
 *   tfmend analyse -          the names of the flags
 *   tfmend analyse --format   the values of that flag
 *   tfmend analyse #1         the values of the first positional argument
 */
function rowsForCommand({ path, flags, operands, subcommands }: CommandDescription): TableRow[] {
  const rows: TableRow[] = [];
  for (const subcommand of subcommands) {
    for (const name of subcommand.names)
      rows.push({ key: `${path} ${name}`, kind: "command", offers: [[subcommand.path]] });
  }

  rows.push({ key: `${path} -`, kind: "words", offers: offerNames(flags) });
  for (const { names, values } of flags) {
    if (values) rows.push(...names.map((name) => valueRow(`${path} ${name}`, values)));
  }

  if (subcommands.length > 0) rows.push({ key: `${path} #1`, kind: "words", offers: offerNames(subcommands) });
  else rows.push(...operands.map((values, index) => valueRow(`${path} #${index + 1}`, values)));
  return rows;
}

/** Returns an offer for every name of some flags or subcommands. */
function offerNames(items: readonly Pick<CommandDescription, "names" | "description">[]): Offer[] {
  return items.flatMap(({ names, description }) => names.map((name): Offer => [name, description]));
}

function valueRow(key: string, values: ValueCompletions): TableRow {
  if (typeof values === "string") return { key, kind: values, offers: [] };
  return { key, kind: "words", offers: values.map((value) => [value]) };
}

/** Returns the rows as the branches of a `case` statement. */
function bashOrZshTable(rows: readonly TableRow[], shell: "bash" | "zsh"): string {
  // bash cannot show descriptions.
  const formatOffer = ([word, description]: Offer): string =>
    shell === "zsh" && description ? `${word}:${description}` : word;
  const cases = rows.map(({ key, kind, offers }) => {
    const words = offers.map(formatOffer).map(shellQuote);
    return `${shellQuote(key)}) kind=${kind} offers=(${words.join(" ")}) ;;`;
  });
  return cases.join("\n    ");
}

/** Returns the rows as the branches of a `switch` statement. Each prints its kind, and then one offer a line. */
function fishTable(rows: readonly TableRow[]): string {
  const quote = (text: string): string => `'${text.replace(/['\\]/g, "\\$&")}'`;
  const cases = rows.map(({ key, kind, offers }) => {
    const words = offers.map((offer) => offer.map((text = "") => quote(text)).join("\\t"));
    return `case ${quote(key)}\n            string join -- \\n ${[kind, ...words].join(" ")}`;
  });
  return cases.join("\n        ");
}
