// tfmend never applies. After the push, it prints the commands with which the user applies the upgrade.
import { shellQuote } from "../base/text/shell-quote.js";
import { applySteps } from "../terraform/apply-steps.js";
import { chooseCommand } from "../terraform/choose-command.js";
import { Workspace } from "./workspace.js";

/**
 * Returns those command lines. Usually there is one, such as `terraform apply -var-file=prod.tfvars`. If the last
 * `verify` found that an address must be applied before the rest (`applyFirst`), there are several:
 *
 *   terraform apply -refresh-only
 *   terraform apply -target=ADDRESS
 *   terraform apply
 */
export function applyCommands({ workingDirectory, environment: { runner }, progress }: Workspace): string[] {
  const program = chooseCommand(runner.terraform, workingDirectory).map(shellQuote);
  const varFileFlags = runner.varFiles.map((file) => `-var-file=${shellQuote(file)}`);
  return applySteps(progress.applyFirst ?? []).map((step) => [...program, step, ...varFileFlags].join(" "));
}
