// Step 6 of `tfmend upgrade`: shows the repair of the state, and asks for its approval. Without a terminal, the step
// stops the upgrade, and prints `tfmend approve --digest HASH` for a person to run. That hash covers the pulled state
// and the repair, so the approval holds for no other repair.
import { join } from "node:path";
import { readRunnableRepair } from "../../../workspace/approval.js";
import { confirmRepair } from "../../confirm.js";
import { reportPlannedRepair } from "../../report/step-reports.js";
import { wrap } from "../../terminal/layout.js";
import { isInteractive, print } from "../../terminal/output.js";
import { formatStopMessage, type StopMessage, type UpgradeContext } from "../upgrade-context.js";

export function approveStep({ session, options }: UpgradeContext): Promise<StopMessage | undefined> {
  return session.runStep("approve", async (workspace) => {
    const reviewPath = join(workspace.repairFolder, "REVIEW.md");
    if (isInteractive()) {
      print(wrap(`Every step and its reason are in ${reviewPath}.`), "");
      // Without a digest, `confirmRepair` asks at a prompt.
      await confirmRepair(workspace, undefined);
      return undefined;
    }
    const repairFiles = await readRunnableRepair(workspace);
    reportPlannedRepair(workspace, { repairFiles }, { listsEveryDanger: true });
    const approveCommand = `${workspace.commandLine("approve")} --digest ${repairFiles.digest}`;
    return formatStopMessage(options, `a person must read ${reviewPath}, and run`, approveCommand);
  });
}
