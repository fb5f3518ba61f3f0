// For `tfmend guard`, follows a bash command line without running it, and lists every program that the line could
// start. For `for c in plan apply; do terraform "$c"; done`, the list has `terraform plan` and `terraform apply`.
//
// Most `trace` functions return what the traced part would print, because that text can be given to a shell in turn.
// UNKNOWN marks text that is known only when the command runs.
import { type Command, forEachChild, parse, type Redirection, type SyntaxNode } from "unbash";
import type { Launch } from "../programs/interpreters.js";
import { findLaunches } from "../programs/launchers.js";
import { type Invocation, isFlag, resolvePath, skipFlags, UNKNOWN } from "../words.js";
import { addVariableValues, expandText, expandWords, recordAssignment } from "./expand-words.js";
import { predictOutput } from "./predict-output.js";
import { applyBuiltin, cannotBeChecked, type ShellState, withTemporary } from "./shell-state.js";

/** A command is denied if it needs more nested commands or more steps than this, as `x='eval $x'; eval $x` does. */
const MAX_DEPTH = 40;
const MAX_STEPS = 50_000;

export interface TraceResult {
  /** Each program that could start, with its arguments and its folder. */
  readonly invocations: readonly Invocation[];
  /** Every value that each shell variable can have. */
  readonly variables: ReadonlyMap<string, readonly string[]>;
}

/** Returns every program that a command line could start, on any of its branches. Throws if the line cannot be read. */
export function traceCommands(source: string, cwd: string): TraceResult {
  const shell: ShellState = {
    cwd,
    stdin: undefined,
    positional: undefined,
    depth: 0,
    steps: 0,
    // With this, `$SHELL -c 'terraform apply'` is read like `sh -c 'terraform apply'`.
    variables: new Map([["SHELL", ["/bin/sh"]]]),
    functions: new Map(),
    aliases: new Map(),
    writtenFiles: new Map(),
    invocations: [],
    // A `cd` inside a subshell ends with it, so the current folder is restored afterwards.
    traceSubshell: (node) => withTemporary(shell, { cwd: shell.cwd }, () => traceNode(shell, node)),
  };
  traceNode(shell, parse(source));
  // The shell of the code assistant that sent the command can outlive the command, so the next command may call a
  // function that this one only defines: `later() { terraform apply; }`.
  for (const { body, wasCalled } of shell.functions.values()) if (!wasCalled) traceNode(shell, body);
  return shell;
}

function traceNode(shell: ShellState, node: SyntaxNode): string {
  countStep(shell);
  switch (node.type) {
    case "Command":
      return traceWithRedirects(shell, node.redirects, () => traceSimpleCommand(shell, node));
    case "Redirected":
      return traceWithRedirects(shell, node.redirects, () => traceNode(shell, node.command));
    case "Pipeline":
      return tracePipeline(shell, node.commands);
    case "Function":
      shell.functions.set(node.name.value, { body: node.body, wasCalled: false });
      return "";
    case "Subshell":
      return shell.traceSubshell(node.body);
    case "For":
    case "Select": {
      // A `for` without `in` goes through `$1`, `$2` and so on.
      const values = node.wordlist ? expandWords(node.wordlist, shell).flat() : shell.positional;
      addVariableValues(shell, node.name.value, values?.length ? values : [UNKNOWN]);
      return traceLoop(shell, node.body);
    }
    case "While":
    case "ArithmeticFor":
      return traceLoop(shell, node);
    case "Script":
      if (node.errors?.length) throw cannotBeChecked("it is not valid bash");
      return traceChildren(shell, node);
    case "CommandExpansion":
    case "Statement":
    case "CompoundList":
    case "BraceGroup":
      return traceChildren(shell, node);
    default:
      // Every branch of an `if` or a `case` is traced. It is not known which one runs, so the output is not known
      // either.
      traceChildren(shell, node);
      return UNKNOWN;
  }
}

function countStep(shell: ShellState): void {
  if (++shell.steps > MAX_STEPS) throw cannotBeChecked("it is too long");
}

function traceChildren(shell: ShellState, node: SyntaxNode): string {
  const outputs: string[] = [];
  forEachChild(node, (child) => outputs.push(traceNode(shell, child)));
  return outputs.join("");
}

/** Gives each command's output to the next as its input, as in `echo "terraform apply" | bash`. */
function tracePipeline(shell: ShellState, commands: readonly SyntaxNode[]): string {
  let piped = shell.stdin;
  for (const command of commands) piped = withTemporary(shell, { stdin: piped }, () => traceNode(shell, command));
  return piped ?? "";
}

/**
 * Traces a loop twice, so that the second pass sees what the first assigned:
 * `c=plan; while :; do terraform $c; c=apply; done`. The current folder is restored after the first pass, so that a
 * `cd sub` counts only once.
 */
function traceLoop(shell: ShellState, body: SyntaxNode): string {
  withTemporary(shell, { cwd: shell.cwd }, () => traceChildren(shell, body));
  traceChildren(shell, body);
  return UNKNOWN;
}

/**
 * Traces a command with the input that its redirections give it, as in `zsh <<< "terraform apply"`. If its output goes
 * to a file, the text is remembered, because the same command line may run that file later.
 */
