import type { Argument, Command, Option } from "commander";

/** What can be offered for a value: its choices, which free text has none of, or paths. */
export type Values = readonly string[] | "files" | "folders";

export interface Flag {
  /** Such as `-h` and `--help`. */
  readonly names: readonly string[];
  readonly description: string;
  /** Undefined for a flag that takes no value. */
  readonly values: Values | undefined;
}

export interface CommandLine {
  /** Such as `tfmend guard install`. */
  readonly path: string;
  /** Its name and its aliases. */
  readonly names: readonly string[];
  readonly description: string;
  readonly flags: readonly Flag[];
  /** One for each positional argument. */
  readonly operands: readonly Values[];
  readonly subcommands: readonly CommandLine[];
}

/** The placeholders that stand for a path, as in `--out <dir>` and `[state]`. */
const FOLDER = /\b(?:dir|directory|folder)\b/;
const FILE = /\b(?:file|path|binary|state|original|plan)\b/;

/** All that the help shows of a command. */
export function describeCommand(command: Command, path = command.name()): CommandLine {
  const help = command.createHelp();
  const subcommands = help.visibleCommands(command);
  const describeSubcommand = (subcommand: Command): CommandLine => {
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
export function everyCommand(command: CommandLine): CommandLine[] {
  return [command, ...command.subcommands.flatMap(everyCommand)];
}

function describeFlag(option: Option): Flag {
  const placeholder = /[<[].*/.exec(option.flags)?.[0];
  return {
    names: [option.short, option.long].filter((name) => name !== undefined),
    description: option.description.replace(/ \(default.*/, ""),
    values: placeholder === undefined ? undefined : valuesOf(option, placeholder),
  };
}

function valuesOf({ argChoices }: Option | Argument, placeholder: string): Values {
  if (argChoices) return argChoices;
  if (FOLDER.test(placeholder)) return "folders";
  return FILE.test(placeholder) ? "files" : [];
}
