import { nextStep } from "../../flow/next-step.js";
import { confirmRepair } from "../confirm.js";
import { Exit, type ExitCode } from "../exit-code.js";
import { openSession } from "../open-project.js";
import type { EnvOptions } from "../options.js";
import { nextStepText } from "../report/next-step-text.js";
import { printNext } from "../terminal/output.js";

/**
 * Runs `tfmend approve`. It shows the repair of the state that `tfmend plan` wrote, and records the user's approval,
 * without which `tfmend run` refuses to start. The user approves at a prompt, or with `--digest` and the repair's hash
 * from REVIEW.md.
 */
export async function approve(options: EnvOptions & { digest?: string }): Promise<ExitCode> {
  const session = await openSession(options);
  return session.runStep("approve", async (workspace) => {
    await confirmRepair(workspace, options.digest);
    printNext(nextStepText(await nextStep(workspace)));
    return Exit.fine;
  });
}
