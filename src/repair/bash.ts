import { readFileSync } from "node:fs";
import { packageFile } from "../base/files/package-file.js";
import { shellQuote } from "../base/text/shell-quote.js";
import { oneLine } from "../base/text/words.js";
import type { Pack } from "../pack/pack.js";
import type { Runner } from "../settings/runner.js";
import { providerType } from "../state/state.js";
import { terragruntCommand } from "../terraform/choose-command.js";

/** A fixed part of the scripts, from templates/. Its first line tells shellcheck what the other parts define. */
export function template(name: string): string {
  return readFileSync(packageFile("templates", `${name}.bash`), "utf8").replace(/^# shellcheck .*\n+/, "");
}

/** The parts that define `enter_shadow`. */
export const SHADOW_TEMPLATES = ["shadow", "terragrunt"];

/** Text as comment lines. Whatever it holds, it cannot end the comment or pass for a directive. */
export function comment(text: string, indent = ""): string {
  const safe = oneLine(text).replace(/shellcheck/gi, "shell-check");
  return [...safe.matchAll(/\S(?:.{0,110}(?=\s|$)|\S*)/g)].map(([line]) => `${indent}# ${line.trimEnd()}`).join("\n");
}

export function words(values: readonly string[]): string {
  // Unquoted commas in an array look like a mistake to shellcheck.
  return values
    .map((value) => (value.includes(",") && shellQuote(value) === value ? `'${value}'` : shellQuote(value)))
    .join(" ");
}

/** The name of a command, unquoted, looks to shellcheck like an attempt to run it. */
export function assign(name: string, value: string | number): string {
  const quoted = shellQuote(String(value));
  return `${name}=${typeof value === "string" && quoted === value ? `'${value}'` : quoted}`;
}

/** Sets `wrapper`, which is how the user runs Terraform, and defines `need_terraform`, which finds the program behind it. */
export function terraformCommands({ terraform = [] }: Pick<Runner, "terraform">): string {
  return [
    `wrapper=(${words(terragruntCommand(terraform, "run") ?? terraform)})`,
    `render_unit=(${words(terragruntCommand(terraform, "render") ?? [])})`,
    "",
    template("program").trimEnd(),
  ].join("\n");
}

/** The provider and the release that must be installed. */
export function providerSettings({ name, source }: Pack, target: string): string {
  return [assign("provider_name", name), assign("provider_type", providerType(source)), assign("target", target)].join(
    "\n",
  );
}

/** A function `identify`, which prints who or where the caller is. */
export function identifyFunction(detect: NonNullable<Runner["identity"]>["detect"]): string {
  const body =
    detect === "aws"
      ? "aws sts get-caller-identity --output json | tr -d ' \\t\\r\\n' | sed -n -e 's/.*\"Account\":\"\\([0-9]*\\)\".*/\\1/p' -e '/^[0-9]*$/p' | head -n 1"
      : detect === "workspace"
        ? '"${wrapper[@]}" workspace show'
        : words("env" in detect ? ["printenv", detect.env] : detect.command);
  return `identify() {\n  ${body} | tr -d ' \\t\\r' | grep . | tail -n 1\n}`;
}
