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
 * Every script is the same table in its shell's syntax, and then that shell's template, which walks the command line
 * through the table. So a key press starts no program.
 */
export function completionScript(program: Command, shell: Shell): string {
  const rows = flattenCommands(describeCommand(program)).flatMap(rowsOf);
  const template = readFileSync(packageFile("templates", "completion", `tfmend.${shell}`), "utf8");
  return template.replace("# TABLE", () => (shell === "fish" ? fishTable(rows) : bourneTable(rows, shell)));
}

/** A word to offer, and what it means. */
type Offer = readonly [word: string, description?: string];

/** What one key of the table gives: a kind, and the words that go with it. */
interface Row {
  readonly key: string;
  readonly kind: "command" | "words" | "files" | "folders";
  readonly offers: readonly Offer[];
}

/**
 * A key is a command's path and one more word: a subcommand's name or alias gives its path, a flag gives its values,
 * `-` gives the flags, and `#1` gives what can stand as the first argument.
 */
function rowsOf({ path, flags, operands, subcommands }: CommandDescription): Row[] {
  const named = (items: readonly Pick<CommandDescription, "names" | "description">[]): Offer[] =>
    items.flatMap(({ names, description }) => names.map((name): Offer => [name, description]));
  const commandRows = subcommands.flatMap((subcommand) =>
    subcommand.names.map((name): Row => ({ key: `${path} ${name}`, kind: "command", offers: [[subcommand.path]] })),
  );
  const flagRows = flags.flatMap(({ names, values }) =>
    values ? names.map((name) => valueRow(`${path} ${name}`, values)) : [],
  );
  const operandRows: Row[] = subcommands.length
    ? [{ key: `${path} #1`, kind: "words", offers: named(subcommands) }]
    : operands.map((values, index) => valueRow(`${path} #${index + 1}`, values));
  return [...commandRows, { key: `${path} -`, kind: "words", offers: named(flags) }, ...flagRows, ...operandRows];
}

function valueRow(key: string, values: ValueCompletions): Row {
  if (typeof values === "string") return { key, kind: values, offers: [] };
  return { key, kind: "words", offers: values.map((choice) => [choice]) };
}

function bourneTable(rows: readonly Row[], shell: "bash" | "zsh"): string {
  // bash has no place for descriptions.
  const spell = ([word, description]: Offer): string =>
    shell === "zsh" && description ? `${word}:${description}` : word;
  const cases = rows.map(({ key, kind, offers }) => {
    const words = offers.map(spell).map(shellQuote);
    return `${shellQuote(key)}) kind=${kind} offers=(${words.join(" ")}) ;;`;
  });
  return cases.join("\n    ");
}

function fishTable(rows: readonly Row[]): string {
  const quote = (text: string): string => `'${text.replace(/['\\]/g, "\\$&")}'`;
  const cases = rows.map(({ key, kind, offers }) => {
    const words = offers.map((offer) => offer.map((text = "") => quote(text)).join("\\t"));
    return `case ${quote(key)}\n            string join -- \\n ${[kind, ...words].join(" ")}`;
  });
  return cases.join("\n        ");
}
