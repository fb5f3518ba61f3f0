// Step 2 of `tfmend upgrade`: copies the backend's state into the workspace, .tfmend/ENV/. If that would discard work
// on an earlier pull, such as an approved repair, the step asks first. If the user refuses or there is no terminal, the
// step stops the upgrade, and prints the `tfmend pull --discard` command.
import { pull } from "../../../steps/pull.js";
import { reportPull } from "../../report/step-reports.js";
import { askToDiscard } from "../../terminal/prompts.js";
import { formatStopMessage, type StopMessage, type UpgradeContext } from "../upgrade-context.js";

export function pullStep({ session, options }: UpgradeContext): Promise<StopMessage | undefined> {
  return session.runStep("pull", async (workspace) => {
    const result = await pull(workspace, askToDiscard);
    reportPull(workspace, result);
    if (result.kind !== "refused") return undefined;
    const sentence = `to discard ${result.workToDiscard} and start again, run`;
    return formatStopMessage(options, sentence, workspace.commandLine("pull --discard"));
  });
}
