import { relative } from "node:path";
import { execa } from "execa";
import { extractJson } from "../base/files/extract-json.js";
import { isObject, type JsonObject, textOf, valueAt } from "../base/json.js";
import { UserError } from "../base/user-error.js";
import { chooseCommand, terragruntCommand } from "./choose-command.js";
import { cleanOutput, quoteOutput, type Terraform } from "./terraform.js";

const HELP = "Check that `terragrunt run -- init` works in this folder.";

/** The folder in which Terragrunt runs Terraform for a unit, brought up to date. Undefined where Terragrunt is not in use. */
export async function unitModule(
  setting: readonly string[] | undefined,
  unit: string,
  terraform: Terraform,
): Promise<string | undefined> {
  const command = terragruntCommand(chooseCommand(setting, unit), "info print");
  if (!command) return undefined;
  // Any command that needs the configuration makes Terragrunt copy the source and generate its files.
  await terraform.output(["workspace", "show"], { help: HELP });
  return relative(".", textOf((await ask(command, unit, "working_dir")).working_dir)) || ".";
}

export interface Unit {
  /** With its functions evaluated, or "" where it has none. */
  readonly source: string;
  /** The labels of its `generate` blocks. */
  readonly generates: readonly string[];
}

/** Undefined where Terragrunt is not in use. */
export async function describeUnit(setting: readonly string[] | undefined, unit: string): Promise<Unit | undefined> {
  const command = terragruntCommand(chooseCommand(setting, unit), "render");
  if (!command) return undefined;
  const rendered = await ask(command, unit, "terraform_binary");
  const generates = isObject(rendered.generate) ? Object.keys(rendered.generate) : [];
  return { source: textOf(valueAt(rendered, ["terraform", "source"])), generates };
}

/** The JSON that one of Terragrunt's own commands prints, which has the given key. */
async function ask([program = "", ...args]: readonly string[], cwd: string, key: string): Promise<JsonObject> {
  const { failed, stdout, stderr } = await execa(program, args, { cwd, stdin: "ignore", reject: false });
  if (failed) {
    const message = `Terragrunt cannot describe this unit.${quoteOutput(cleanOutput(stderr, []))}`;
    throw new UserError("terragrunt-failed", message, { help: HELP });
  }
  return extractJson(stdout, { name: "Terragrunt's output", recognise: (value) => key in value, help: HELP }).value;
}
