import { UserError } from "../../base/user-error.js";
import { nextStep } from "../../flow/next-step.js";
import { pull as pullState } from "../../steps/pull.js";
import { Exit, type ExitCode } from "../exit-code.js";
import { openSession } from "../open-place.js";
import type { EnvOptions } from "../options.js";
import { nextStepText } from "../report/next-step-text.js";
import { reportPull } from "../report/step-reports.js";
import { print, printNext } from "../terminal/output.js";
import { askToDiscard } from "../terminal/prompts.js";

export async function pull(options: EnvOptions & { discard?: boolean }): Promise<ExitCode> {
  return (await openSession(options)).locked("pull", async (workspace) => {
    const pulled = await pullState(workspace, options.discard === true || askToDiscard);
    if (pulled.kind === "refused") {
      throw new UserError("work-at-stake", `Pulling again would discard ${pulled.atStake}. Nothing was changed.`, {
        help: `To go ahead, run \`${workspace.command("pull --discard")}\`.`,
      });
    }
    reportPull(workspace, pulled);
    if (pulled.kind === "pulled") print(`\`${workspace.command("analyse")}\` shows what the new provider makes of it.`);
    printNext(nextStepText(await nextStep(workspace)));
    return Exit.fine;
  });
}
