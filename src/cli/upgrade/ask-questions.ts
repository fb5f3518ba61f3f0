import { count, oneLine } from "../../base/text/words.js";
import { type Choice, type Entries, needsReason, type Question, withReason } from "../../questions/question.js";
import { entriesText, recordEntries } from "../../questions/record-entries.js";
import { SETTINGS_FILE } from "../../settings/load-settings.js";
import { parseAddress } from "../../state/address.js";
import type { Place } from "../../workspace/workspace.js";
import { joinParagraphs, wrap } from "../terminal/layout.js";
import { isInteractive, paint, print } from "../terminal/output.js";
import { ask, askText, askYesNo } from "../terminal/prompts.js";

const LATER = "Decide later";

/**
 * Shows each question with its choices. On a terminal it asks, and records each answer at once, so an interruption loses
 * none. Otherwise it prints the entries to paste. Gives the choices that were made.
 */
export async function askQuestions(questions: readonly Question[], place: Place, show = print): Promise<Choice[]> {
  const made: Choice[] = [];
  const waiting = [...questions];
  for (let question = waiting.shift(); question; question = waiting.shift()) {
    show("", await questionText(question, place));
    if (!isInteractive() || question.choices.length === 0) continue;
    // Enter alone must not decide anything.
    const titles = [LATER, ...question.choices.map(({ title }) => title)];
    const title = await ask<string>({ type: "select", message: "What is to happen?", choices: titles });
    const choice = question.choices.find((one) => one.title === title);
    if (!choice) continue;

    const complete = await askForDetails(choice);
    const others = await sameForOthers(question, title, waiting);
    for (const one of [choice, ...others]) await recordEntries(place, complete(one.entries), one.isForEnvironment);
    made.push(choice, ...others);
  }
  if (made.length > 0) show("", `Recorded ${count(made.length, "answer")} in ${SETTINGS_FILE}.`);
  return made;
}

async function questionText({ subject, problems, choices }: Question, place: Place): Promise<string> {
  const lines: string[] = [];
  for (const { title, consequence, entries, isForEnvironment } of choices) {
    lines.push(`  ${title}`, paint.dim(wrap(consequence, "    ")));
    if (!isInteractive()) lines.push((await entriesText(place, entries, isForEnvironment)).replace(/^/gm, "      "));
  }
  const byHand = wrap("No choice of tfmend's ends this. Mend it in the configuration.", "  ");
  return joinParagraphs([
    [paint.bold(oneLine(subject)), ...problems.map((text) => wrap(text, "  "))],
    choices.length > 0 ? lines : byHand,
  ]);
}

/** Asks for what only the user can add to the entries. */
async function askForDetails(choice: Choice): Promise<(entries: Entries) => Entries> {
  if (needsReason(choice)) {
    const reason = await askText("Why? The reason is kept for whoever reviews this");
    return (entries) => withReason(entries, reason);
  }
  const entries = choice.asks?.entriesWith(await askText(choice.asks.question));
  return (given) => entries ?? given;
}

/** Takes the questions about the same type, with the same choices, out of `waiting` if the user gives them the same answer. */
async function sameForOthers(asked: Question, title: string, waiting: Question[]): Promise<Choice[]> {
  const kindOf = ({ subject, choices }: Question): string =>
    JSON.stringify([parseAddress(subject)?.type ?? subject, choices.map((one) => one.consequence)]);
  const alike = waiting.filter((other) => kindOf(other) === kindOf(asked));
  // Each acceptance is of its own values, so each is read by itself.
  const choices = alike.flatMap((other) =>
    other.choices.filter((one) => one.title === title && !one.entries.accept && !one.asks),
  );
  if (choices.length === 0) return [];
  print(...alike.map(({ subject }) => `  ${oneLine(subject)}`));
  if (!(await askYesNo(`Do the same with ${alike.length === 1 ? "that one" : `those ${alike.length}`}?`))) return [];
  for (const other of alike) waiting.splice(waiting.indexOf(other), 1);
  return choices;
}
