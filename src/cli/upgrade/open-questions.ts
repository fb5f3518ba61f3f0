// What a step of `tfmend upgrade` does when it reaches something that only the user can decide, such as a blocked
// change. The step asks. If the question stays open, the upgrade stops with a message such as:
//
//   Next: decide, or fix the cause yourself, and run
//         tfmend upgrade --env prod
import type { Question } from "../../questions/question.js";
import type { QuestionContext } from "../../questions/try-choices.js";
import { SETTINGS_FILE } from "../../settings/load-settings.js";
import { terminalListener } from "../terminal/listener.js";
import { isInteractive } from "../terminal/output.js";
import { askQuestions } from "./ask-questions.js";
import { formatStopMessage, type StopMessage, type UpgradeContext } from "./upgrade-context.js";

/**
 * Builds some questions, asks them, and returns whether the user answered any. The questions are built with the
 * workspace .tfmend/ENV/ locked, because `buildQuestions` may try out each choice with a Terraform plan.
 */
export async function prepareAndAskQuestions(
  { session, options }: UpgradeContext,
  buildQuestions: (questionContext: QuestionContext) => Promise<Question[]>,
): Promise<boolean> {
  // `probe: true` is the default of the single commands: the installed provider binary is used.
  const questions = await session.runStep("verify", (workspace) =>
    buildQuestions({ workspace, flags: { ...options, probe: true }, listener: terminalListener() }),
  );
  const answers = await askQuestions(questions, await session.openReadOnly());
  return answers.length > 0;
}

/** Returns the message with which the upgrade stops at a question that has no answer yet. */
export function openQuestionMessage({ options }: UpgradeContext): StopMessage {
  const howToAnswer = isInteractive() ? "decide" : `paste the YAML of your choice into ${SETTINGS_FILE}`;
  return formatStopMessage(options, `${howToAnswer}, or fix the cause yourself, and run`);
}
