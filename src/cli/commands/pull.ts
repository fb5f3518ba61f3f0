import { UserError } from "../../base/user-error.js";
import { nextStep } from "../../flow/next-step.js";
import { pull as pullState } from "../../steps/pull.js";
import { Exit, type ExitCode } from "../exit-code.js";
import { openSession } from "../open-project.js";
import type { EnvOptions } from "../options.js";
import { nextStepText } from "../report/next-step-text.js";
import { reportPull } from "../report/step-reports.js";
import { print, printNext } from "../terminal/output.js";
import { askToDiscard } from "../terminal/prompts.js";

/**
 * Runs `tfmend pull`, which saves the backend's state, and a working copy for the repair, in the workspace
 * .tfmend/ENV/. A second pull can discard work on the first, such as an approved repair. That needs --discard, or a yes
 * at a prompt.
 */
export async function pull(options: EnvOptions & { discard?: boolean }): Promise<ExitCode> {
  const session = await openSession(options);
  return session.runStep("pull", async (workspace) => {
    const mayDiscard = options.discard === true ? true : askToDiscard;
    const result = await pullState(workspace, mayDiscard);
    if (result.kind === "refused") {
      throw new UserError(
        "work-at-stake",
        `Pulling again would discard ${result.workToDiscard}. Nothing was changed.`,
        {
          help: `To go ahead, run \`${workspace.commandLine("pull --discard")}\`.`,
        },
      );
    }
    reportPull(workspace, result);
    if (result.kind === "pulled")
      print(`\`${workspace.commandLine("analyse")}\` shows what the target provider does with it.`);
    printNext(nextStepText(await nextStep(workspace)));
    return Exit.fine;
  });
}
