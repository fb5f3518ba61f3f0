// Runs Terraform, OpenTofu, Terragrunt or a script of the user's such as `./tf.sh`, and keeps secrets out of the
// messages that quote their output. For example, `openTerraform({ cwd }).run(["state", "pull"])` runs `tofu state pull`
// in a folder that OpenTofu has initialised.
import { resolve } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { execa } from "execa";
import { MAX_INPUT_BYTES } from "../base/files/read-input.js";
import { goMemorySettings } from "../base/go-memory.js";
import { redact } from "../base/text/redact.js";
import { indentedLines } from "../base/text/words.js";
import { UserError } from "../base/user-error.js";
import { chooseCommand, TERRAGRUNT_ENV, terragruntCommand } from "./choose-command.js";
import { parseCliRelease, readsVariablesEarly } from "./cli-release.js";

/** The result of one Terraform command. */
export interface TerraformResult {
  readonly exitCode: number;
  /** The standard output, unchanged. It can be a whole state with its secrets, so it must never go into a message. */
  readonly stdout: string;
  /** The error output, with colour codes removed and secrets masked. */
  readonly stderr: string;
}

/** Runs Terraform commands in one folder. */
export interface Terraform {
  /**
   * Runs a command such as `["state", "pull"]`. It throws if the program cannot be started, but not if the command
   * fails.
   */
  run(args: readonly string[]): Promise<TerraformResult>;
  /** Runs a command and returns its standard output. If it fails, this throws a `UserError` with the given help. */
  output(args: readonly string[], onFailure: { help: string }): Promise<string>;
}

export interface TerraformOptions {
  /** The value of `terraform:` in tfmend.yaml, such as `["./tf.sh"]`. */
  readonly command?: readonly string[] | undefined;
  readonly cwd: string;
  /** Variables to add to the environment. A value of undefined removes that variable. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** Values to mask in the error output. */
  readonly secrets?: readonly string[];
  /**
   * Variable files for the commands in which only OpenTofu evaluates variables, such as `state pull`. They are not
   * added to `plan` or `import`, whose callers pass their own.
   */
  readonly varFiles?: readonly string[];
}

/**
 * OpenTofu evaluates variables in backends, module sources and encryption, so these commands need the variable files.
 */
const NEEDS_VARIABLES = /^(?:state pull|state push|workspace show|show|validate)\b/;

/** Returns an object that runs Terraform commands in `cwd`. No process starts until a command is run. */
export function openTerraform({ command, cwd, env = {}, secrets = [], varFiles = [] }: TerraformOptions): Terraform {
  const commandWords = chooseCommand(command, cwd);
  const [program = "", ...leadingArguments] = commandWords;
  const isTerragrunt = terragruntCommand(commandWords, "run") !== undefined;
  // Terragrunt runs Terraform in its cache folder, from which a relative `-var-file` would not be found.
  const withAbsoluteVarFile = (argument: string): string =>
    isTerragrunt ? argument.replace(/(?<=^-var-file=).+/s, (file) => resolve(cwd, file)) : argument;

  const execute: Terraform["run"] = async (args) => {
    const result = await execa(program, [...leadingArguments, ...args.map(withAbsoluteVarFile)], {
      cwd,
      env: { TF_IN_AUTOMATION: "1", TF_INPUT: "0", ...goMemorySettings(), ...TERRAGRUNT_ENV, ...env },
      // A wrapper that asks for a one-time password does not need this stream. It reads from the terminal directly.
      stdin: "ignore",
      reject: false,
      stripFinalNewline: false,
      maxBuffer: MAX_INPUT_BYTES,
    });
    const didNotStart = result.exitCode === undefined && !result.isTerminated && !result.isMaxBuffer;
    if (didNotStart) {
      throw new UserError("no-terraform", `${program} cannot be run (${result.code ?? "unknown cause"}).`, {
        help: "Install Terraform or OpenTofu, or name your executable wrapper under `terraform:` in tfmend.yaml.",
      });
    }
    return { exitCode: result.exitCode ?? 1, stdout: result.stdout, stderr: cleanOutput(result.stderr, secrets) };
  };

  let versionResult: Promise<TerraformResult> | undefined;
  // Runs a command, and adds the variable files to it if this release needs them there.
  const run: Terraform["run"] = async (args) => {
    const subcommand = NEEDS_VARIABLES.exec(args.join(" "))?.[0].split(" ");
    if (!subcommand || varFiles.length === 0) return execute(args);
    versionResult ??= execute(["version"]);
    const release = parseCliRelease((await versionResult).stdout);
    const flags = release && readsVariablesEarly(release) ? varFiles.map((file) => `-var-file=${file}`) : [];
    return execute([...subcommand, ...flags, ...args.slice(subcommand.length)]);
  };

  const output: Terraform["output"] = async (args, { help }) => {
    const { exitCode, stdout, stderr } = await run(args);
    if (exitCode === 0) return stdout;
    // The message keeps only the arguments that are plain words, as in `terraform state pull`, and so no flags or
    // addresses.
    const commandName = [program, ...args.filter((word) => /^[a-z]+$/.test(word))].join(" ");
    const message = `\`${commandName}\` failed with exit code ${exitCode}.${quoteOutput(stderr)}`;
    throw new UserError("terraform-failed", message, { help });
  };

  return { run, output };
}

const CREDENTIAL_VARIABLE = /TOKEN|SECRET|PASSWORD|PASSPHRASE|API_KEY|SERVICE_KEY|TF_ENCRYPTION/i;
/** A shorter value of such a variable, such as "true", is not masked, because it may also appear in ordinary output. */
const SHORTEST_CREDENTIAL = 8;

/**
 * Makes another program's output safe to show. It removes colour codes, and masks the given secrets and the values of
 * environment variables that look like credentials, such as CLOUDFLARE_API_TOKEN.
 */
export function cleanOutput(text: string, secrets: readonly string[]): string {
  const credentials: string[] = [];
  for (const [name, value = ""] of Object.entries(process.env)) {
    if (CREDENTIAL_VARIABLE.test(name) && value.length >= SHORTEST_CREDENTIAL) credentials.push(value);
  }
  return redact(stripVTControlCharacters(text), [...secrets, ...credentials]);
}

/**
 * Returns the last lines of a program's output, indented for appending to a message. Blank lines and the frame that
 * Terraform draws around an error are removed.
 *
 *   "╷\n│ Error: No value\n╵\n"  ->  "\n  Error: No value"
 */
export function quoteOutput(text: string, maxLines = 40): string {
  // A provider that crashes prints a Go stack trace, which would push the errors out of the last lines.
  const withoutStackTraces = text.replace(/^goroutine \d+ \[(?:.+\n)+/gm, "");
  const lines = withoutStackTraces.split("\n").filter((line) => /[^\s╷╵│]/.test(line));
  return indentedLines(lines.slice(-maxLines).map((line) => line.replace(/^│ ?/, "")));
}
