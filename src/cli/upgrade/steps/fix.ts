// Step 4 of `tfmend upgrade`. It shows each edit as a diff and asks before writing. In order, the step:
//
//   1. converts the configuration, as from `cloudflare_record` to `cloudflare_dns_record`
//   2. installs the target provider, such as 5.22.0 in place of 4.52.5
//   3. asks about each refusal, which is a resource that the target provider rejects and that no edit can correct
//   4. asks about the state entries that still need a decision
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

/** Returns the message that stops the upgrade for the user, or undefined if the upgrade can go on. */
export async function fixStep(context: UpgradeContext): Promise<StopMessage | undefined> {
  let offer = await offerFix(context);
  // `undecided` means that a question about a remote or shared module has no answer yet.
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
  // A `cloudflare_worker_secret` is now a binding of its script, so its own state entry gets the decision `forget`.
  await session.runStep("plan", (workspace) => forgetMovedSecrets(workspace, terminalListener()));
  const decisionsBefore = hashDecisions(await session.openReadOnly());
  const stopMessage =
    (await decideManualEntries(context, { isBeforeFix: false })) ?? (await askAboutChangedAddresses(context));
  if (stopMessage !== undefined) return stopMessage;

  // A new decision can need edits. For example, `forget` takes the resource's block out of the configuration.
  const decisionsAfter = hashDecisions(await session.openReadOnly());
  if (decisionsAfter === decisionsBefore) return undefined;
  const offer = await offerFix(context);
  return offer.status === "declined" ? declinedFixMessage(context, "--write") : undefined;
}

/**
 * Asks about the state entries whose addresses the configuration no longer has. That happens if the user has chosen a
 * newer release of a module, which names its resources differently.
 */
async function askAboutChangedAddresses(context: UpgradeContext): Promise<StopMessage | undefined> {
  const { session, options } = context;
  const questions = await session.runStep("plan", (workspace) =>
    questionsAboutAddresses({ workspace, flags: { ...options, probe: true }, listener: terminalListener() }),
  );
  const answers = await askQuestions(questions, await session.openReadOnly());
  return answers.length < questions.length ? openQuestionMessage(context) : undefined;
}
