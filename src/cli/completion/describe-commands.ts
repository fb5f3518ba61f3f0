import type { Argument, Command, Option } from "commander";

/** What can be offered for a value: its choices, which free text has none of, or paths. */
export type ValueCompletions = readonly string[] | "files" | "folders";

export interface FlagDescription {
  /** Such as `-h` and `--help`. */
  readonly names: readonly string[];
  readonly description: string;
  /** Undefined for a flag that takes no value. */
  readonly values: ValueCompletions | undefined;
}

export interface CommandDescription {
  /** Such as `tfmend guard install`. */
  readonly path: string;
  /** Its name and its aliases. */
  readonly names: readonly string[];
  readonly description: string;
  readonly flags: readonly FlagDescription[];
  /** One for each positional argument. */
  readonly operands: readonly ValueCompletions[];
  readonly subcommands: readonly CommandDescription[];
}

/** The placeholders that stand for a path, as in `--out <dir>` and `[state]`. */
const FOLDER = /\b(?:dir|directory|folder)\b/;
const FILE = /\b(?:file|path|binary|state|original|plan)\b/;

/** All that the help shows of a command. */
export function describeCommand(command: Command, path = command.name()): CommandDescription {
  const help = command.createHelp();
  const subcommands = help.visibleCommands(command);
  const describeSubcommand = (subcommand: Command): CommandDescription => {
    const described = describeCommand(subcommand, `${path} ${subcommand.name()}`);
    if (command.commands.includes(subcommand)) return described;
    // Commander's own `help` takes the name of another command.
    const others = subcommands.filter((other) => other !== subcommand).map((other) => other.name());
    return { ...described, operands: [others] };
  };
  return {
    path,
    names: [command.name(), ...command.aliases()],
    description: help.subcommandDescription(command),
    flags: help.visibleOptions(command).map(describeFlag),
    operands: command.registeredArguments.map((argument) => valuesOf(argument, argument.name())),
    subcommands: subcommands.map(describeSubcommand),
  };
}

/** A command and all below it. */
export function flattenCommands(command: CommandDescription): CommandDescription[] {
  return [command, ...command.subcommands.flatMap(flattenCommands)];
}

function describeFlag(option: Option): FlagDescription {
  const placeholder = /[<[].*/.exec(option.flags)?.[0];
  return {
    names: [option.short, option.long].filter((name) => name !== undefined),
    description: option.description.replace(/ \(default.*/, ""),
    values: placeholder === undefined ? undefined : valuesOf(option, placeholder),
  };
}

function valuesOf({ argChoices }: Option | Argument, placeholder: string): ValueCompletions {
  if (argChoices) return argChoices;
  if (FOLDER.test(placeholder)) return "folders";
  return FILE.test(placeholder) ? "files" : [];
}
