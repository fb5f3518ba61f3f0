// Step 8 of `tfmend upgrade`: checks that the first apply changes nothing. Before the push, the Terraform plan is made
// against the repaired copy of the state, and after the push against the real backend. For example, if the apply would
// change a live `ttl` from 300 to 1, the step offers to write `ttl = 300` into the block, and then verifies again.
import { nextStep } from "../../../flow/next-step.js";
import { findBlocksToDecide, questionsAboutChanges } from "../../../questions/about-changes.js";
import { questionsAboutRefusals, refusalsInErrors } from "../../../questions/about-refusals.js";
import { type VerifyStepResult, verifyWorkspace } from "../../../steps/verify.js";
import { reportVerifyDiagnostics } from "../../report/step-reports.js";
import { verificationText } from "../../report/verification-text.js";
import { terminalListener } from "../../terminal/listener.js";
import { isInteractive, print } from "../../terminal/output.js";
import { declinedFixMessage, offerFix } from "../offer-fix.js";
import { openQuestionMessage, prepareAndAskQuestions } from "../open-questions.js";
import type { StopMessage, UpgradeContext } from "../upgrade-context.js";

/**
 * Verifies, offers the edits that would remove the changes, and asks about the changes that remain. Verifies again
 * after each edit or answer. Returns the message that stops the upgrade for the user, or undefined if the upgrade can
 * go on.
 */
export async function verifyStep(context: UpgradeContext): Promise<StopMessage | undefined> {
  const earlierChangesKeys = new Set<string>();
  for (;;) {
    const verifyResult = await verifyAndReport(context);
    const { verification, plan, errors } = verifyResult;
    const isBlocked = verification.verdict === "blocked";
    // A change is open if it is blocked, or is a recurring difference, which every later Terraform plan would show
    // again.
    const hasOpenChanges = findBlocksToDecide(verification).length > 0;
    // If the apply writes any object, even harmlessly, the loop goes on: an edit may make that write unnecessary.
    if (!hasOpenChanges && verification.writes.length === 0) return undefined;

    // If edits have led back to the same changes as before, more edits would repeat that for ever, so the user is asked
    // instead.
    const changesKey = JSON.stringify(verification.changes.map(({ address, details }) => [address, details]));
    const isRepeated = earlierChangesKeys.has(changesKey);
    earlierChangesKeys.add(changesKey);

    print("");
    const offer = isRepeated ? undefined : await offerFix(context);
    if (offer?.status === "written") continue;
    if (!hasOpenChanges) return undefined;
    if (offer?.status === "declined" && !isInteractive()) return declinedFixMessage(context, "--write");

    // If the Terraform plan failed, the questions are about the resources that the provider refused.
    const isAnswered = await prepareAndAskQuestions(context, (questionContext) =>
      plan.errored
        ? questionsAboutRefusals(refusalsInErrors(errors), questionContext)
        : questionsAboutChanges(verifyResult, questionContext),
    );
    // A recurring difference has been reported and harms nothing, so only a blocked change needs an answer.
    if (!isAnswered) return isBlocked ? openQuestionMessage(context) : undefined;

    // An answer such as "stop managing it" needs a new repair of the state, which makes the plan step due again. The
    // fix step runs before that step, and offers the edits.
    const next = await nextStep(await context.session.openReadOnly());
    if (next.step === "plan") return undefined;
    const offerAfterAnswers = await offerFix(context);
    if (offerAfterAnswers.status === "declined") return declinedFixMessage(context, "--write");
  }
}

function verifyAndReport({ session, options }: UpgradeContext): Promise<VerifyStepResult> {
  return session.runStep("verify", async (workspace) => {
    const verifyResult = await verifyWorkspace(workspace, { ...options, probe: true }, terminalListener());
    reportVerifyDiagnostics(verifyResult);
    print(verificationText(verifyResult.verification, false));
    return verifyResult;
  });
}
