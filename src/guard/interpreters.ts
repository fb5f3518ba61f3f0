import { grammarOf } from "./mutations.js";
import { fileName, flags, flagValue, isFlag, isUnknown, skipFlags } from "./words.js";

export type Launch =
  /** Another command, which may be a launcher too. */
  | { readonly words: readonly string[] }
  /** A program to judge as it stands. */
  | { readonly program: readonly string[] }
  /** Shell source, with its `$1` and on. */
  | { readonly script: string; readonly positional?: readonly string[]; readonly fromStdin?: true };

const SHELLS = /^(?:sh|bash|zsh|dash|ksh|ash|fish|source|\.)$/;
const POWERSHELLS = /^(?:pwsh|powershell|cmd)$/;
const LANGUAGES = /^(?:node|nodejs|tsx|bun|deno|python[\d.]*|ruby|perl)$/;
const PROCESS_CALL = /\b(?:system|exec\w*|spawn\w*|run|call|check_\w+|[Pp]open)\s*\(([^)]{0,500})/g;

export function isInterpreter(name: string): boolean {
  return SHELLS.test(name) || POWERSHELLS.test(name) || LANGUAGES.test(name);
}

/** What a shell or a language's interpreter runs. Undefined for any other program. */
export function interpreted(name: string, args: readonly string[], stdin: string | undefined): Launch[] | undefined {
  if (SHELLS.test(name)) return byShell(args, stdin);
  if (LANGUAGES.test(name)) return byLanguage(name, args, stdin);
  const at = POWERSHELLS.test(name) ? args.findIndex((word) => /^(?:-c|-command|\/c)$/i.test(word)) : -1;
  return at < 0 ? undefined : [{ script: args.slice(at + 1).join(" ") }];
}

/** A `bash -c` among the arguments of a program that may be a launcher. */
export function shellAmong(args: readonly string[]): Launch[] {
  const at = args.findIndex((word, index) => SHELLS.test(fileName(word)) && /^-[a-z]*c$/.test(args[index + 1] ?? ""));
  return at < 0 || args[at] === "." ? [] : [{ words: args.slice(at) }];
}

export function shellStdin(stdin: string | undefined, positional: readonly string[] = []): Launch[] {
  return stdin === undefined ? [] : [{ script: stdin, positional, fromStdin: true }];
}

function byShell(args: readonly string[], stdin: string | undefined): Launch[] {
  const operands = skipFlags(
    args.map((word) => word.replace(/^\+(?=[a-zA-Z]+$)/, "-")),
    flags("oO", "rcfile init-file"),
  );
  const own = args.slice(0, args.length - operands.length);
  const has = (letter: string): boolean => own.some((word) => /^-[a-zA-Z]+$/.test(word) && word.includes(letter));
  const [first, ...rest] = args.slice(own.length);
  if (has("n") || own.includes("--version")) return [];
  if (has("c")) return first === undefined ? [] : [{ script: first, positional: rest.slice(1) }];
  if (first === undefined || has("s")) return shellStdin(stdin, operands);
  return first === "/dev/stdin" ? shellStdin(stdin, rest) : [{ program: [asPath(first), ...rest] }];
}

function byLanguage(name: string, args: readonly string[], stdin: string | undefined): Launch[] {
  const isPython = name.startsWith("python");
  const valued = isPython ? /^-[cWX]$/ : flags("epr", "eval print require import loader");
  const operands = skipFlags(/^(?:bun|deno)$/.test(name) && args[0] === "run" ? args.slice(1) : args, valued);
  const own = args.slice(0, args.length - operands.length);
  if (!isPython && (own.includes("--check") || own.includes("-c"))) return [];

  const [file, ...rest] = operands;
  const inline = flagValue(own, isPython ? /^-c$/ : flags("ep", "eval print"));
  if (inline !== undefined || file === undefined || own.includes("-")) return processCalls(inline ?? stdin ?? "");
  // `node bin/tfmend.js relay` starts another command.
  if (grammarOf(file) === "tfmend") return [{ words: [asPath(file), ...rest] }];
  // `python "$script"` is everyday work, and none of tfmend's shell scripts can be run that way.
  const isModule = own.includes("-m") || isFlag(file);
  return [{ program: isModule || isUnknown(fileName(file)) ? [name, ...operands] : [asPath(file), ...rest] }];
}

/** Other languages are not parsed. This finds the plain cases, such as `subprocess.run(["terraform", "apply"])`. */
function processCalls(code: string): Launch[] {
  return [...code.matchAll(PROCESS_CALL)].map(([, call = ""]) => ({
    program: ["inline-code", ...call.split(/[\s"'`,[\]]+/).filter(Boolean)],
  }));
}

/** An interpreter looks for its script in the current directory, not on the PATH. */
function asPath(file: string): string {
  return file.includes("/") ? file : `./${file}`;
}
