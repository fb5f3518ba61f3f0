import type { Question } from "../../questions/question.js";
import type { Trying } from "../../questions/try-choices.js";
import { SETTINGS_FILE } from "../../settings/load-settings.js";
import { terminalListener } from "../terminal/listener.js";
import { isInteractive } from "../terminal/output.js";
import { askQuestions } from "./ask-questions.js";
import { formatStopMessage, type UpgradeContext } from "./upgrade-context.js";

/** Works out some questions, with their choices tried, and asks them. Whether any was answered. */
export async function prepareAndAskQuestions(
  { session, options }: UpgradeContext,
  questionsFor: (trying: Trying) => Promise<Question[]>,
): Promise<boolean> {
  const questions = await session.locked("verify", (workspace) =>
    questionsFor({ workspace, choices: { ...options, probe: true }, listener: terminalListener() }),
  );
  return (await askQuestions(questions, await session.look())).length > 0;
}

/** What the user does about a question that is still open. */
export function openQuestionMessage({ options }: UpgradeContext): string {
  const how = isInteractive() ? "decide" : `paste the entries of your choice into ${SETTINGS_FILE}`;
  return formatStopMessage(options, `${how}, or mend the cause yourself, and run`);
}
