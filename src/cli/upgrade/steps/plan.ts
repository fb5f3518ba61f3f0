// Step 5 of `tfmend upgrade`: writes the repair of the state, and rehearses it, which means trying it on a temporary
// copy of the state. The step asks the user if Terraform rejects a resource in the rehearsal (a refusal), or if the
// repair has no step for an entry (an unresolved entry), as when no import ID was found. After an answer, the fix step
// and this step run again.
import { nextStep } from "../../../flow/next-step.js";
import { questionsAboutRefusals, refusalsInErrors } from "../../../questions/about-refusals.js";
import { questionsAboutUnresolved } from "../../../questions/about-unresolved.js";
import { planWorkspace } from "../../../steps/plan.js";
import { reportPlannedRepair } from "../../report/step-reports.js";
import { terminalListener } from "../../terminal/listener.js";
import { openQuestionMessage, prepareAndAskQuestions } from "../open-questions.js";
import { formatStopMessage, type StopMessage, type UpgradeContext } from "../upgrade-context.js";
import { fixStep } from "./fix.js";

/** Returns the message that stops the upgrade for the user, or undefined if the repair is complete. */
export async function planStep(context: UpgradeContext): Promise<StopMessage | undefined> {
  const { session, options } = context;
  const incomplete = await session.runStep("plan", async (workspace) => {
    // These are the defaults of `tfmend plan`.
    const flags = { ...options, probe: true, emit: "scripts", rehearse: true } as const;
    const planResult = await planWorkspace(workspace, flags, terminalListener());
    const { step, userTask } = await nextStep(workspace);
    // If `plan` is no longer the step that is due, the repair is complete. The approve step then shows the report.
    if (step !== "plan") return undefined;
    reportPlannedRepair(workspace, planResult);
    return { planResult, stopMessage: formatStopMessage(options, userTask ? `${userTask.task}, and run` : "run") };
  });
  if (!incomplete) return undefined;

  const { planResult, stopMessage } = incomplete;
  const { repair } = planResult.repairFiles;
  const refusals = refusalsInErrors(planResult.errors ?? "");
  // Something else is in the way, and tfmend has no choices to offer for that.
  if (refusals.length === 0 && repair.unresolved.length === 0) return stopMessage;
  const isAnswered = await prepareAndAskQuestions(context, async (questionContext) => {
    if (refusals.length > 0) return questionsAboutRefusals(refusals, questionContext);
    return questionsAboutUnresolved(repair, await questionContext.workspace.readPulled());
  });
  if (!isAnswered) return openQuestionMessage(context);
  return (await fixStep(context)) ?? planStep(context);
}
