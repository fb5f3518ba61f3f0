// Step 4 of `tfmend upgrade`: converts the configuration, installs the target provider, and asks about each resource
// that the target provider rejects and that no edit can correct.
import { chooseTarget } from "../../../analysis/open-inputs.js";
import { findOldLockedRelease } from "../../../flow/old-locked-release.js";
import { questionsAboutAddresses } from "../../../questions/about-addresses.js";
import { questionsAboutRefusals } from "../../../questions/about-refusals.js";
import { forgetMovedSecrets } from "../../../questions/forget-moved-secrets.js";
import { installTarget } from "../../../steps/install-target.js";
import { hashDecisions } from "../../../workspace/inputs-hash.js";
import { terminalListener } from "../../terminal/listener.js";
import { isInteractive, print, say } from "../../terminal/output.js";
import { askYesNo } from "../../terminal/prompts.js";
import { askQuestions } from "../ask-questions.js";
import { declinedFixMessage, offerFix } from "../offer-fix.js";
import { openQuestionMessage, prepareAndAskQuestions } from "../open-questions.js";
import type { StopMessage, UpgradeContext } from "../upgrade-context.js";
import { decideManualEntries } from "./analyse.js";

export async function fixStep(context: UpgradeContext): Promise<StopMessage | undefined> {
  let offer = await offerFix(context);
  if (offer.status === "undecided") return openQuestionMessage(context);
  if (offer.status === "no edits") print("There is no edit for tfmend to make.");
  const workspace = await context.session.openReadOnly();
  // This is the release in the lock file, such as 4.52.5, for as long as the target is not installed.
  const oldRelease = await findOldLockedRelease(workspace);
  if (offer.status === "declined")
    return declinedFixMessage(context, oldRelease === undefined ? "--write" : "--install");

  if (oldRelease !== undefined) {
    const target = await chooseTarget(workspace);
    const question = `Install provider ${target} in place of ${oldRelease}? No other provider or module changes.`;
    if (!isInteractive() || !(await askYesNo(question))) return declinedFixMessage(context, "--install");
    await installTarget(workspace, say);
    // With the target provider installed, `fix` can validate the converted configuration.
    offer = await offerFix(context);
  }

  while (offer.status !== "declined" && offer.refusals.length > 0) {
    const { refusals } = offer;
    const isAnswered = await prepareAndAskQuestions(context, (questionContext) =>
      questionsAboutRefusals(refusals, questionContext),
    );
    if (!isAnswered) return openQuestionMessage(context);
    offer = await offerFix(context);
  }
  if (offer.status === "declined") return declinedFixMessage(context, "--write");
  return decideAfterConversion(context);
}

/** Asks for the decisions that depend on the converted configuration, and offers the edits that they lead to. */
async function decideAfterConversion(context: UpgradeContext): Promise<StopMessage | undefined> {
  const { session } = context;
  await session.runStep("plan", (workspace) => forgetMovedSecrets(workspace, terminalListener()));
  const decisionsBefore = hashDecisions(await session.openReadOnly());
  const stopMessage =
    (await decideManualEntries(context, { isBeforeFix: false })) ?? (await askAboutChangedAddresses(context));
  if (stopMessage !== undefined) return stopMessage;

  const decisionsAfter = hashDecisions(await session.openReadOnly());
  if (decisionsAfter === decisionsBefore) return undefined;
  const offer = await offerFix(context);
  return offer.status === "declined" ? declinedFixMessage(context, "--write") : undefined;
}

/** If the user has chosen a newer release of a module, its resources may have other addresses than in the state. */
async function askAboutChangedAddresses(context: UpgradeContext): Promise<StopMessage | undefined> {
  const { session, options } = context;
  const questions = await session.runStep("plan", (workspace) =>
    questionsAboutAddresses({ workspace, flags: { ...options, probe: true }, listener: terminalListener() }),
  );
  const answers = await askQuestions(questions, await session.openReadOnly());
  return answers.length < questions.length ? openQuestionMessage(context) : undefined;
}
