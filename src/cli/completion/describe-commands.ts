// Reads Commander's definitions of the commands and flags into plain data, from which `tfmend completion` makes its
// scripts. For example, the flag `--out <dir>` becomes `{ names: ["--out"], description: "...", values: "folders" }`.
import type { Argument, Command, Option } from "commander";

/** What the Tab key offers for a value: a list of words, or paths. The list is empty for free text. */
export type ValueCompletions = readonly string[] | "files" | "folders";

export interface FlagDescription {
  /** The short and the long name, such as `-h` and `--help`. */
  readonly names: readonly string[];
  readonly description: string;
  /** The values to offer, or undefined if the flag takes no value. */
  readonly values: ValueCompletions | undefined;
}

export interface CommandDescription {
  /** The words that run the command, such as `tfmend guard install`. */
  readonly path: string;
  /** The name and the aliases, such as `analyse` and `analyze`. */
  readonly names: readonly string[];
  readonly description: string;
  readonly flags: readonly FlagDescription[];
  /** The values to offer for each positional argument. */
  readonly operands: readonly ValueCompletions[];
  readonly subcommands: readonly CommandDescription[];
}

// The placeholder tells whether a value is a path: `--out <dir>` takes a folder, and `[state]` takes a file.
const FOLDER_PLACEHOLDER = /\b(?:dir|directory|folder)\b/;
const FILE_PLACEHOLDER = /\b(?:file|path|binary|state|original|plan)\b/;

/** Returns the flags, arguments and subcommands that a command's help shows. */
export function describeCommand(command: Command, path = command.name()): CommandDescription {
  const help = command.createHelp();
  const subcommands = help.visibleCommands(command);
  const describeSubcommand = (subcommand: Command): CommandDescription => {
    const described = describeCommand(subcommand, `${path} ${subcommand.name()}`);
    if (command.commands.includes(subcommand)) return described;
    // This is Commander's built-in `help`, whose argument is the name of another command.
    const siblings = subcommands.filter((sibling) => sibling !== subcommand);
    return { ...described, operands: [siblings.map((sibling) => sibling.name())] };
  };
  return {
    path,
    names: [command.name(), ...command.aliases()],
    description: help.subcommandDescription(command),
    flags: help.visibleOptions(command).map(describeFlag),
    operands: command.registeredArguments.map((argument) => completionsFor(argument, argument.name())),
    subcommands: subcommands.map(describeSubcommand),
  };
}

/** Returns a command and its subcommands at every depth. */
export function flattenCommands(command: CommandDescription): CommandDescription[] {
  return [command, ...command.subcommands.flatMap(flattenCommands)];
}

function describeFlag(option: Option): FlagDescription {
  // The placeholder is the `<dir>` of `--out <dir>`. A flag without a placeholder takes no value.
  const placeholder = /[<[].*/.exec(option.flags)?.[0];
  return {
    names: [option.short, option.long].filter((name) => name !== undefined),
    // A closing "(default: ...)" is dropped, to keep the description short.
    description: option.description.replace(/ \(default.*/, ""),
    values: placeholder === undefined ? undefined : completionsFor(option, placeholder),
  };
}

function completionsFor({ argChoices }: Option | Argument, placeholder: string): ValueCompletions {
  if (argChoices) return argChoices;
  if (FOLDER_PLACEHOLDER.test(placeholder)) return "folders";
  return FILE_PLACEHOLDER.test(placeholder) ? "files" : [];
}
