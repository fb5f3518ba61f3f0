import { nextStep } from "../../flow/next-step.js";
import { runRepair } from "../../steps/run.js";
import { Exit, type ExitCode } from "../exit-code.js";
import { onTerminal } from "../listener.js";
import { openSession } from "../open-place.js";
import type { EnvOptions } from "../options.js";
import { nextText } from "../report/next-text.js";
import { reportRepaired } from "../report/step-reports.js";
import { printNext } from "../terminal.js";

export async function run(options: EnvOptions & { override?: string; credentialsCheck: boolean }): Promise<ExitCode> {
  return (await openSession(options)).locked("run", async (workspace) => {
    await runRepair(
      workspace,
      { override: options.override, checksCredentials: options.credentialsCheck },
      onTerminal(),
    );
    reportRepaired(workspace);
    printNext(nextText(await nextStep(workspace)));
    return Exit.fine;
  });
}
