// `tfmend guard` traces a command line, which means following it without running it. This file holds what the trace
// knows of the shell, such as the current folder and the variables. For example, after `cd repair`, the trace knows
// that `./01-state-rm.sh` is in the folder `repair`. UNKNOWN marks text that is known only when the command runs.
import type { SyntaxNode } from "unbash";
import { UserError } from "../../base/user-error.js";
import { type Invocation, isFlag, resolvePath, skipFlags, UNKNOWN } from "../words.js";
import { addVariableValues, type ExpansionContext } from "./expand-words.js";

/** What is known about the shell at one point of a command line that is being traced. */
export interface ShellState extends ExpansionContext {
  cwd: string;
  /** The text that is piped or redirected into the current command, or undefined if there is none. */
  stdin: string | undefined;
  /** How many commands the current one is nested in. */
  depth: number;
  /** How many syntax nodes and started commands have been traced so far. The trace gives up at a limit. */
  steps: number;
  /** The shell functions that the command line defines, by name. One that is never called is traced at the end. */
  readonly functions: Map<string, { body: SyntaxNode; wasCalled: boolean }>;
  /** The text of each alias, by name: "terraform" for `t` after `alias t=terraform`. */
  readonly aliases: Map<string, string>;
  /** The text of each file that the command line writes, by path, in case it goes on to run the file. */
  readonly writtenFiles: Map<string, string>;
  /** The programs that have been found so far. */
  readonly invocations: Invocation[];
}

/** Returns the error that denies a command because the guard cannot tell what it would do. */
export function cannotBeChecked(problem: string): UserError {
  return new UserError("unreadable-command", `The command cannot be checked: ${problem}.`, {
    help: "Write it out in plain bash, with literal program and subcommand names.",
  });
}

/**
 * Calls `action` with some of the state's fields changed, and then restores those fields. So `{ cwd: shell.cwd }`
 * undoes any `cd` that `action` traces.
 */
export function withTemporary<Result>(shell: ShellState, changes: Partial<ShellState>, action: () => Result): Result {
  const before = Object.fromEntries(Object.keys(changes).map((key) => [key, shell[key as keyof ShellState]]));
  Object.assign(shell, changes);
  const result = action();
  Object.assign(shell, before);
  return result;
}

/**
 * Applies a builtin that changes what later commands mean, as `set` does in `set -- apply; terraform "$@"`. Returns
 * false for any other command.
 */
export function applyBuiltin(shell: ShellState, [name, ...args]: readonly string[]): boolean {
  switch (name) {
    case "cd":
    case "pushd":
    case "popd":
      // Without a folder, as for `cd` alone or `popd`, the new folder is not known.
      shell.cwd = resolvePath(shell.cwd, skipFlags(args)[0] ?? UNKNOWN);
      return true;
    case "shift": {
      const [count = "1"] = args;
      // `positional` holds `$1`, `$2` and so on. After `shift $n` they are not known.
      shell.positional = /^\d*$/.test(count) ? shell.positional?.slice(Number(count)) : undefined;
      return true;
    }
    case "set":
      if (args.includes("--")) shell.positional = args.slice(args.indexOf("--") + 1);
      return true;
    case "read":
    case "mapfile":
    case "readarray":
    case "unset":
      // In `c=plan; read -r c; terraform $c`, the variable can hold anything after the `read`.
      for (const variable of args.filter((word) => !isFlag(word))) addVariableValues(shell, variable, [UNKNOWN]);
      return true;
    case "alias":
      for (const definition of args) {
        const [alias = "", ...textParts] = definition.split("=");
        shell.aliases.set(alias, textParts.join("="));
      }
      return true;
    default:
      return false;
  }
}
