// The decision of `tfmend guard`: whether a code assistant may run a shell command. `terraform plan` is allowed,
// `terraform apply` is denied, and `terraform "$action"` is denied because it cannot be checked. The command is only
// read, and never run. shell/ works out which programs the command would start, and programs/ knows what those programs
// do.
//
// A tool is Terraform, OpenTofu, Terragrunt or tfmend. A write command is the part of a tool's arguments that changes
// infrastructure or state, such as `state rm`. UNKNOWN marks text that is known only when the command runs.
import { dirname } from "node:path";
import { UserError } from "../base/user-error.js";
import { isRepairScript } from "./programs/repair-scripts.js";
import { isTextOnlyProgram } from "./programs/text-only.js";
import { findSettingsFiles, isWrapper } from "./programs/wrappers.js";
import { asksForHelp, AUTO_APPROVE, findWriteCommand, toolOf } from "./programs/write-commands.js";
import { cannotBeChecked } from "./shell/shell-state.js";
import { traceCommands } from "./shell/trace-commands.js";
import { fileName, type Invocation, isFlag, isUnknown, programName, resolvePath, UNKNOWN } from "./words.js";

const MAX_COMMAND_LENGTH = 1024 * 1024;
/** Only this many words of an unfamiliar program's command are searched for a name such as `terraform`. */
const MAX_SEARCHED_WORDS = 64;
/** The word after one of these flags is a folder and not a program, as in `npm --prefix tfmend run build`. */
const FOLDER_FLAG = /^(?:-[CwF]|--(?:prefix|cwd|dir|workspace|filter))$/;

/**
 * Returns the reason why a shell command must not run, or undefined if it may. The reason names only a program and its
 * subcommand, because the other arguments can hold secrets.
 */
export async function judgeCommand(command: string, cwd: string): Promise<string | undefined> {
  try {
    if (command.length > MAX_COMMAND_LENGTH) throw cannotBeChecked("it is too long");
    if (command.includes("\0")) throw cannotBeChecked("it is not text");
    const { invocations, variables } = traceCommands(command.replaceAll("\r\n", "\n"), cwd);
    // A text-only program, such as `grep` or `echo`, never runs its arguments.
    const toCheck = invocations.filter(({ words: [program = ""] }) => !isTextOnlyProgram(programName(program)));
    // Each check denies the command by throwing a UserError.
    for (const invocation of toCheck) checkProgram(invocation);
    checkCliArgsVariables(variables);
    for (const invocation of toCheck) await checkWrapper(invocation, cwd);
    return undefined;
  } catch (error) {
    if (error instanceof UserError) return `${error.message} ${error.help}`;
    throw error;
  }
}

/**
 * Denies one of tfmend's repair scripts (`01-state-rm.sh`), a tool with a write command (`terraform apply`), and any
 * program that is given `-auto-approve`.
 */
function checkProgram({ words, cwd }: Invocation): void {
  const [program = "", ...args] = words;
  const name = programName(program);
  if (isRepairScript(program, cwd)) throw needsAPerson(fileName(program).replaceAll(UNKNOWN, "*"));

  const tool = toolOf(program);
  if (tool) {
    if (!asksForHelp(args)) denyIfWrite(name, findWriteCommand(tool, args));
  } else {
    if (isUnknown(name)) checkUnknownProgram(program, args);
    checkToolsInArguments(words);
  }
  if (args.some((word) => AUTO_APPROVE.test(word))) throw needsAPerson("-auto-approve");
}

/**
 * Checks a program whose name is in a variable. `$TF plan`, `$TF -version` and `$EDITOR main.tf` are allowed, whatever
 * the variable holds. `$COMMAND`, `$s copy.tfstate` and `$TF apply` are denied.
 */
