// Chooses the program that runs Terraform in a folder: terraform, tofu, terragrunt or the user's wrapper.
// templates/program.bash makes the same choices for the repair scripts, which run without tfmend.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { UserError } from "../base/user-error.js";
import { initialisedWith } from "../configuration/initialised-with.js";
import { isOnPath } from "./find-program.js";

/**
 * Without these variables, Terragrunt puts a prefix on each line that Terraform prints, and mixes its own progress
 * messages with Terraform's errors.
 */
export const TERRAGRUNT_ENV = { TG_TF_FORWARD_STDOUT: "true", TG_LOG_LEVEL: "error", TG_NO_TIPS: "true" };

/**
 * Returns the command that runs Terraform in a folder, such as `["tofu"]` or `["terragrunt", "run", "--"]`. `setting`
 * is `terraform:` in tfmend.yaml. Without it, this chooses the program that the folder was initialised with.
 */
export function chooseCommand(setting: readonly string[] | undefined, folder: string): readonly string[] {
  const words = setting ?? [isTerragruntUnit(folder) ? "terragrunt" : terraformOrTofu(folder)];
  return terragruntCommand(words, "run") ?? words;
}

const TERRAGRUNT_LAST_ARGUMENTS = { run: ["--"], render: ["--json"], "info print": [] };

/**
 * Returns the command line for one of Terragrunt's commands, or undefined if `words` do not run Terragrunt. The words
 * before `terragrunt` and the flags after it are kept.
 *
 *   ["./env.sh", "terragrunt", "run", "--no-color"], "render"
 *   ->
 *   ["./env.sh", "terragrunt", "render", "--no-color", "--json"]
 */
export function terragruntCommand(
  words: readonly string[],
  command: keyof typeof TERRAGRUNT_LAST_ARGUMENTS,
): string[] | undefined {
  const index = words.findLastIndex((word) => /(?:^|\/)terragrunt$/.test(word));
  if (index < 0) return undefined;
  const flags = words.slice(index + 1).filter((word) => word !== "run" && word !== "--");
  return [...words.slice(0, index + 1), ...command.split(" "), ...flags, ...TERRAGRUNT_LAST_ARGUMENTS[command]];
}

/**
 * Returns whether a folder is run with Terragrunt. It must have a terragrunt.hcl. If it has `.terraform` but no
 * `.terragrunt-cache`, it was initialised with Terraform itself, and is run with that.
 */
function isTerragruntUnit(folder: string): boolean {
  const has = (name: string): boolean => existsSync(join(folder, name));
  return has("terragrunt.hcl") && (has(".terragrunt-cache") || !has(".terraform"));
}

function terraformOrTofu(folder: string): string {
  const lockFileWriter = initialisedWith(folder);
  if (lockFileWriter === "tofu" && !isOnPath("tofu")) {
    throw new UserError("no-terraform", "This folder was initialised with OpenTofu, and tofu is not on the PATH.", {
      help: "Install it, or name it under `terraform:` in tfmend.yaml. Terraform would drop OpenTofu's fields from the state.",
    });
  }
  const prefersTofu = lockFileWriter ? lockFileWriter === "tofu" : hasTofuFiles(folder);
  if (!prefersTofu && isOnPath("terraform")) return "terraform";
  return isOnPath("tofu") ? "tofu" : "terraform";
}

function hasTofuFiles(folder: string): boolean {
  return existsSync(folder) && readdirSync(folder).some((name) => name.endsWith(".tofu"));
}
