// Step 7 of `tfmend upgrade`: runs the approved repair scripts, such as 01-state-rm.sh, on the working copy of the
// state in .tfmend/ENV/. The backend is not changed. The step has no question for the user, so it never returns a stop
// message.
import { runRepair } from "../../../steps/run.js";
import { reportRepairedCopy } from "../../report/step-reports.js";
import { terminalListener } from "../../terminal/listener.js";
import type { StopMessage, UpgradeContext } from "../upgrade-context.js";

export function runRepairStep({ session }: UpgradeContext): Promise<StopMessage | undefined> {
  return session.runStep("run", async (workspace) => {
    // Only `tfmend run` can let prod go ahead of test, so `upgrade` passes no reason to override that order.
    await runRepair(workspace, { override: undefined, checksCredentials: true }, terminalListener());
    reportRepairedCopy(workspace);
    return undefined;
  });
}
