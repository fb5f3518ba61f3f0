import type { Question } from "../../questions/question.js";
import type { Trying } from "../../questions/try-choices.js";
import { SETTINGS_FILE } from "../../settings/load-settings.js";
import { onTerminal } from "../listener.js";
import { isInteractive } from "../terminal.js";
import { askQuestions } from "./ask-questions.js";
import { thenResume, type Walk } from "./walk.js";

/** Works out some questions, with their choices tried, and asks them. Whether any was answered. */
export async function decide(
  { session, options }: Walk,
  questionsFor: (trying: Trying) => Promise<Question[]>,
): Promise<boolean> {
  const questions = await session.locked("verify", (workspace) =>
    questionsFor({ workspace, choices: { ...options, probe: true }, listener: onTerminal() }),
  );
  return (await askQuestions(questions, await session.look())).length > 0;
}

/** What the user does about a question that is still open. */
export function toDecide({ options }: Walk): string {
  const how = isInteractive() ? "decide" : `paste the entries of your choice into ${SETTINGS_FILE}`;
  return thenResume(options, `${how}, or mend the cause yourself, and run`);
}
