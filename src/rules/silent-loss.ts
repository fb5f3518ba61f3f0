import { listed } from "../base/text/words.js";
import { attributeNames, decide, describeRoute, FORGET } from "./advice.js";
import type { Rule } from "./rule.js";

export const silentLoss: Rule = {
  id: "silent-loss",
  title: "The provider accepts these, but loses something on the way",
  check: (instanceCase, { target }) => {
    const { answer, instance, route, decision, destinations } = instanceCase;
    if (!answer?.ok || answer.lost.length === 0 || route === "forget") return [];
    const secrets = answer.lost.flatMap((lost) => (lost.kind === "secret" ? [lost.path] : []));
    const identities = answer.lost.flatMap((lost) => (lost.kind === "identity" ? [lost.becomes] : []));
    const times = answer.lost.flatMap((lost) => (lost.kind === "unreadable" ? [lost.path] : []));
    const settings = answer.lost.flatMap((lost) => (lost.kind === "setting" ? [lost.path] : []));
    const losses = [
      ...(settings.length ? [`drops the value of ${attributeNames(settings)}`] : []),
      ...(times.length ? [`keeps ${attributeNames(times)} in a format that fails the next refresh`] : []),
      ...(secrets.length ? [`drops the secret in ${attributeNames(secrets)}`] : []),
      ...(identities.length ? [`leaves ${listed(identities)} empty, which it needs to find the object`] : []),
    ];
    const message = `Provider ${target} accepts this ${instance.type} without an error, but ${listed(losses)}.`;
    if (decision && route !== "patch")
      return [{ severity: "warning", message, help: `You decided to ${decision.action} it.` }];
    if (route !== "manual")
      return [{ severity: "error", message, help: describeRoute(instanceCase), danger: secrets.length > 0 }];
    const goAhead = destinations[0]?.address.type === instance.type ? "keep" : "move";
    const help = `Make sure that you hold the value elsewhere. ${decide(`{ action: ${goAhead} } to accept the loss`, FORGET)}`;
    return [{ severity: "error", message, help, danger: true, blocks: true }];
  },
};
