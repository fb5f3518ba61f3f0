// `tfmend guard` decides whether a code assistant may run a shell command. These are its helpers for the words of a
// command line, after quotes and variables are expanded: ["terraform", "-chdir=infra", "apply"].
import { isAbsolute, join } from "node:path";

/**
 * A placeholder for text that is known only when the command runs, such as `$action` in `terraform "$action"`. It is a
 * private-use character, and can be a whole word or a part of one.
 */
export const UNKNOWN = "\uE000";

/** A program that a command line would start. */
export interface Invocation {
  /** The program, and then its arguments. */
  readonly words: readonly string[];
  /** The folder that the program would start in. */
  readonly cwd: string;
}

/** Whether any part of a word is known only when the command runs. */
export function isUnknown(word: string): boolean {
  return word.includes(UNKNOWN);
}

export function isFlag(word: string): boolean {
  return word.startsWith("-");
}

/** Returns the last part of a path, whether it is written with `/` or with `\`. */
export function fileName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);
}

/**
 * Returns a program's name without its folder, Windows extension, image tag or package version: "terraform" for
 * `C:\bin\Terraform.exe` and `hashicorp/terraform:1.9`, and "tfmend" for `tfmend@latest`. The name is in lower case,
 * because macOS and Windows ignore case.
 */
export function programName(word: string): string {
  return fileName(word)
    .toLowerCase()
    .replace(/(?<=.)[:@].*$|\.(?:exe|cmd|bat)$/s, "");
}

/** Joins a relative path to `cwd`. A path that starts with `~` or with unknown text is returned as it is. */
export function resolvePath(cwd: string, path: string): string {
  return isAbsolute(path) || path.startsWith("~") || path.startsWith(UNKNOWN) ? path : join(cwd, path);
}

/**
 * Returns the words that follow the leading flags, or that follow a `--` among those flags. `flagsWithValue` matches
 * the flags that take the next word as their value: with `-n`, the words `-n 5 terraform refresh` become
 * `terraform refresh`.
 */
export function skipFlags(words: readonly string[], flagsWithValue?: RegExp): readonly string[] {
  let index = 0;
  for (let word = words[index]; word !== undefined && isFlag(word); word = words[index]) {
    if (word === "--") return words.slice(index + 1);
    index += flagsWithValue?.test(word) ? 2 : 1;
  }
  return words.slice(index);
}

/** Returns the value of the first flag that matches, whether it is written `--flag value` or `--flag=value`. */
export function flagValue(words: readonly string[], flag: RegExp): string | undefined {
  for (const [index, word] of words.entries()) {
    const [name = "", ...valueParts] = word.split("=");
    if (flag.test(name)) return valueParts.length > 0 ? valueParts.join("=") : words[index + 1];
  }
  return undefined;
}

/**
 * Returns a pattern that matches any of some flags. `flagPattern("ug", "user group")` matches `-u`, `-g`, `--user` and
 * `--group`, and also a cluster that ends in one of the letters, such as the `-Eu` of `sudo -Eu git terraform apply`.
 */
export function flagPattern(letters: string, longNames = ""): RegExp {
  // If there are no long names, `(?!)`, which never matches, keeps a bare `--` from matching.
  const longAlternatives = longNames.replaceAll(" ", "|") || "(?!)";
  return new RegExp(`^(?:-[a-zA-Z0-9]*[${letters}]|--(?:${longAlternatives}))$`);
}

/** Returns the words of a text as a set: "rm mv" becomes `Set { "rm", "mv" }`. */
export function wordSet(list: string): ReadonlySet<string> {
  return new Set(list.trim().split(/\s+/));
}
