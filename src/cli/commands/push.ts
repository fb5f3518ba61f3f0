// The two commands that write to the backend. `tfmend push` writes the repaired copy of the state, and
// `tfmend rollback` writes back the state that `tfmend pull` saved. Both list the entries that would change, and need
// the environment's name as a confirmation: at a prompt, or as in `tfmend push --confirm prod`.
import { nextStep } from "../../flow/next-step.js";
import { push as pushCopy } from "../../steps/push.js";
import { rollback as restorePulledState } from "../../steps/rollback.js";
import { createPushOptions } from "../confirm.js";
import { Exit, type ExitCode } from "../exit-code.js";
import { openSession } from "../open-project.js";
import type { ConfirmOptions } from "../options.js";
import { nextStepText } from "../report/next-step-text.js";
import { reportPush } from "../report/step-reports.js";
import { wrap } from "../terminal/layout.js";
import { print, printNext } from "../terminal/output.js";

export async function push(options: ConfirmOptions): Promise<ExitCode> {
  const session = await openSession(options);
  return session.runStep("push", async (workspace) => {
    const pushOptions = await createPushOptions(workspace, "push", options.confirm);
    const pushedState = await pushCopy(workspace, options.override, pushOptions);
    reportPush(workspace, pushedState);
    printNext(nextStepText(await nextStep(workspace)));
    return Exit.fine;
  });
}

export async function rollback(options: ConfirmOptions): Promise<ExitCode> {
  const session = await openSession(options);
  return session.runStep("rollback", async (workspace) => {
    const pushOptions = await createPushOptions(workspace, "roll back", options.confirm);
    const { serial } = await restorePulledState(workspace, pushOptions);
    const restored = `The backend of ${workspace.environment.name} holds the pulled state again, at serial ${serial}.`;
    print(wrap(`${restored} Use it with the old configuration and provider.`));
    printNext(nextStepText(await nextStep(workspace)));
    return Exit.fine;
  });
}
