// A launcher is a program that starts another command, such as `sudo`, `xargs` or `docker run`. `tfmend guard` must
// judge that command too, and this file finds it: `terraform apply` in `aws-vault exec prod -- terraform apply`.
//
// Each result is a `Launch`: `words` is a command that may start further commands, `program` is a command that is
// judged as it is, and `script` is shell source. UNKNOWN marks text that is known only when the command runs.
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

/**
 * Whether a program is a container tool, an interpreter, or in the table of launchers with any subcommand, as `npm` is
 * with `npm exec`. The programs that only `findLaunches` knows, such as `xargs`, do not count.
 */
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
  // `command -v` and `command -V` only look a program up.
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
 * Finds the command in `tfmend relay -- terraform apply`. tfmend's relay stops the writes to one provider's API only,
 * so that command can still write the state, or use another provider.
 */
function launchesOfRelay(args: readonly string[]): Launch[] | undefined {
  const [subcommand, ...rest] = skipFlags(args, /^--env$/);
  if (subcommand !== "relay") return undefined;
  const words = skipFlags(rest);
  return words.length > 0 ? [{ words }] : [];
}

/** If the arguments of any other program look like a command, both the program and that command are judged. */
function launchesOfUnfamiliarProgram(name: string, words: readonly string[]): Launch[] | undefined {
  // A text-only program, such as `grep` or `echo`, never runs its arguments.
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
  // Any command besides the script is judged too, unless its first word is only the script flag's value.
  if (script) return words[0] === script ? [{ script }] : [{ script }, { words }];

  if (words.length === 0) return syntax.opensShell ? scriptFromStdin(stdin) : [];
  return [syntax.usesShell ? { script: words.join(" ") } : { words }];
}

/**
 * Finds the command of xargs or parallel, as in `xargs -I % sh -c 'terraform taint %'`. Both programs put words from
 * their input in place of a marker, or else at the end. parallel gives its command to a shell, and takes its input
 * after `:::`.
 */
function launchesOfXargs(args: readonly string[], usesShell: boolean): Launch[] {
  const operands = skipFlags(args, XARGS_FLAGS_WITH_VALUE);
  const flags = args.slice(0, args.length - operands.length);
  const command = operands.includes(":::") ? operands.slice(0, operands.indexOf(":::")) : operands;
  // Without a command, xargs only prints its input, but parallel runs each line of its input.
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
    // The command ends at `;` or `+`. fd needs neither, and adds the file at the end if there is no `{}`.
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
 * Finds the command of `docker run` or `docker exec`. The words after the image are either arguments for the program
 * that the image is named after, as in `docker run hashicorp/terraform:1.9 apply`, or a command, as in
 * `docker exec box sh -c "terraform apply"`. Both readings are judged.
 */
function launchesOfContainerTool(args: readonly string[]): Launch[] | undefined {
  const subcommandIndex = args.findIndex((word) => word === "run" || word === "exec");
  if (subcommandIndex < 0) return undefined;
  const [image, ...rest] = skipFlags(args.slice(subcommandIndex + 1), CONTAINER_FLAGS_WITH_VALUE);
  const entrypoint = flagValue(args, /^--entrypoint$/);
  if (image === undefined || rest[0] === undefined) return [];
  if (entrypoint) return [{ words: [entrypoint, ...rest] }];
  // A command cannot start with a flag, so the words are then arguments for the image's program.
  const command = isFlag(rest[0]) ? [programName(image), ...rest] : rest;
  return [{ program: [image, ...rest] }, { words: command }];
}
