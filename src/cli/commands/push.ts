import { nextStep } from "../../flow/next-step.js";
import { push as pushCopy } from "../../steps/push.js";
import { rollback as restore } from "../../steps/rollback.js";
import { confirmedWriting } from "../confirm.js";
import { Exit, type ExitCode } from "../exit-code.js";
import { wrap } from "../layout.js";
import { openSession } from "../open-place.js";
import type { ConfirmOptions } from "../options.js";
import { nextText } from "../report/next-text.js";
import { reportPushed } from "../report/step-reports.js";
import { print, printNext } from "../terminal.js";

export async function push(options: ConfirmOptions): Promise<ExitCode> {
  return (await openSession(options)).locked("push", async (workspace) => {
    const writing = await confirmedWriting(workspace, "push", options.confirm);
    reportPushed(workspace, await pushCopy(workspace, options.override, writing));
    printNext(nextText(await nextStep(workspace)));
    return Exit.fine;
  });
}

export async function rollback(options: ConfirmOptions): Promise<ExitCode> {
  return (await openSession(options)).locked("rollback", async (workspace) => {
    const { serial } = await restore(workspace, await confirmedWriting(workspace, "roll back", options.confirm));
    const restored = `The backend of ${workspace.environment.name} holds the pulled state again, at serial ${serial}.`;
    print(wrap(`${restored} Use it with the old configuration and provider.`));
    printNext(nextText(await nextStep(workspace)));
    return Exit.fine;
  });
}