function traceWithRedirects(shell: ShellState, redirects: readonly Redirection[], traceCommand: () => string): string {
  let { stdin } = shell;
  let outputFile: { path: string; appends: boolean } | undefined;
  for (const redirect of redirects) {
    if (redirect.type === "HereDoc") {
      stdin = expandText(redirect.body.parts, redirect.body.text, shell);
      continue;
    }
    const target = expandText(redirect.target?.parts, redirect.target?.value ?? "", shell);
    const path = resolvePath(shell.cwd, target);
    if (redirect.type === "HereString") stdin = target;
    else if (redirect.operator === "<") stdin = target === "/dev/null" ? "" : (shell.writtenFiles.get(path) ?? UNKNOWN);
    // A redirection with a number, such as `2>errors.log`, is not taken as the command's output.
    else if (!redirect.descriptor) outputFile = { path, appends: redirect.operator.endsWith(">>") };
  }
  const output = withTemporary(shell, { stdin }, traceCommand);
  if (!outputFile) return output;

  const earlierText = outputFile.appends ? (shell.writtenFiles.get(outputFile.path) ?? "") : "";
  // Output that is entirely unknown is not remembered. The file then counts as a script on the disk, which is never
  // read.
  if (output !== UNKNOWN) shell.writtenFiles.set(outputFile.path, earlierText + output);
  return "";
}

/** Traces a command such as `A=1 terraform "$c"`, once for each list of words that it can expand to. */
function traceSimpleCommand(shell: ShellState, { name, args, prefix }: Command): string {
  const expansions = name ? expandWords([name, ...args], shell) : [];
  for (const item of prefix) if (item.type === "Assignment") recordAssignment(item, shell);
  const outputs = expansions.map((words) => traceWords(shell, words));
  return outputs.length > 1 ? UNKNOWN : (outputs[0] ?? "");
}

/**
 * Traces a command whose words are already expanded. Its first word is a builtin, a function, an alias or a program.
 */
function traceWords(shell: ShellState, words: readonly string[]): string {
  const [name, ...args] = words;
  if (name === undefined || applyBuiltin(shell, words)) return "";
  if (shell.depth > MAX_DEPTH) throw cannotBeChecked("it is nested too deeply");
  return withTemporary(shell, { depth: shell.depth + 1 }, () => {
    const shellFunction = shell.functions.get(name);
    if (shellFunction) {
      shellFunction.wasCalled = true;
      // Inside the function's own body, its name means the program: `terraform() { command terraform "$@"; }`.
      const functions = withoutKey(shell.functions, name);
      return withTemporary(shell, { positional: args, functions }, () => traceNode(shell, shellFunction.body));
    }
    // After `alias t=terraform`, the command `t apply` is traced as `terraform "$@"`.
    const alias = shell.aliases.get(name);
    if (alias) {
      const aliases = withoutKey(shell.aliases, name);
      return withTemporary(shell, { positional: args, aliases }, () => traceNode(shell, parse(`${alias} "$@"`)));
    }
    // These two take shell source: `eval terraform apply`, and `trap 'terraform destroy' EXIT`.
    if (name === "eval") return traceNode(shell, parse(args.join(" ")));
    if (name === "trap") return shell.traceSubshell(parse(skipFlags(args)[0] ?? ""));

    // A program such as `sudo` or `bash -c` starts other commands, its launches. Any other program is recorded itself.
    const launches = findLaunches(words, shell.stdin);
    for (const launch of launches ?? [{ program: words }]) traceLaunch(shell, launch);
    if (name === "tee") rememberTeeFiles(shell, args);
    return launches ? UNKNOWN : predictOutput(words, shell.stdin);
  });
}

function withoutKey<Value>(map: ReadonlyMap<string, Value>, key: string): Map<string, Value> {
  const copy = new Map(map);
  copy.delete(key);
  return copy;
}

/** Remembers what `tee` writes to its files, for a line such as `echo terraform apply | tee go.sh; bash go.sh`. */
function rememberTeeFiles({ writtenFiles, cwd, stdin }: ShellState, args: readonly string[]): void {
  if (stdin === undefined || stdin === UNKNOWN) return;
  for (const file of args.filter((word) => !isFlag(word))) writtenFiles.set(resolvePath(cwd, file), stdin);
}

/**
 * Traces one thing that a command starts: shell source, a further command, or a program, which is added to the result.
 */
function traceLaunch(shell: ShellState, launch: Launch): void {
  countStep(shell);
  if ("script" in launch) {
    // If the script came from the shell's input, that input is used up.
    const stdin = launch.fromStdin ? undefined : shell.stdin;
    withTemporary(shell, { positional: launch.positional, stdin }, () => shell.traceSubshell(parse(launch.script)));
  } else if ("words" in launch) {
    traceWords(shell, takeLeadingAssignments(shell, launch.words));
  } else {
    const [program = "", ...positional] = launch.program;
    shell.invocations.push({ words: launch.program, cwd: shell.cwd });
    // If the same command line wrote this program as a shell script, the script's commands are traced too.
    const script = program.includes("/") ? shell.writtenFiles.get(resolvePath(shell.cwd, program)) : undefined;
    if (script !== undefined && isShellScript(program, script)) traceLaunch(shell, { script, positional });
  }
}

/**
 * Whether a file is a shell script. Its `#!` line decides. Without such a line, the file must end in .sh, .bash or
 * .zsh, or have no extension.
 */
function isShellScript(path: string, text: string): boolean {
  return text.startsWith("#!") ? /^#!.*sh\b/.test(text) : /(?:\.(?:ba|z)?sh|\/[^./]+)$/.test(path);
}

/**
 * Records the NAME=value words that `env` and `sudo` take before a command, as in `env c=apply sh -c 'terraform $c'`.
 * Returns the words after them.
 */
function takeLeadingAssignments(shell: ShellState, words: readonly string[]): readonly string[] {
  for (const [index, word] of words.entries()) {
    const [, name, value = ""] = /^(\w+)=(.*)$/s.exec(word) ?? [];
    if (name === undefined) return words.slice(index);
    addVariableValues(shell, name, [value]);
  }
  return [];
}
