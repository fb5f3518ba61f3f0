// Decides whether a coding assistant may run a shell command. `terraform plan` is allowed, `terraform apply` is denied,
// and `terraform "$action"` is denied because it cannot be checked. The command is only read, and never run.
// shell/ works out which programs the command would start, and programs/ knows what those programs do.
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

/** Denies a repair script, a command that writes (`terraform apply`), and any program that is given `-auto-approve`. */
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
  const mayBeWholeCommand = args.every((word) => isFlag(word) && !/^--?(?:version|help)$/.test(word));
  const mayBeRepairScript = program.includes("/") || args.some((word) => word.endsWith(".tfstate"));
  if (mayBeWholeCommand || mayBeRepairScript || findWriteCommand("terraform", args) || findWriteCommand("tfmend", args))
    throw cannotBeChecked("what it runs is not known until it runs");
}

/** Any program may be a launcher that the guard does not know, as in `some-launcher --profile prod terraform apply`. */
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
 * Terraform adds the TF_CLI_ARGS variables to its command line, as in `TF_CLI_ARGS_init=-force-copy terraform init`.
 */
function checkCliArgsVariables(variables: ReadonlyMap<string, readonly string[]>): void {
  for (const [name, values] of variables) {
    if (!name.startsWith("TF_CLI_ARGS")) continue;
    const words = values.flatMap((value) => value.split(/\s+/));
    if (words.some((word) => AUTO_APPROVE.test(word))) throw needsAPerson("-auto-approve");
    denyIfWrite("terraform", findWriteCommand("terraform", ["init", ...words]));
  }
}

/** Denies a write through the user's wrapper: `./tf.sh apply`, if a tfmend.yaml says `terraform: [./tf.sh]`. */
async function checkWrapper({ words, cwd }: Invocation, hookCwd: string): Promise<void> {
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
 * Drops the subcommand `test` and an unknown subcommand. Among another program's arguments, they are more likely to be
 * folders, as in `prettier --check terraform test`.
 */
function unlessLikelyFolder(writeCommand: string | undefined): string | undefined {
  return writeCommand === UNKNOWN || writeCommand === "test" ? undefined : writeCommand;
}

/** Throws unless `writeCommand`, a result of `findWriteCommand`, is undefined. */
function denyIfWrite(program: string, writeCommand: string | undefined): void {
  if (writeCommand === UNKNOWN) throw cannotBeChecked(`the subcommand of ${program} is not known until it runs`);
  if (writeCommand !== undefined) throw needsAPerson(`${program} ${writeCommand}`);
}

function needsAPerson(command: string): UserError {
  return new UserError("denied", `\`${command}\` can change infrastructure or its state, so a person must run it.`, {
    help: "Show the user the command, and do not try another way to run it.",
  });
}
