// Flags an entry that would be removed although it holds a secret. For example, no import brings back the
// `client_secret` of a `cloudflare_access_service_token`.
import { attributeNames, FORGET_DECISION, suggestDecisions } from "./advice.js";
import type { Rule } from "./rule.js";

export const secretLoss: Rule = {
  id: "secret-loss",
  title: "Removing these entries would lose a secret",
  // `route` is the action chosen for the entry, and `secrets` are the paths of those that the API does not return. The
  // finding `blocks` the action, which makes it `manual`, until the user records a `decision` in tfmend.yaml.
  check: ({ instance, route, secrets, decision }) => {
    const isRemoved = route === "reimport" || route === "forget";
    if (!isRemoved || secrets.length === 0) return [];
    const message = `This ${instance.type} holds a secret in ${attributeNames(secrets)}, which no import brings back.`;
    if (decision) {
      const help = `You decided to ${decision.action} it. The pulled state keeps the secret.`;
      return [{ severity: "warning", message, help, danger: true }];
    }
    const suggestion = suggestDecisions("{ action: reimport } to go ahead without it", FORGET_DECISION);
    const help = `Save the secret elsewhere or plan to rotate it. ${suggestion}`;
    return [{ severity: "error", message, help, danger: true, blocks: true }];
  },
};
