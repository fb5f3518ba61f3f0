// templates/program.bash makes the same choices for the scripts, which run without tfmend.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { UserError } from "../base/user-error.js";
import { initialisedWith } from "../configuration/initialised-with.js";
import { isOnPath } from "./find-program.js";

/** Without these, Terragrunt puts a prefix on each line that Terraform prints, and its own progress among the errors. */
export const TERRAGRUNT_ENV = { TG_TF_FORWARD_STDOUT: "true", TG_LOG_LEVEL: "error", TG_NO_TIPS: "true" };

/** The words that run Terraform in a folder: those of the setting, or else the program that the folder was initialised with. */
export function chooseCommand(setting: readonly string[] | undefined, folder: string): readonly string[] {
  const words = setting ?? [isTerragruntUnit(folder) ? "terragrunt" : installedProgram(folder)];
  return terragruntCommand(words, "run") ?? words;
}

const TERRAGRUNT_ENDINGS = { run: ["--"], render: ["--json"], "info print": [] };

/** One of Terragrunt's commands, with what the setting has before and after its name. Undefined for any other program. */
export function terragruntCommand(
  words: readonly string[],
  command: keyof typeof TERRAGRUNT_ENDINGS,
): string[] | undefined {
  const index = words.findLastIndex((word) => /(?:^|\/)terragrunt$/.test(word));
  if (index < 0) return undefined;
  const flags = words.slice(index + 1).filter((word) => word !== "run" && word !== "--");
  return [...words.slice(0, index + 1), ...command.split(" "), ...flags, ...TERRAGRUNT_ENDINGS[command]];
}

/** A folder with terragrunt.hcl that Terraform itself was initialised in is run by Terraform. */
function isTerragruntUnit(folder: string): boolean {
  const has = (name: string): boolean => existsSync(join(folder, name));
  return has("terragrunt.hcl") && (has(".terragrunt-cache") || !has(".terraform"));
}

function installedProgram(folder: string): string {
  const initialised = initialisedWith(folder);
  if (initialised === "tofu" && !isOnPath("tofu")) {
    throw new UserError("no-terraform", "This folder was initialised with OpenTofu, and tofu is not on the PATH.", {
      help: "Install it, or name it under `terraform:` in tfmend.yaml. Terraform would drop OpenTofu's fields from the state.",
    });
  }
  const prefersTofu = initialised ? initialised === "tofu" : hasTofuFiles(folder);
  return (prefersTofu || !isOnPath("terraform")) && isOnPath("tofu") ? "tofu" : "terraform";
}

function hasTofuFiles(folder: string): boolean {
  return existsSync(folder) && readdirSync(folder).some((name) => name.endsWith(".tofu"));
}
