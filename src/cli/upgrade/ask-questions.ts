// Asks the user about what tfmend cannot decide, such as a remote module or a blocked change. src/questions builds the
// questions, and this file shows them. To make a choice, such as "Copy it into this repository", is only to add some
// lines to tfmend.yaml: the choice's `additions`. Later steps then carry the choice out.
import { formatCount, oneLine } from "../../base/text/words.js";
import {
  type Choice,
  needsReason,
  type Question,
  type SettingsAdditions,
  withReason,
} from "../../questions/question.js";
import { additionsToPaste, recordAdditions } from "../../questions/record-additions.js";
import { SETTINGS_FILE } from "../../settings/load-settings.js";
import { parseAddress } from "../../state/address.js";
import type { Project } from "../../workspace/workspace.js";
import { joinParagraphs, wrap } from "../terminal/layout.js";
import { isInteractive, paint, print } from "../terminal/output.js";
import { ask, askText, askYesNo } from "../terminal/prompts.js";

const DECIDE_LATER = "Decide later";

/**
 * Shows each question with its choices, and returns the choices that the user made. On a terminal, each answer is
 * recorded at once, so an interruption loses none. Without a terminal, nothing is asked, and each choice is shown with
 * the YAML to paste.
 */
export async function askQuestions(questions: readonly Question[], project: Project, show = print): Promise<Choice[]> {
  const chosen: Choice[] = [];
  const remaining = [...questions];
  for (let question = remaining.shift(); question; question = remaining.shift()) {
    show("", await questionText(question, project));
    if (!isInteractive() || question.choices.length === 0) continue;
    // "Decide later" comes first, so that Enter alone decides nothing.
    const titles = [DECIDE_LATER, ...question.choices.map(({ title }) => title)];
    const answer = await ask<string>({ type: "select", message: "What do you want to do?", choices: titles });
    const choice = question.choices.find(({ title }) => title === answer);
    if (!choice) continue;

    const fillInUserInput = await askForUserInput(choice);
    const choicesToRecord = [choice, ...(await askToAnswerSimilarQuestions(question, answer, remaining))];
    for (const { additions, isForEnvironment } of choicesToRecord)
      await recordAdditions(project, fillInUserInput(additions), isForEnvironment);
    chosen.push(...choicesToRecord);
  }
  if (chosen.length > 0) show("", `Recorded ${formatCount(chosen.length, "answer")} in ${SETTINGS_FILE}.`);
  return chosen;
}

async function questionText({ heading, problems, choices }: Question, project: Project): Promise<string> {
  const choiceLines: string[] = [];
  for (const { title, consequence, additions, isForEnvironment } of choices) {
    choiceLines.push(`  ${title}`, paint.dim(wrap(consequence, "    ")));
    if (isInteractive()) continue;
    const yaml = await additionsToPaste(project, additions, isForEnvironment);
    choiceLines.push(yaml.replace(/^/gm, "      "));
  }
  const noChoices = wrap("tfmend has no choice to offer for this. Correct it in the configuration.", "  ");
  return joinParagraphs([
    [paint.bold(oneLine(heading)), ...problems.map((problem) => wrap(problem, "  "))],
    choices.length > 0 ? choiceLines : noChoices,
  ]);
}

/**
 * Asks for what only the user can supply, such as a reason or an import ID. Returns a function that puts the answer
 * into what a choice adds to tfmend.yaml.
 */
async function askForUserInput(choice: Choice): Promise<(additions: SettingsAdditions) => SettingsAdditions> {
  if (needsReason(choice)) {
    const reason = await askText("Why? The reason is kept for whoever reviews this");
    return (additions) => withReason(additions, reason);
  }
  const completedAdditions = choice.followUp?.additionsWith(await askText(choice.followUp.question));
  return (additions) => completedAdditions ?? additions;
}

/**
 * Offers to give the same answer, `title`, to the remaining questions that are like the answered question. If the user
 * agrees, removes those questions from `remaining`, and returns their choices with that title.
 */
async function askToAnswerSimilarQuestions(
  answered: Question,
  title: string,
  remaining: Question[],
): Promise<Choice[]> {
  const similar = remaining.filter((question) => similarityKey(question) === similarityKey(answered));
  const sameChoices = similar.flatMap(({ choices }) =>
    choices.filter((choice) => choice.title === title && canBeChosenInBulk(choice)),
  );
  if (sameChoices.length === 0) return [];
  print(...similar.map(({ heading }) => `  ${oneLine(heading)}`));
  const those = similar.length === 1 ? "that one" : `those ${similar.length}`;
  if (!(await askYesNo(`Do the same with ${those}?`))) return [];
  for (const question of similar) remaining.splice(remaining.indexOf(question), 1);
  return sameChoices;
}

/** Returns a key that is equal for questions about the same resource type whose choices have the same consequences. */
function similarityKey({ heading, choices }: Question): string {
  return JSON.stringify([parseAddress(heading)?.type ?? heading, choices.map(({ consequence }) => consequence)]);
}

/**
 * Returns whether one answer may make this choice for several questions. Accepting a blocked change may not, because
 * the user must read each change's values. Nor may a choice that asks for text, such as an import ID.
 */
function canBeChosenInBulk(choice: Choice): boolean {
  return !choice.additions.accept && !choice.followUp;
}
