import { nextStep } from "../../flow/next-step.js";
import { runRepair } from "../../steps/run.js";
import { Exit, type ExitCode } from "../exit-code.js";
import { openSession } from "../open-project.js";
import type { EnvOptions } from "../options.js";
import { nextStepText } from "../report/next-step-text.js";
import { reportRepairedCopy } from "../report/step-reports.js";
import { terminalListener } from "../terminal/listener.js";
import { printNext } from "../terminal/output.js";

/** Runs `tfmend run`, which carries out the approved repair on the working copy of the state. */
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
