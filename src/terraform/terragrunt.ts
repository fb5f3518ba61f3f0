// Asks Terragrunt about a unit, which is a folder with a terragrunt.hcl. If a unit has `terraform { source = ... }`,
// its .tf files are elsewhere, and Terraform runs on a copy under .terragrunt-cache. tfmend must know both places to
// read and edit the configuration.
import { relative } from "node:path";
import { execa } from "execa";
import { extractJson } from "../base/files/extract-json.js";
import { isObject, type JsonObject, textOf, valueAt } from "../base/json.js";
import { UserError } from "../base/user-error.js";
import { chooseCommand, terragruntCommand } from "./choose-command.js";
import { cleanOutput, quoteOutput, type Terraform } from "./terraform.js";

const HELP = "Check that `terragrunt run -- init` works in this folder.";

/**
 * Returns the folder in which Terragrunt runs Terraform for a unit, after Terragrunt has brought that folder up to
 * date. Returns undefined if Terragrunt is not in use. `setting` is `terraform:` in tfmend.yaml.
 */
export async function terragruntWorkingFolder(
  setting: readonly string[] | undefined,
  unit: string,
  terraform: Terraform,
): Promise<string | undefined> {
  const command = terragruntCommand(chooseCommand(setting, unit), "info print");
  if (!command) return undefined;
  // Any command that needs the configuration makes Terragrunt copy the source and generate its files.
  await terraform.output(["workspace", "show"], { help: HELP });
  const info = await runForJson(command, unit, "working_dir");
  return relative(".", textOf(info.working_dir)) || ".";
}

export interface TerragruntUnit {
  /** The unit's `terraform { source }` with its functions evaluated, or "" if it has none. */
  readonly source: string;
  /** The labels of the unit's `generate` blocks. */
  readonly generates: readonly string[];
}

/** Reads a unit's configuration with `terragrunt render`. Returns undefined if Terragrunt is not in use. */
export async function readTerragruntUnit(
  setting: readonly string[] | undefined,
  unit: string,
): Promise<TerragruntUnit | undefined> {
  const command = terragruntCommand(chooseCommand(setting, unit), "render");
  if (!command) return undefined;
  const rendered = await runForJson(command, unit, "terraform_binary");
  const generates = isObject(rendered.generate) ? Object.keys(rendered.generate) : [];
  return { source: textOf(valueAt(rendered, ["terraform", "source"])), generates };
}

/**
 * Runs one of Terragrunt's own commands, and returns the JSON object that it prints. Log lines can be JSON too, so the
 * right object is recognised by `expectedKey`.
 */
async function runForJson(
  [program = "", ...args]: readonly string[],
  cwd: string,
  expectedKey: string,
): Promise<JsonObject> {
  const { failed, stdout, stderr } = await execa(program, args, { cwd, stdin: "ignore", reject: false });
  if (failed) {
    const message = `Terragrunt cannot describe this unit.${quoteOutput(cleanOutput(stderr, []))}`;
    throw new UserError("terragrunt-failed", message, { help: HELP });
  }
  const recognise = (value: JsonObject): boolean => expectedKey in value;
  return extractJson(stdout, { name: "Terragrunt's output", recognise, help: HELP }).value;
}
