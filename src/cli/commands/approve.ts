import { nextStep } from "../../flow/next-step.js";
import { confirmRepair } from "../confirm.js";
import { Exit, type ExitCode } from "../exit-code.js";
import { openSession } from "../open-place.js";
import type { EnvOptions } from "../options.js";
import { nextStepText } from "../report/next-step-text.js";
import { printNext } from "../terminal/output.js";

export async function approve(options: EnvOptions & { digest?: string }): Promise<ExitCode> {
  return (await openSession(options)).locked("approve", async (workspace) => {
    await confirmRepair(workspace, options.digest);
    printNext(nextStepText(await nextStep(workspace)));
    return Exit.fine;
  });
}
