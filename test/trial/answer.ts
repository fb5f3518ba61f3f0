// Runs tfmend on a pseudo-terminal, and answers its questions as an operator who wants nothing live to change.
import { stripVTControlCharacters as plain } from "node:util";
import { startOnTerminal } from "../support/terminal.js";

const DOWN = "\u001b[B";
const CLEAR_LINE = "\r\u001b[K";
const ENTER = "\r";
/** A prompt is answered once nothing has been drawn for this long. */
const QUIET_MILLISECONDS = 60;

/** A run that prints nothing for this long waits at a prompt that was not recognised. */
const LONGEST_SILENCE_MILLISECONDS = 180_000;

/** The starts of the titles to choose, the best first. */
export const PREFERRED = [
  "Keep the live value",
  "Manage the",
  "Move them",
  "Hold",
  "Copy it",
  "Leave them a copy",
  "Take them along",
  "Stop managing",
  "Do without",
  "Accept",
];

/**
 * Gives tfmend's exit code, all that it printed, and each choice that was made, with the heading that it stood under.
 * `prefers` lists the starts of titles to choose before the usual ones, and `texts` has answers by the start of a question.
 */
export async function answerQuestions(args, { prefers = [], texts = {}, ...options }) {
  const running = startOnTerminal(args, { columns: 200, ...options });
  const choices = [];
  let [all, sinceAnswer, isAnswering] = ["", "", false];
  let timer;

  const answer = async () => {
    if (isAnswering && !sinceAnswer.includes("✔")) return;
    const screen = withoutProgress(sinceAnswer.slice(sinceAnswer.lastIndexOf("✔") + 1));
    const [, before, question, below] = /^([^]*)(?:^|\n)\? ([^\n]*)([^]*)$/.exec(screen) ?? [];
    if (question === undefined) return;
    [sinceAnswer, isAnswering] = ["", true];
    const titles = below.split("\n").flatMap((line) => line.replace(/^[▸❯]/, "").trim() || []);
    const title = choose(titles, [...prefers, ...PREFERRED]);
    if (title) choices.push(`${lastHeading(before)}: ${title}`);
    const keys = titles.length > 0 ? keysToSelect(titles, title) : keysToType(question, texts);
    for (const key of keys) {
      if (running.stdin.writable) running.stdin.write(key);
      await new Promise((resolve) => setTimeout(resolve, 8));
    }
  };

  const giveUp = setTimeout(() => running.kill(), LONGEST_SILENCE_MILLISECONDS);
  running.stdout.on("data", (chunk) => {
    all += chunk;
    sinceAnswer += chunk;
    clearTimeout(timer);
    timer = setTimeout(answer, QUIET_MILLISECONDS);
    giveUp.refresh();
  });
  const { exitCode } = await running;
  clearTimeout(timer);
  clearTimeout(giveUp);
  return { exitCode, all: withoutRedraws(all), choices };
}

function choose(titles, starts) {
  return starts.flatMap((start) => titles.find((title) => title.startsWith(start)) ?? [])[0];
}

function keysToSelect(titles, title) {
  return [...Array(Math.max(titles.indexOf(title), 0)).fill(DOWN), ENTER];
}

function keysToType(question, texts) {
  if (question.includes("(y/N)")) return ["y"];
  const given = Object.entries(texts).find(([start]) => question.startsWith(start))?.[1];
  const environment = /type the environment's name \((.*?)\)/.exec(question)?.[1];
  return [...(given ?? environment ?? "tried"), ENTER];
}

function lastHeading(text) {
  return text.split("\n").findLast((line) => /^\S/.test(line)) ?? "";
}

/** A prompt is drawn again for every key. */
function withoutRedraws(text) {
  return withoutProgress(text).replace(/^\? [^✔]*✔/gm, "✔");
}

/** A count of progress is cleared from its line before anything else is written there. */
function withoutProgress(text) {
  const lines = text.split("\n").map((line) => line.split(CLEAR_LINE).at(-1));
  return plain(lines.join("\n")).replaceAll("\r", "");
}
