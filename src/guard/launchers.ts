import { interpreted, isInterpreter, type Launch, shellAmong, shellStdin } from "./interpreters.js";
import { type Launcher, LAUNCHERS } from "./launcher-table.js";
import { grammarOf } from "./mutations.js";
import { onlyMentions } from "./programs.js";
import { flagValue, isFlag, programName, skipFlags, UNKNOWN } from "./words.js";

const CONTAINER_SWITCH =
  /^(?:-[ditTPq]+|--(?:rm|init|detach|interactive|tty|privileged|read-only|no-\w+|build|quiet|service-ports))$/;
const CONTAINER_VALUED = new RegExp(`^(?!${CONTAINER_SWITCH.source})(?:-[a-zA-Z]|--[\\w-]+)$`);
const CONTAINERS = /^(?:docker|podman|nerdctl)(?:-compose)?$/;

/** Whether a program's job is to start some other program. */
export function startsOthers(name: string): boolean {
  return (
    CONTAINERS.test(name) || isInterpreter(name) || [...LAUNCHERS.keys()].some((key) => key.split(" ")[0] === name)
  );
}

/** What a command starts in turn. Undefined where it is a program in its own right. */
export function launched(words: readonly string[], stdin: string | undefined): Launch[] | undefined {
  const [program = "", ...args] = words;
  const name = programName(program);
  if (name === "command" && /^-p?[vV]/.test(args[0] ?? "")) return [];
  if (name === "env" && /^(?:-S|--split-string)/.test(args[0] ?? ""))
    return [{ script: `env ${args.join(" ").replace(/^(?:-S|--split-string=?)/, "")}` }];
  if (name === "xargs" || name === "parallel") return withInput(args, name === "parallel");
  if (name === "find" || name === "fd") return perFile(args);
  if (name === "tmux" || name === "screen") return inTerminal(args);
  if (CONTAINERS.test(name)) return inContainer(args);
  if (grammarOf(program) === "tfmend") return behindRelay(args);

  const operands = skipFlags(args);
  for (const length of [2, 1, 0]) {
    const launcher = LAUNCHERS.get([name, ...operands.slice(0, length)].join(" "));
    if (launcher && length <= operands.length)
      return launchedBy(launcher, length ? operands.slice(length) : args, stdin);
  }
  return interpreted(name, args, stdin) ?? byUnknownProgram(name, words);
}

/** The relay stops writes to one API. A command behind it can still write the state, or use another provider. */
function behindRelay(args: readonly string[]): Launch[] | undefined {
  const [subcommand, ...rest] = skipFlags(args, /^--env$/);
  if (subcommand !== "relay") return undefined;
  const words = skipFlags(rest);
  return words.length > 0 ? [{ words }] : [];
}

function byUnknownProgram(name: string, words: readonly string[]): Launch[] | undefined {
  const args = words.slice(1);
  // A variable before a command is often a launcher, as in `$SUDO ./script.sh`.
  const command = name === UNKNOWN && args[0]?.includes("/") ? [{ words: args }] : [];
  const inner = onlyMentions(name) ? [] : [...command, ...shellAmong(args)];
  return inner.length > 0 ? [{ program: words }, ...inner] : undefined;
}

function launchedBy(launcher: Launcher, args: readonly string[], stdin: string | undefined): Launch[] {
  const { valued, operands = 0 } = launcher;
  const afterFlags = skipFlags(args, valued);
  const afterOperands = operands > 0 ? skipFlags(afterFlags.slice(operands), valued) : afterFlags;
  const words = launcher.afterDashes && args.includes("--") ? args.slice(args.indexOf("--") + 1) : afterOperands;
  // In `npx tool -c FILE` the flag is the tool's. Where a launcher has operands, its flags may follow them.
  const own = operands > 0 || launcher.afterDashes ? args : args.slice(0, args.length - words.length + 1);
  const script = launcher.script && flagValue(own, launcher.script);
  if (script) return [{ script }, ...(words[0] === script ? [] : [{ words }])];
  if (words.length === 0) return launcher.opensShell ? shellStdin(stdin) : [];
  return [launcher.joins ? { script: words.join(" ") } : { words }];
}

/** xargs and parallel put words from their input in place of a marker, or else at the end. */
function withInput(args: readonly string[], joins: boolean): Launch[] {
  const all = skipFlags(args, /^(?:-[0rt]*[adEIjJLnPs]|--(?:arg-file|delimiter|jobs|max-args|max-procs))$/);
  const own = args.slice(0, args.length - all.length);
  const marker =
    flagValue(own, /^-[0rt]*[IJ]$/) ??
    own.map((word) => /^(?:-I|--replace=)(.+)/.exec(word)?.[1]).find(Boolean) ??
    "{}";
  const command = all.includes(":::") ? all.slice(0, all.indexOf(":::")) : all;
  if (command.length === 0 && !joins) return [];
  const words = filledIn(command, marker);
  return [joins ? { script: words.join(" ") } : { words }];
}

function perFile(args: readonly string[]): Launch[] {
  return args.flatMap((word, at) => {
    if (!/^(?:--?exec(?:dir|-batch)?|-ok(?:dir)?|-[xX])$/.test(word)) return [];
    const rest = args.slice(at + 1);
    const end = rest.findIndex((next) => next === ";" || next === "+");
    return [
      { words: end < 0 ? filledIn(rest, "{}") : rest.slice(0, end).map((next) => next.replaceAll("{}", UNKNOWN)) },
    ];
  });
}

function filledIn(words: readonly string[], marker: string): string[] {
  if (!words.some((word) => word.includes(marker))) return [...words, UNKNOWN];
  return words.map((word) => word.replaceAll(marker, UNKNOWN));
}

/** tmux and screen take a command as one word or as several, in many places. */
function inTerminal(args: readonly string[]): Launch[] {
  return [{ program: ["tmux", ...args] }, ...args.filter((word) => word.includes(" ")).map((script) => ({ script }))];
}

/** The words after the image are a command of their own, or arguments for the program that the image is named after. */
function inContainer(args: readonly string[]): Launch[] | undefined {
  const at = args.findIndex((word) => word === "run" || word === "exec");
  if (at < 0) return undefined;
  const [image, ...rest] = skipFlags(args.slice(at + 1), CONTAINER_VALUED);
  const entrypoint = flagValue(args, /^--entrypoint$/);
  if (image === undefined || rest[0] === undefined) return [];
  if (entrypoint) return [{ words: [entrypoint, ...rest] }];
  return [{ program: [image, ...rest] }, { words: isFlag(rest[0]) ? [programName(image), ...rest] : rest }];
}
