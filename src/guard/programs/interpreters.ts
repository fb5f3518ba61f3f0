// `tfmend guard` denies a code assistant's shell command if it would change infrastructure or state, so it must see
// what an interpreter would run. This file finds that for shells and for languages such as Python:
// `bash -c "terraform apply"` runs a line of shell, and `bash repair/01-state-rm.sh` runs a file.
import { fileName, flagPattern, flagValue, isFlag, isUnknown, skipFlags } from "../words.js";
import { toolOf } from "./write-commands.js";

/** One thing that a program starts. */
export type Launch =
  /** A command that is traced further, because it may start others too: `nice terraform apply` after `nohup`. */
  | { readonly words: readonly string[] }
  /** A program and its arguments, which are judged as they are, with no search for a command that they start. */
  | { readonly program: readonly string[] }
  /**
   * Shell source. `positional` holds its `$1`, `$2` and so on. `fromStdin` means that the source was the shell's input.
   */
  | { readonly script: string; readonly positional?: readonly string[]; readonly fromStdin?: true };

/** `source FILE` and `. FILE` run a file as a shell does, so they count as shells. */
const SHELLS = /^(?:sh|bash|zsh|dash|ksh|ash|fish|source|\.)$/;
const WINDOWS_SHELLS = /^(?:pwsh|powershell|cmd)$/;
const LANGUAGES = /^(?:node|nodejs|tsx|bun|deno|python[\d.]*|ruby|perl)$/;
/** Matches a call that starts a process, such as `execSync("tofu destroy")`. The group is the text of its arguments. */
const PROCESS_CALL = /\b(?:system|exec\w*|spawn\w*|run|call|check_\w+|[Pp]open)\s*\(([^)]{0,500})/g;

export function isInterpreter(name: string): boolean {
  return SHELLS.test(name) || WINDOWS_SHELLS.test(name) || LANGUAGES.test(name);
}

/**
 * Returns what a shell or a language's interpreter would run. Returns undefined for any other program, and for a
 * Windows shell that is given no command. `stdin` is the text that is piped into the program.
 */
export function launchesOfInterpreter(
  name: string,
  args: readonly string[],
  stdin: string | undefined,
): Launch[] | undefined {
  if (SHELLS.test(name)) return launchesOfShell(args, stdin);
  if (LANGUAGES.test(name)) return launchesOfLanguage(name, args, stdin);
  if (!WINDOWS_SHELLS.test(name)) return undefined;
  // In `pwsh -Command "terraform apply"`, everything after the flag is the command.
  const flagIndex = args.findIndex((word) => /^(?:-c|-command|\/c)$/i.test(word));
  return flagIndex < 0 ? undefined : [{ script: args.slice(flagIndex + 1).join(" ") }];
}

/** Finds a shell with `-c` among another program's arguments, as in `some-launcher bash -c "terraform apply"`. */
export function findShellInArguments(args: readonly string[]): Launch[] {
  const shellIndex = args.findIndex(
    (word, index) => SHELLS.test(fileName(word)) && /^-[a-z]*c$/.test(args[index + 1] ?? ""),
  );
  // As an argument, "." is the current folder, and not the shell's builtin.
  return shellIndex < 0 || args[shellIndex] === "." ? [] : [{ words: args.slice(shellIndex) }];
}

/** Returns a shell's input as the script that it runs, as in `echo "terraform apply" | bash`. */
export function scriptFromStdin(stdin: string | undefined, positional: readonly string[] = []): Launch[] {
  return stdin === undefined ? [] : [{ script: stdin, positional, fromStdin: true }];
}

function launchesOfShell(args: readonly string[], stdin: string | undefined): Launch[] {
  // A shell's flags can also start with a plus, such as `+e`.
  const withDashes = args.map((word) => word.replace(/^\+(?=[a-zA-Z]+$)/, "-"));
  // The flags `-o`, `-O`, `--rcfile` and `--init-file` take a value, as in `-o pipefail`.
  const operands = skipFlags(withDashes, flagPattern("oO", "rcfile init-file"));
  const shellFlags = args.slice(0, args.length - operands.length);
  const hasFlag = (letter: string): boolean =>
    shellFlags.some((word) => /^-[a-zA-Z]+$/.test(word) && word.includes(letter));
  const [first, ...rest] = args.slice(shellFlags.length);

  // `bash -n run-repair.sh` only checks the syntax.
  if (hasFlag("n") || shellFlags.includes("--version")) return [];
  // In `sh -c 'terraform "$1"' _ apply`, the word after the script is `$0`.
  if (hasFlag("c")) return first === undefined ? [] : [{ script: first, positional: rest.slice(1) }];
  // With no file, or with `-s`, the shell runs its input.
  if (first === undefined || hasFlag("s")) return scriptFromStdin(stdin, operands);
  if (first === "/dev/stdin") return scriptFromStdin(stdin, rest);
  return [{ program: [asScriptPath(first), ...rest] }];
}

function launchesOfLanguage(name: string, args: readonly string[], stdin: string | undefined): Launch[] {
  const isPython = name.startsWith("python");
  const flagsWithValue = isPython ? /^-[cWX]$/ : flagPattern("epr", "eval print require import loader");
  const hasRunSubcommand = /^(?:bun|deno)$/.test(name) && args[0] === "run";
  const operands = skipFlags(hasRunSubcommand ? args.slice(1) : args, flagsWithValue);
  const interpreterFlags = args.slice(0, args.length - operands.length);
  // `node --check state-tool.mjs` only checks the syntax. For Python, `-c` is followed by code to run.
  if (!isPython && (interpreterFlags.includes("--check") || interpreterFlags.includes("-c"))) return [];

  const [file, ...rest] = operands;
  const inlineCode = flagValue(interpreterFlags, isPython ? /^-c$/ : flagPattern("ep", "eval print"));
  // The code is on the command line, as with `node -e`, or else comes from standard input.
  if (inlineCode !== undefined || file === undefined || interpreterFlags.includes("-"))
    return findProcessCalls(inlineCode ?? stdin ?? "");
  // tfmend is traced further, because `node bin/tfmend.js relay -- COMMAND` starts another command.
  if (toolOf(file) === "tfmend") return [{ words: [asScriptPath(file), ...rest] }];

  // `python3 -m pytest` runs a module. For a module, or a file whose name is in a variable, the interpreter counts as
  // the program. That allows `python3 "$script"`, which is everyday work and cannot run any of tfmend's shell scripts.
  const isModule = interpreterFlags.includes("-m") || isFlag(file);
  if (isModule || isUnknown(fileName(file))) return [{ program: [name, ...operands] }];
  return [{ program: [asScriptPath(file), ...rest] }];
}

/**
 * Finds plain calls such as `subprocess.run(["terraform", "apply"])` in code, which is not parsed. The words of each
 * call become the arguments of a made-up program, so that they are searched like those of any unfamiliar program.
 */
function findProcessCalls(code: string): Launch[] {
  return [...code.matchAll(PROCESS_CALL)].map(([, callArguments = ""]) => ({
    program: ["inline-code", ...callArguments.split(/[\s"'`,[\]]+/).filter(Boolean)],
  }));
}

/**
 * Turns `go.sh` into `./go.sh`, because an interpreter looks for its script in the current folder and not on the PATH.
 */
function asScriptPath(file: string): string {
  return file.includes("/") ? file : `./${file}`;
}
