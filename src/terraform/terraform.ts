import { resolve } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { execa } from "execa";
import { goMemorySettings } from "../base/go-memory.js";
import { MAX_INPUT_BYTES } from "../base/files/read-input.js";
import { redact } from "../base/text/redact.js";
import { UserError } from "../base/user-error.js";
import { indented } from "../base/text/words.js";
import { chooseCommand, TERRAGRUNT_ENV, terragruntCommand } from "./choose-command.js";
import { parseCliRelease, readsVariablesEarly } from "./cli-release.js";

export interface Outcome {
  readonly exitCode: number;
  /** As it came. It can be a whole state, so it never goes into a message. */
  readonly stdout: string;
  /** Without colour or secrets. */
  readonly stderr: string;
}

/** The one door to terraform, tofu or the user's wrapper. */
export interface Terraform {
  /** Does not throw where the command fails. */
  run(args: readonly string[]): Promise<Outcome>;
  /** The standard output of a command that must succeed. */
  output(args: readonly string[], onFailure: { help: string }): Promise<string>;
}

export interface TerraformSetup {
  /** `terraform:` in tfmend.yaml. */
  readonly command?: readonly string[] | undefined;
  readonly cwd: string;
  /** Added to the environment; undefined takes a variable out. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** Values to mask in what it prints. */
  readonly secrets?: readonly string[];
  /** For the commands in which only OpenTofu evaluates variables. A plan or an import names its own. */
  readonly varFiles?: readonly string[];
}

/** OpenTofu evaluates variables in backends, module sources and encryption, so it needs them for these too. */
const NEEDS_VARIABLES = /^(?:state pull|state push|workspace show|show|validate)\b/;

export function openTerraform({ command, cwd, env = {}, secrets = [], varFiles = [] }: TerraformSetup): Terraform {
  const words = chooseCommand(command, cwd);
  const [program = "", ...leading] = words;
  const isTerragrunt = terragruntCommand(words, "run") !== undefined;
  // Terragrunt runs Terraform in its cache, where a relative path leads elsewhere.
  const anchored = (word: string): string =>
    isTerragrunt ? word.replace(/(?<=^-var-file=).+/s, (file) => resolve(cwd, file)) : word;

  const execute: Terraform["run"] = async (args) => {
    const result = await execa(program, [...leading, ...args.map(anchored)], {
      cwd,
      env: { TF_IN_AUTOMATION: "1", TF_INPUT: "0", ...goMemorySettings(), ...TERRAGRUNT_ENV, ...env },
      // A wrapper may ask for a one-time password, and does that on the terminal itself.
      stdin: "ignore",
      reject: false,
      stripFinalNewline: false,
      maxBuffer: MAX_INPUT_BYTES,
    });
    if (result.exitCode === undefined && !result.isTerminated && !result.isMaxBuffer) {
      throw new UserError("no-terraform", `${program} cannot be run (${result.code ?? "unknown cause"}).`, {
        help: "Install Terraform or OpenTofu, or name your executable wrapper under `terraform:` in tfmend.yaml.",
      });
    }
    return { exitCode: result.exitCode ?? 1, stdout: result.stdout, stderr: cleanOutput(result.stderr, secrets) };
  };

  let version: Promise<Outcome> | undefined;
  const run: Terraform["run"] = async (args) => {
    const subcommand = NEEDS_VARIABLES.exec(args.join(" "))?.[0].split(" ");
    if (!subcommand || varFiles.length === 0) return execute(args);
    const release = parseCliRelease((await (version ??= execute(["version"]))).stdout);
    const flags = release && readsVariablesEarly(release) ? varFiles.map((file) => `-var-file=${file}`) : [];
    return execute([...subcommand, ...flags, ...args.slice(subcommand.length)]);
  };
  return {
    run,
    output: async (args, { help }) => {
      const { exitCode, stdout, stderr } = await run(args);
      if (exitCode === 0) return stdout;
      const words = [program, ...args.filter((word) => /^[a-z]+$/.test(word))].join(" ");
      throw new UserError("terraform-failed", `\`${words}\` failed with exit code ${exitCode}.${quoteOutput(stderr)}`, {
        help,
      });
    },
  };
}

/** Another program's output without colour, the given secrets, or the credentials in the environment. */
export function cleanOutput(text: string, secrets: readonly string[]): string {
  const credentials = Object.entries(process.env).flatMap(([name, value = ""]) =>
    /TOKEN|SECRET|PASSWORD|PASSPHRASE|API_KEY|SERVICE_KEY|TF_ENCRYPTION/i.test(name) && value.length >= 8
      ? [value]
      : [],
  );
  return redact(stripVTControlCharacters(text), [...secrets, ...credentials]);
}

/** The end of some output, indented to stand under a message. */
export function quoteOutput(text: string, most = 40): string {
  // A provider's crash comes with a Go stack trace, which would push the errors out of view.
  const lines = text
    .replace(/^goroutine \d+ \[(?:.+\n)+/gm, "")
    .split("\n")
    .filter((line) => /[^\s╷╵│]/.test(line));
  return indented(lines.slice(-most).map((line) => line.replace(/^│ ?/, "")));
}