function checkUnknownProgram(program: string, args: readonly string[]): void {
  // If only flags follow, or nothing, the variable may hold the subcommand too, as in `COMMAND="terraform apply"`.
  const mayBeWholeCommand = args.every((word) => isFlag(word) && !/^--?(?:version|help)$/.test(word));
  // A repair script is run by its path, and takes a state file as its argument.
  const mayBeRepairScript = program.includes("/") || args.some((word) => word.endsWith(".tfstate"));
  if (mayBeWholeCommand || mayBeRepairScript || findWriteCommand("terraform", args) || findWriteCommand("tfmend", args))
    throw cannotBeChecked("what it runs is not known until it runs");
}

/**
 * Searches an unfamiliar program's arguments for a tool with a write command. Any program may start another one, as in
 * `some-launcher --profile prod terraform apply`.
 */
function checkToolsInArguments(words: readonly string[]): void {
  for (const [index, word] of words.slice(0, MAX_SEARCHED_WORDS).entries()) {
    const tool = toolOf(word);
    if (!tool) continue;
    if (tool === "tfmend" && FOLDER_FLAG.test(words[index - 1] ?? "")) continue;
    const args = words.slice(index + 1);
    if (!asksForHelp(args)) denyIfWrite(programName(word), unlessLikelyFolder(findWriteCommand(tool, args)));
  }
}

/**
 * Denies a flag that writes, if it is in a TF_CLI_ARGS variable. Terraform adds those variables to its command line, as
 * in `TF_CLI_ARGS_init=-force-copy terraform init`.
 */
function checkCliArgsVariables(variables: ReadonlyMap<string, readonly string[]>): void {
  for (const [name, values] of variables) {
    if (!name.startsWith("TF_CLI_ARGS")) continue;
    const words = values.flatMap((value) => value.split(/\s+/));
    if (words.some((word) => AUTO_APPROVE.test(word))) throw needsAPerson("-auto-approve");
    // The flags are judged as those of `init`, which writes the state with `-migrate-state` or `-force-copy`.
    denyIfWrite("terraform", findWriteCommand("terraform", ["init", ...words]));
  }
}

/**
 * Denies a write through a wrapper, which is the user's own script for running Terraform. For example, `./tf.sh apply`
 * is denied if a tfmend.yaml says `terraform: [./tf.sh]`.
 */
async function checkWrapper({ words, cwd }: Invocation, hookCwd: string): Promise<void> {
  // tfmend's own subcommands were judged by `checkProgram`.
  if (toolOf(words[0] ?? "") === "tfmend") return;
  for (const [index, word] of words.slice(0, MAX_SEARCHED_WORDS).entries()) {
    if (isFlag(word)) continue;
    // Like Terragrunt, a wrapper may take words of its own before Terraform's subcommand.
    const possibleWrite = findWriteCommand("terragrunt", words.slice(index + 1));
    const writeCommand = index === 0 ? possibleWrite : unlessLikelyFolder(possibleWrite);
    const name = programName(word);
    if (writeCommand === undefined || toolOf(word) || isUnknown(name)) continue;
    const settingsFiles = findSettingsFiles([hookCwd, cwd, dirname(resolvePath(cwd, word))]);
    if (await isWrapper(name, settingsFiles)) denyIfWrite(name, writeCommand);
  }
}

/**
 * Returns the write command, or undefined if it is `test` or UNKNOWN. Among another program's arguments, those two are
 * more likely to be folders, as in `prettier --check terraform test`.
 */
function unlessLikelyFolder(writeCommand: string | undefined): string | undefined {
  return writeCommand === UNKNOWN || writeCommand === "test" ? undefined : writeCommand;
}

/** Throws if there is a write command, or if the subcommand is UNKNOWN. */
function denyIfWrite(program: string, writeCommand: string | undefined): void {
  if (writeCommand === UNKNOWN) throw cannotBeChecked(`the subcommand of ${program} is not known until it runs`);
  if (writeCommand !== undefined) throw needsAPerson(`${program} ${writeCommand}`);
}

function needsAPerson(command: string): UserError {
  return new UserError("denied", `\`${command}\` can change infrastructure or its state, so a person must run it.`, {
    help: "Show the user the command, and do not try another way to run it.",
  });
}
