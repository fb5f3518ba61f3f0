import type { Verdict } from "../../analysis/analysis.js";
import { type Choice, offerChoices } from "../../analysis/offer-choices.js";
import { groupBy } from "../../base/group-by.js";
import { count, oneLine } from "../../base/text/words.js";
import type { Decision } from "../../settings/settings.js";
import { formatAddress, parseAddress } from "../../state/address.js";
import { joinParagraphs, wrap } from "../terminal/layout.js";
import { paint, print } from "../terminal/output.js";
import { ask, askText, askYesNo } from "../terminal/prompts.js";

const LATER = "Decide later";

/** Asks about each manual entry. Each answer is recorded at once, so an interruption loses none. Gives their number. */
export async function askDecisions(
  manual: readonly Verdict[],
  hasLookups: boolean,
  record: (decisions: ReadonlyMap<string, Decision>) => Promise<void>,
): Promise<number> {
  let decided = 0;
  for (const alike of groupBy(manual, (verdict) => causeOf(verdict, hasLookups)).values()) {
    const waiting: Verdict[] = [...alike];
    for (let verdict = waiting.shift(); verdict; verdict = waiting.shift()) {
      const decision = await askAbout(verdict, hasLookups);
      if (!decision) continue;
      const others = (await appliesToOthers(decision, waiting)) ? waiting.splice(0) : [];
      await record(new Map([verdict, ...others].map(({ case: { instance } }) => [instance.label, decision])));
      decided += 1 + others.length;
    }
  }
  return decided;
}

function obstaclesOf({ findings }: Verdict): string[] {
  return findings.filter(({ blocks }) => blocks).map(({ message }) => message);
}

function causeOf(verdict: Verdict, hasLookups: boolean): string {
  return JSON.stringify([obstaclesOf(verdict), offerChoices(verdict, hasLookups)]);
}

async function askAbout(verdict: Verdict, hasLookups: boolean): Promise<Decision | undefined> {
  const choices = offerChoices(verdict, hasLookups);
  const advice = verdict.findings.filter(({ blocks }) => blocks).map(({ help }) => help);
  print(
    "",
    joinParagraphs([
      [paint.bold(oneLine(verdict.case.instance.label)), ...obstaclesOf(verdict).map((text) => wrap(text, "  "))],
      choices.flatMap(({ title, consequence }) => [`  ${title}`, paint.dim(wrap(consequence, "    "))]),
      choices.length ? "" : advice.map((text) => wrap(text, "  ")),
    ]),
  );
  if (choices.length === 0) return undefined;

  // Enter alone must not decide anything.
  const titles = [LATER, ...choices.map(({ title }) => title)];
  const answer = await ask<string>({ type: "select", message: "What is to happen to it?", choices: titles });
  const choice = choices.find(({ title }) => title === answer);
  return choice && complete(choice);
}

async function complete({ action, needs, into }: Choice): Promise<Decision> {
  if (into) return { action: "forget", into };
  if (needs === "id") return { action: "reimport", id: await askText("Its import ID, from the provider's manual") };
  if (needs === undefined) return { action };
  const isAddress = (text: string): boolean => parseAddress(text.trim()) !== undefined;
  const address = parseAddress(await askText("Its new address, such as TYPE.NAME", isAddress));
  const to = address && formatAddress(address);
  return action === "move" ? { action, to } : { action: "reimport", to };
}

async function appliesToOthers(decision: Decision, others: readonly Verdict[]): Promise<boolean> {
  if (others.length === 0 || "to" in decision || "id" in decision) return false;
  print(...others.map(({ case: { instance } }) => `  ${oneLine(instance.label)}`));
  return askYesNo(
    `Do the same with ${others.length === 1 ? "that entry" : `those ${count(others.length, "entry", "entries")}`}?`,
  );
}
