import { nextStep } from "../../flow/next-step.js";
import { push as pushCopy } from "../../steps/push.js";
import { rollback as restore } from "../../steps/rollback.js";
import { createBackendWriteContext } from "../confirm.js";
import { Exit, type ExitCode } from "../exit-code.js";
import { openSession } from "../open-place.js";
import type { ConfirmOptions } from "../options.js";
import { nextStepText } from "../report/next-step-text.js";
import { reportPush } from "../report/step-reports.js";
import { wrap } from "../terminal/layout.js";
import { print, printNext } from "../terminal/output.js";

export async function push(options: ConfirmOptions): Promise<ExitCode> {
  return (await openSession(options)).locked("push", async (workspace) => {
    const writing = await createBackendWriteContext(workspace, "push", options.confirm);
    reportPush(workspace, await pushCopy(workspace, options.override, writing));
    printNext(nextStepText(await nextStep(workspace)));
    return Exit.fine;
  });
}

export async function rollback(options: ConfirmOptions): Promise<ExitCode> {
  return (await openSession(options)).locked("rollback", async (workspace) => {
    const { serial } = await restore(
      workspace,
      await createBackendWriteContext(workspace, "roll back", options.confirm),
    );
    const restored = `The backend of ${workspace.environment.name} holds the pulled state again, at serial ${serial}.`;
    print(wrap(`${restored} Use it with the old configuration and provider.`));
    printNext(nextStepText(await nextStep(workspace)));
    return Exit.fine;
  });
}
