// In `tfmend upgrade`, asks the user to decide on each manual entry, which is a state entry that tfmend has no safe
// repair for. An answer such as "Stop managing it" becomes `{ action: forget }` under `decisions` in tfmend.yaml.
//
// Each entry comes as its result from the analysis. The result's `case` is all that the analysis knows of the instance,
// and `instance.label` is the address as text.
import type { InstanceResult } from "../../analysis/analysis.js";
import { type DecisionChoice, offerChoices } from "../../analysis/offer-choices.js";
import { groupBy } from "../../base/group-by.js";
import { formatCount, oneLine } from "../../base/text/words.js";
import type { Decision } from "../../settings/settings.js";
import { formatAddress, parseAddress } from "../../state/address.js";
import { joinParagraphs, wrap } from "../terminal/layout.js";
import { paint, print } from "../terminal/output.js";
import { ask, askText, askYesNo } from "../terminal/prompts.js";

const DECIDE_LATER = "Decide later";

/**
 * Asks about each manual entry, and returns how many were decided. Each answer is recorded at once, so an
 * interruption loses none. `hasLookups` says whether tfmend can look up import IDs for this provider.
 */
export async function askDecisions(
  manualEntries: readonly InstanceResult[],
  hasLookups: boolean,
  recordDecisions: (decisionByAddress: ReadonlyMap<string, Decision>) => Promise<void>,
): Promise<number> {
  let decidedCount = 0;
  for (const similarEntries of groupBy(manualEntries, (result) => similarityKey(result, hasLookups)).values()) {
    const remaining: InstanceResult[] = [...similarEntries];
    for (let result = remaining.shift(); result; result = remaining.shift()) {
      const decision = await askDecision(result, hasLookups);
      if (!decision) continue;
      const decided = [result];
      if (await askToApplyToRemaining(decision, remaining)) decided.push(...remaining.splice(0));
      await recordDecisions(new Map(decided.map(({ case: { instance } }) => [instance.label, decision])));
      decidedCount += decided.length;
    }
  }
  return decidedCount;
}

/** Returns the messages of the findings that make an entry manual. */
function blockingMessages({ findings }: InstanceResult): string[] {
  return findings.filter(({ blocks }) => blocks).map(({ message }) => message);
}

/** Returns a key that is equal for entries with the same problems and choices, which one answer can cover. */
function similarityKey(result: InstanceResult, hasLookups: boolean): string {
  return JSON.stringify([blockingMessages(result), offerChoices(result, hasLookups)]);
}

/**
 * Shows one entry's problems and choices, and asks. Returns undefined if there is no choice, or the user decides later.
 */
async function askDecision(result: InstanceResult, hasLookups: boolean): Promise<Decision | undefined> {
  const choices = offerChoices(result, hasLookups);
  const addressLine = paint.bold(oneLine(result.case.instance.label));
  const problemLines = blockingMessages(result).map((message) => wrap(message, "  "));
  const choiceLines = choices.flatMap(({ title, consequence }) => [`  ${title}`, paint.dim(wrap(consequence, "    "))]);
  const helpLines = result.findings.filter(({ blocks }) => blocks).map(({ help }) => wrap(help, "  "));
  print("", joinParagraphs([[addressLine, ...problemLines], choices.length > 0 ? choiceLines : helpLines]));
  if (choices.length === 0) return undefined;

  // "Decide later" comes first, so that Enter alone decides nothing.
  const titles = [DECIDE_LATER, ...choices.map(({ title }) => title)];
  const answer = await ask<string>({ type: "select", message: "What do you want to do with it?", choices: titles });
  const choice = choices.find(({ title }) => title === answer);
  return choice && completeDecision(choice);
}

/** Turns a choice into a decision, and asks for the import ID or the new address if the choice needs one. */
async function completeDecision({ action, needs, into }: DecisionChoice): Promise<Decision> {
  // For a retired product, `into` is the type that takes over its content, such as `cloudflare_ruleset`.
  if (into) return { action: "forget", into };
  if (needs === "id") return { action: "reimport", id: await askText("Its import ID, from the provider's manual") };
  if (needs === undefined) return { action };
  // The choice needs `to`, a new address.
  const isAddress = (text: string): boolean => parseAddress(text.trim()) !== undefined;
  const address = parseAddress(await askText("Its new address, such as TYPE.NAME", isAddress));
  const to = address && formatAddress(address);
  return action === "move" ? { action, to } : { action: "reimport", to };
}

/**
 * Asks whether a decision applies to the remaining similar entries too. A decision with a new address or an import ID
 * fits only one entry, so that is not offered.
 */
async function askToApplyToRemaining(decision: Decision, remaining: readonly InstanceResult[]): Promise<boolean> {
  if (remaining.length === 0 || "to" in decision || "id" in decision) return false;
  print(...remaining.map(({ case: { instance } }) => `  ${oneLine(instance.label)}`));
  const those = remaining.length === 1 ? "that entry" : `those ${formatCount(remaining.length, "entry", "entries")}`;
  return askYesNo(`Do the same with ${those}?`);
}
