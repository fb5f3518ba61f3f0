// A launcher is a program that starts another command, such as `sudo`, `xargs` or `docker run`. This file finds that
// command: `terraform apply` in `aws-vault exec prod -- terraform apply`.
import { flagValue, isFlag, programName, skipFlags, UNKNOWN } from "../words.js";
import {
  findShellInArguments,
  isInterpreter,
  type Launch,
  launchesOfInterpreter,
  scriptFromStdin,
} from "./interpreters.js";
import { LAUNCHERS, type LauncherSyntax } from "./launcher-table.js";
import { isTextOnlyProgram } from "./text-only.js";
import { toolOf } from "./write-commands.js";

const CONTAINER_TOOLS = /^(?:docker|podman|nerdctl)(?:-compose)?$/;
const CONTAINER_FLAGS_WITHOUT_VALUE =
  /^(?:-[ditTPq]+|--(?:rm|init|detach|interactive|tty|privileged|read-only|no-\w+|build|quiet|service-ports))$/;
/** Every other flag of `docker run` is assumed to take the next word as its value. */
const CONTAINER_FLAGS_WITH_VALUE = new RegExp(`^(?!${CONTAINER_FLAGS_WITHOUT_VALUE.source})(?:-[a-zA-Z]|--[\\w-]+)$`);
const XARGS_FLAGS_WITH_VALUE = /^(?:-[0rt]*[adEIjJLnPs]|--(?:arg-file|delimiter|jobs|max-args|max-procs))$/;
/** The flags of `find` and `fd` that are followed by a command to run for each file. */
const EXEC_FLAGS = /^(?:--?exec(?:dir|-batch)?|-ok(?:dir)?|-[xX])$/;

/** Whether a program's job is to start some other program. */
export function isLauncher(name: string): boolean {
  return (
    CONTAINER_TOOLS.test(name) || isInterpreter(name) || [...LAUNCHERS.keys()].some((key) => key.split(" ")[0] === name)
  );
}

/**
 * Returns what a command would start. The list is empty for a launcher that starts nothing, such as
 * `command -v "$tool"`. Returns undefined if the program is not a launcher, and so is to be judged itself.
 */
export function findLaunches(words: readonly string[], stdin: string | undefined): Launch[] | undefined {
  const [program = "", ...args] = words;
  const name = programName(program);
  if (name === "command" && /^-p?[vV]/.test(args[0] ?? "")) return [];
  // `env -S "terraform apply"` splits its text into words, so it is read again as `env terraform apply`.
  if (name === "env" && /^(?:-S|--split-string)/.test(args[0] ?? ""))
    return [{ script: `env ${args.join(" ").replace(/^(?:-S|--split-string=?)/, "")}` }];
  if (name === "xargs" || name === "parallel") return launchesOfXargs(args, name === "parallel");
  if (name === "find" || name === "fd") return launchesOfFind(args);
  if (name === "tmux" || name === "screen") return launchesOfTmux(args);
  if (CONTAINER_TOOLS.test(name)) return launchesOfContainerTool(args);
  if (toolOf(program) === "tfmend") return launchesOfRelay(args);

  // The longest key of the table is tried first: `git submodule foreach`, then `npm exec`, then `sudo`.
  const operands = skipFlags(args);
  for (const subcommandLength of [2, 1, 0]) {
    const syntax = LAUNCHERS.get([name, ...operands.slice(0, subcommandLength)].join(" "));
    if (!syntax || subcommandLength > operands.length) continue;
    const launcherArgs = subcommandLength ? operands.slice(subcommandLength) : args;
    return launchesOfListedLauncher(syntax, launcherArgs, stdin);
  }
  return launchesOfInterpreter(name, args, stdin) ?? launchesOfUnfamiliarProgram(name, words);
}

/**
 * Finds the command in `tfmend relay -- terraform apply`. The relay stops writes to one API only, so that command can
 * still write the state, or use another provider.
 */
function launchesOfRelay(args: readonly string[]): Launch[] | undefined {
  const [subcommand, ...rest] = skipFlags(args, /^--env$/);
  if (subcommand !== "relay") return undefined;
  const words = skipFlags(rest);
  return words.length > 0 ? [{ words }] : [];
}

/** If the arguments of any other program look like a command, both the program and that command are judged. */
function launchesOfUnfamiliarProgram(name: string, words: readonly string[]): Launch[] | undefined {
  if (isTextOnlyProgram(name)) return undefined;
  const args = words.slice(1);
  const launches: Launch[] = [];
  // A variable before a path is often a launcher, as in `$SUDO ./01-import.sh`.
  if (name === UNKNOWN && args[0]?.includes("/")) launches.push({ words: args });
  launches.push(...findShellInArguments(args));
  return launches.length > 0 ? [{ program: words }, ...launches] : undefined;
}

