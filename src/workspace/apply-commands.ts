import { shellQuote } from "../base/text/shell-quote.js";
import { applySteps } from "../terraform/apply-steps.js";
import { chooseCommand } from "../terraform/choose-command.js";
import { Workspace } from "./workspace.js";

/** What the user runs to apply, in the steps that the last verification asked for. */
export function applyCommands({ home, environment: { runner }, progress: round }: Workspace): string[] {
  const program = chooseCommand(runner.terraform, home).map(shellQuote);
  const varFiles = runner.varFiles.map((file) => `-var-file=${shellQuote(file)}`);
  return applySteps(round.applyFirst ?? []).map((step) => [...program, step, ...varFiles].join(" "));
}
