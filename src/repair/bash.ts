// Helpers that write bash for the scripts that tfmend generates, such as a repair's `01-state-rm.sh`. For example,
// `bashAssignment("target", "5.22.0")` returns `target='5.22.0'`. Addresses and IDs can hold any character, so a value
// is quoted whenever bash needs that. The result must also pass shellcheck.
import { readFileSync } from "node:fs";
import { packageFile } from "../base/files/package-file.js";
import { shellQuote } from "../base/text/shell-quote.js";
import { oneLine } from "../base/text/words.js";
import type { Pack } from "../pack/pack.js";
import type { Runner } from "../settings/runner.js";
import { providerType } from "../state/state.js";
import { terragruntCommand } from "../terraform/choose-command.js";

/**
 * Reads a fixed part of the scripts from `templates/NAME.bash`. It drops a leading `# shellcheck` line, which only says
 * that other parts define some of the variables.
 */
export function readTemplate(name: string): string {
  return readFileSync(packageFile("templates", `${name}.bash`), "utf8").replace(/^# shellcheck .*\n+/, "");
}

/**
 * These templates define `enter_scratch_folder`, which makes a temporary copy of the root module, with no access to the
 * backend, and changes into it.
 */
export const SCRATCH_FOLDER_TEMPLATES = ["scratch-folder", "terragrunt"];

/** Matches one line of a comment: up to 111 characters that end with a whole word, or else one longer word. */
const WRAPPED_LINE = /\S(?:.{0,110}(?=\s|$)|\S*)/g;

/** Wraps text into comment lines. No text can break out of the comment, or pass for a shellcheck directive. */
export function bashComment(text: string, indent = ""): string {
  const safeText = oneLine(text).replace(/shellcheck/gi, "shell-check");
  return [...safeText.matchAll(WRAPPED_LINE)].map(([line]) => `${indent}# ${line.trimEnd()}`).join("\n");
}

/** Quotes each value as one bash word, and joins them with spaces. */
export function bashWords(values: readonly string[]): string {
  // shellcheck takes an unquoted comma in an array for a mistake.
  return values.map((value) => (value.includes(",") ? alwaysQuote(value) : shellQuote(value))).join(" ");
}

/**
 * Returns an assignment such as `target='5.22.0'`. A string is always quoted, since shellcheck takes the unquoted name
 * of a command for an attempt to run it.
 */
export function bashAssignment(name: string, value: string | number): string {
  return `${name}=${typeof value === "string" ? alwaysQuote(value) : shellQuote(String(value))}`;
}

/** Quotes a value even if bash does not need that. */
function alwaysQuote(value: string): string {
  const quoted = shellQuote(value);
  return quoted === value ? `'${value}'` : quoted;
}

/**
 * Returns bash that sets `wrapper` to the command by which the user runs Terraform, such as `./tf.sh` or Terragrunt.
 * For Terragrunt, `render_unit` is the command that prints its configuration. The bash also defines `need_terraform`,
 * which finds the Terraform or OpenTofu program behind the wrapper.
 */
export function terraformCommands({ terraform = [] }: Pick<Runner, "terraform">): string {
  return [
    `wrapper=(${bashWords(terragruntCommand(terraform, "run") ?? terraform)})`,
    `render_unit=(${bashWords(terragruntCommand(terraform, "render") ?? [])})`,
    "",
    readTemplate("program").trimEnd(),
  ].join("\n");
}

/** Returns the assignments that tell a script which provider and release must be installed. */
export function providerSettings({ name, source }: Pack, target: string): string {
  const assignments = [
    bashAssignment("provider_name", name),
    bashAssignment("provider_type", providerType(source)),
    bashAssignment("target", target),
  ];
  return assignments.join("\n");
}

/** How tfmend.yaml says to tell the environment: `aws`, `workspace`, `{ env: NAME }` or `{ command: [...] }`. */
type IdentityDetection = NonNullable<Runner["identity"]>["detect"];

/**
 * Returns a bash function `identify`, which prints what tells one environment from another, such as the AWS account or
 * the Terraform workspace. It keeps only the last line that is not empty, since a wrapper may log others first.
 */
export function identifyFunction(detect: IdentityDetection): string {
  return `identify() {\n  ${identityCommand(detect)} | tr -d ' \\t\\r' | grep . | tail -n 1\n}`;
}

function identityCommand(detect: IdentityDetection): string {
  if (detect === "aws") {
    // This prints the digits of `"Account"` in the reply, or the whole reply if that is only digits.
    return "aws sts get-caller-identity --output json | tr -d ' \\t\\r\\n' | sed -n -e 's/.*\"Account\":\"\\([0-9]*\\)\".*/\\1/p' -e '/^[0-9]*$/p' | head -n 1";
  }
  if (detect === "workspace") return '"${wrapper[@]}" workspace show';
  return bashWords("env" in detect ? ["printenv", detect.env] : detect.command);
}