/** Finds the command of a launcher from the table, as in `timeout -s KILL 10m terraform apply`. */
function launchesOfListedLauncher(
  syntax: LauncherSyntax,
  args: readonly string[],
  stdin: string | undefined,
): Launch[] {
  const { flagsWithValue, operands = 0 } = syntax;
  const afterFlags = skipFlags(args, flagsWithValue);
  const afterOperands = operands > 0 ? skipFlags(afterFlags.slice(operands), flagsWithValue) : afterFlags;
  const words = syntax.commandFollowsDashes && args.includes("--") ? args.slice(args.indexOf("--") + 1) : afterOperands;

  // The script flag is usually looked for only up to the command's first word: in `npx eslint -c "$config"`, the flag
  // is eslint's. But a launcher's flags may follow its operands, as in `su ci -c "terraform apply"`.
  const hasFlagsAnywhere = operands > 0 || syntax.commandFollowsDashes;
  const launcherWords = hasFlagsAnywhere ? args : args.slice(0, args.length - words.length + 1);
  const script = syntax.scriptFlag && flagValue(launcherWords, syntax.scriptFlag);
  if (script) return words[0] === script ? [{ script }] : [{ script }, { words }];

  if (words.length === 0) return syntax.opensShell ? scriptFromStdin(stdin) : [];
  return [syntax.usesShell ? { script: words.join(" ") } : { words }];
}

/**
 * Finds the command of xargs or parallel, as in `xargs -I % sh -c 'terraform taint %'`. They put words from their input
 * in place of a marker, or else at the end. parallel gives its command to a shell, and takes its input after `:::`.
 */
function launchesOfXargs(args: readonly string[], usesShell: boolean): Launch[] {
  const operands = skipFlags(args, XARGS_FLAGS_WITH_VALUE);
  const flags = args.slice(0, args.length - operands.length);
  const command = operands.includes(":::") ? operands.slice(0, operands.indexOf(":::")) : operands;
  if (command.length === 0 && !usesShell) return [];
  const words = withUnknownInput(command, inputMarker(flags));
  return [usesShell ? { script: words.join(" ") } : { words }];
}

/** Returns the marker that is set by `-I %`, `-I%` or `--replace=%`. The default is `{}`. */
function inputMarker(flags: readonly string[]): string {
  const asNextWord = flagValue(flags, /^-[0rt]*[IJ]$/);
  if (asNextWord !== undefined) return asNextWord;
  const attachedToFlag = flags.map((word) => /^(?:-I|--replace=)(.+)/.exec(word)?.[1]).find(Boolean);
  return attachedToFlag ?? "{}";
}

/** Finds each command that find or fd runs on files, as in `find repair -name '*.sh' -exec bash {} \;`. */
function launchesOfFind(args: readonly string[]): Launch[] {
  const launches: Launch[] = [];
  for (const [index, word] of args.entries()) {
    if (!EXEC_FLAGS.test(word)) continue;
    const rest = args.slice(index + 1);
    const end = rest.findIndex((next) => next === ";" || next === "+");
    if (end < 0) launches.push({ words: withUnknownInput(rest, "{}") });
    else launches.push({ words: rest.slice(0, end).map((next) => next.replaceAll("{}", UNKNOWN)) });
  }
  return launches;
}

/** Puts UNKNOWN in place of each marker, or at the end if there is no marker. */
function withUnknownInput(words: readonly string[], marker: string): string[] {
  if (!words.some((word) => word.includes(marker))) return [...words, UNKNOWN];
  return words.map((word) => word.replaceAll(marker, UNKNOWN));
}

/**
 * tmux and screen take a command in many places, as several words or as one: `tmux new -d 'terraform apply'`. So their
 * arguments are searched like those of any unfamiliar program, and each one that has a space is also read as a script.
 */
function launchesOfTmux(args: readonly string[]): Launch[] {
  const scripts = args.filter((word) => word.includes(" ")).map((script) => ({ script }));
  return [{ program: ["tmux", ...args] }, ...scripts];
}

/**
 * The words after the image are either arguments for the program that the image is named after, as in
 * `docker run hashicorp/terraform:1.9 apply`, or a command, as in `docker exec box sh -c "terraform apply"`. Both are
 * judged.
 */
function launchesOfContainerTool(args: readonly string[]): Launch[] | undefined {
  const subcommandIndex = args.findIndex((word) => word === "run" || word === "exec");
  if (subcommandIndex < 0) return undefined;
  const [image, ...rest] = skipFlags(args.slice(subcommandIndex + 1), CONTAINER_FLAGS_WITH_VALUE);
  const entrypoint = flagValue(args, /^--entrypoint$/);
  if (image === undefined || rest[0] === undefined) return [];
  if (entrypoint) return [{ words: [entrypoint, ...rest] }];
  const command = isFlag(rest[0]) ? [programName(image), ...rest] : rest;
  return [{ program: [image, ...rest] }, { words: command }];
}
