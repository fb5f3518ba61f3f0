// Step 5 of `tfmend upgrade`: writes the repair and rehearses it. If Terraform rejects a resource in the rehearsal, or
// an entry is unresolved, it asks the user, and then repeats the fix step and this one.
import { nextStep } from "../../../flow/next-step.js";
import { questionsAboutRefusals, refusalsInErrors } from "../../../questions/about-refusals.js";
import { questionsAboutUnresolved } from "../../../questions/about-unresolved.js";
import { planWorkspace } from "../../../steps/plan.js";
import { reportPlannedRepair } from "../../report/step-reports.js";
import { terminalListener } from "../../terminal/listener.js";
import { openQuestionMessage, prepareAndAskQuestions } from "../open-questions.js";
import { formatStopMessage, type StopMessage, type UpgradeContext } from "../upgrade-context.js";
import { fixStep } from "./fix.js";

export async function planStep(context: UpgradeContext): Promise<StopMessage | undefined> {
  const { session, options } = context;
  const incomplete = await session.runStep("plan", async (workspace) => {
    const flags = { ...options, probe: true, emit: "scripts", rehearse: true } as const;
    const planResult = await planWorkspace(workspace, flags, terminalListener());
    const { step, userTask } = await nextStep(workspace);
    // A complete repair is not reported here, because the approve step shows the same report.
    if (step !== "plan") return undefined;
    reportPlannedRepair(workspace, planResult);
    return { planResult, stopMessage: formatStopMessage(options, userTask ? `${userTask.task}, and run` : "run") };
  });
  if (!incomplete) return undefined;

  const { planResult, stopMessage } = incomplete;
  const { repair } = planResult.repairFiles;
  const refusals = refusalsInErrors(planResult.errors ?? "");
  if (refusals.length === 0 && repair.unresolved.length === 0) return stopMessage;
  const isAnswered = await prepareAndAskQuestions(context, async (questionContext) => {
    if (refusals.length > 0) return questionsAboutRefusals(refusals, questionContext);
    return questionsAboutUnresolved(repair, await questionContext.workspace.readPulled());
  });
  if (!isAnswered) return openQuestionMessage(context);
  return (await fixStep(context)) ?? planStep(context);
}
