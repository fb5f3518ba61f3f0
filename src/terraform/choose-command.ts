// Chooses the program that runs Terraform in a folder: terraform, tofu, terragrunt, or a script of the user's such as
// `./tf.sh`. For example, a folder whose lock file OpenTofu wrote gets `["tofu"]`. templates/program.bash makes the
// same choices for the repair scripts, which run without tfmend.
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
 * is `terraform:` in tfmend.yaml. Without that setting, this chooses the program that the folder was initialised with.
 */
export function chooseCommand(setting: readonly string[] | undefined, folder: string): readonly string[] {
  const words = setting ?? [isTerragruntUnit(folder) ? "terragrunt" : terraformOrTofu(folder)];
  return terragruntCommand(words, "run") ?? words;
}

/** The arguments that end each of Terragrunt's commands. After `run --` come the arguments for Terraform. */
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
 * Returns whether a folder is run with Terragrunt, which needs a terragrunt.hcl. A folder with `.terraform` but no
 * `.terragrunt-cache` was initialised with Terraform itself, and so is run with Terraform.
 */
function isTerragruntUnit(folder: string): boolean {
  const has = (name: string): boolean => existsSync(join(folder, name));
  return has("terragrunt.hcl") && (has(".terragrunt-cache") || !has(".terraform"));
}

/** Prefers the program that wrote the lock file. Without a lock file, a .tofu file makes it prefer OpenTofu. */
function terraformOrTofu(folder: string): string {
  const lockFileWriter = initialisedWith(folder);
  if (lockFileWriter === "tofu" && !isOnPath("tofu")) {
    throw new UserError("no-terraform", "This folder was initialised with OpenTofu, and tofu is not on the PATH.", {
      help: "Install it, or name it under `terraform:` in tfmend.yaml. Terraform would drop OpenTofu's fields from the state.",
    });
  }
  const prefersTofu = lockFileWriter ? lockFileWriter === "tofu" : hasTofuFiles(folder);
  if (!prefersTofu && isOnPath("terraform")) return "terraform";
  // If neither is installed, running `terraform` fails with a message that says what to install.
  return isOnPath("tofu") ? "tofu" : "terraform";
}

function hasTofuFiles(folder: string): boolean {
  return existsSync(folder) && readdirSync(folder).some((name) => name.endsWith(".tofu"));
}
