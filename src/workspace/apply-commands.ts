import { shellQuote } from "../base/text/shell-quote.js";
import { applySteps } from "../terraform/apply-steps.js";
import { chooseCommand } from "../terraform/choose-command.js";
import { Workspace } from "./workspace.js";

/**
 * Returns the command lines with which the user applies the upgrade, such as `terraform apply -var-file=prod.tfvars`.
 * There are several if the last `verify` found addresses that must be applied one at a time before the rest.
 */
export function applyCommands({ workingDirectory, environment: { runner }, progress }: Workspace): string[] {
  const program = chooseCommand(runner.terraform, workingDirectory).map(shellQuote);
  const varFileFlags = runner.varFiles.map((file) => `-var-file=${shellQuote(file)}`);
  return applySteps(progress.applyFirst ?? []).map((step) => [...program, step, ...varFileFlags].join(" "));
}
