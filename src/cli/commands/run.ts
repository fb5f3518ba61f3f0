import { nextStep } from "../../flow/next-step.js";
import { runRepair } from "../../steps/run.js";
import { Exit, type ExitCode } from "../exit-code.js";
import { openSession } from "../open-project.js";
import type { EnvOptions } from "../options.js";
import { nextStepText } from "../report/next-step-text.js";
import { reportRepairedCopy } from "../report/step-reports.js";
import { terminalListener } from "../terminal/listener.js";
import { printNext } from "../terminal/output.js";

/**
 * Runs `tfmend run`, which runs the approved repair scripts on the working copy of the state in .tfmend/ENV/. The
 * backend is not changed. `override` is the user's reason for not waiting until an earlier environment, such as test,
 * is done.
 */
export async function run(options: EnvOptions & { override?: string; credentialsCheck: boolean }): Promise<ExitCode> {
  const session = await openSession(options);
  return session.runStep("run", async (workspace) => {
    await runRepair(
      workspace,
      { override: options.override, checksCredentials: options.credentialsCheck },
      terminalListener(),
    );
    reportRepairedCopy(workspace);
    printNext(nextStepText(await nextStep(workspace)));
    return Exit.fine;
  });
}
