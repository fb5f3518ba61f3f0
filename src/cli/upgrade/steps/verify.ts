// Step 8 of `tfmend upgrade`: checks that the first apply changes nothing. Before the push it plans against the
// repaired copy of the state, and after the push against the real backend.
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
 * Verifies, offers the edits that would remove what it found, and asks about the changes that remain. It verifies
 * again after each edit or answer.
 */
export async function verifyStep(context: UpgradeContext): Promise<StopMessage | undefined> {
  const earlierResults = new Set<string>();
  for (;;) {
    const verifyResult = await verifyAndReport(context);
    const { verification, plan, errors } = verifyResult;
    const isBlocked = verification.verdict === "blocked";
    // A change is open if it is blocked, or if it is a recurring difference.
    const hasOpenChanges = findBlocksToDecide(verification).length > 0;
    if (!hasOpenChanges && verification.writes.length === 0) return undefined;

    // If edits have led back to an earlier result, more edits would repeat that for ever, so the user is asked instead.
    const result = JSON.stringify(verification.changes.map(({ address, details }) => [address, details]));
    const isRepeated = earlierResults.has(result);
    earlierResults.add(result);

    print("");
    const offer = isRepeated ? undefined : await offerFix(context);
    if (offer?.status === "written") continue;
    if (!hasOpenChanges) return undefined;
    if (offer?.status === "declined" && !isInteractive()) return declinedFixMessage(context, "--write");

    const isAnswered = await prepareAndAskQuestions(context, (questionContext) =>
      plan.errored
        ? questionsAboutRefusals(refusalsInErrors(errors), questionContext)
        : questionsAboutChanges(verifyResult, questionContext),
    );
    // A recurring difference has been reported and harms nothing, so only a blocked change needs an answer.
    if (!isAnswered) return isBlocked ? openQuestionMessage(context) : undefined;

    // A decision to stop managing a resource needs a new repair. The steps that lead to it offer the edits too.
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
