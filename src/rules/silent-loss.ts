// Flags an entry that the provider accepts without an error, but damages. For example, 5.22.0 drops `tunnel_secret`
// from a tunnel that 5.8.4 wrote.
import { formatList } from "../base/text/words.js";
import type { WatchedValue } from "../provider/provider.js";
import { attributeNames, describeRoute, FORGET_DECISION, suggestDecisions } from "./advice.js";
import type { Rule } from "./rule.js";

export const silentLoss: Rule = {
  id: "silent-loss",
  title: "The provider accepts these, but loses something on the way",
  // `instanceCase` is all that the analysis knows of the instance. Its `answer` is the result of asking the target
  // provider to read the unpatched entry, and its `route` is the action chosen for it.
  check: (instanceCase, { target }) => {
    const { answer, instance, route, decision, destinations } = instanceCase;
    if (!answer?.ok || answer.lost.length === 0 || route === "forget") return [];
    const message = `Provider ${target} accepts this ${instance.type} without an error, but ${describeLosses(answer.lost)}.`;
    // A decision in tfmend.yaml accepts the loss. If the entry is patched anyway, the finding below says so.
    if (decision && route !== "patch") {
      return [{ severity: "warning", message, help: `You decided to ${decision.action} it.` }];
    }
    // A patch or an import avoids the loss.
    if (route !== "manual") {
      const losesSecret = answer.lost.some(({ kind }) => kind === "secret");
      return [{ severity: "error", message, help: describeRoute(instanceCase), danger: losesSecret }];
    }
    const acceptingAction = destinations[0]?.address.type === instance.type ? "keep" : "move";
    const suggestion = suggestDecisions(`{ action: ${acceptingAction} } to accept the loss`, FORGET_DECISION);
    const help = `Make sure that you hold the value elsewhere. ${suggestion}`;
    return [{ severity: "error", message, help, danger: true, blocks: true }];
  },
};

/** Returns what the provider does to the values, such as "drops the secret in tunnel_secret". */
function describeLosses(losses: readonly WatchedValue[]): string {
  const settings = losses.filter(({ kind }) => kind === "setting").map(({ path }) => path);
  const timestamps = losses.filter(({ kind }) => kind === "unreadable").map(({ path }) => path);
  const secrets = losses.filter(({ kind }) => kind === "secret").map(({ path }) => path);
  const identifyingNames: string[] = [];
  for (const loss of losses) if (loss.kind === "identity") identifyingNames.push(loss.becomes);

  const phrases: string[] = [];
  if (settings.length) phrases.push(`drops the value of ${attributeNames(settings)}`);
  if (timestamps.length) phrases.push(`keeps ${attributeNames(timestamps)} in a format that fails the next refresh`);
  if (secrets.length) phrases.push(`drops the secret in ${attributeNames(secrets)}`);
  if (identifyingNames.length) {
    phrases.push(`leaves ${formatList(identifyingNames)} empty, which it needs to find the object`);
  }
  return formatList(phrases);
}
