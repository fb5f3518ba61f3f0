// Step 9 of `tfmend upgrade`: writes the repaired state to the backend, once the user has typed the environment's name.
// Without a terminal, the step stops the upgrade, and prints a command such as `tfmend push --env prod --confirm prod`
// for a person to run.
import { nextStep } from "../../../flow/next-step.js";
import { push } from "../../../steps/push.js";
import { createPushOptions } from "../../confirm.js";
import { reportPush } from "../../report/step-reports.js";
import { wrap } from "../../terminal/layout.js";
import { isInteractive, print } from "../../terminal/output.js";
import { formatStopMessage, type StopMessage, type UpgradeContext } from "../upgrade-context.js";

export function pushStep({ session, options }: UpgradeContext): Promise<StopMessage | undefined> {
  return session.runStep("push", async (workspace) => {
    const { reason } = await nextStep(workspace);
    print(wrap(`${reason} Before the push, freeze every other Terraform run on this state.`));
    if (!isInteractive()) {
      const pushCommand = `${workspace.commandLine("push")} --confirm ${workspace.environment.name}`;
      return formatStopMessage(options, "a person must run", pushCommand);
    }
    // `upgrade` has neither --confirm nor --override, so both values are undefined.
    const pushOptions = await createPushOptions(workspace, "push", undefined);
    const pushedState = await push(workspace, undefined, pushOptions);
    reportPush(workspace, pushedState);
    return undefined;
  });
}
