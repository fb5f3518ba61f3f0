// Flags an entry whose stored schema version is higher than the target provider's. For example, v4 stores a
// `cloudflare_ruleset` at version 1, and 5.8.4 started again at 0.
import { describeRoute } from "./advice.js";
import type { Rule } from "./rule.js";

export const newerVersion: Rule = {
  id: "newer-version",
  title: 'Terraform refuses these as "managed by newer provider version"',
  // `instanceCase` is all that the analysis knows of the instance. Its `answer` is the result of asking the target
  // provider to read the unpatched entry.
  check: (instanceCase, { target }) => {
    const { answer, instance, destinations } = instanceCase;
    if (answer?.ok !== false || answer.cause !== "newer-version") return [];
    const targetVersion = destinations[0]?.schema?.version ?? 0;
    return [
      {
        severity: "error",
        message: `This ${instance.type} is stored at schema version ${instance.schemaVersion}, and provider ${target} knows only ${targetVersion}. Terraform refuses it as "managed by newer provider version".`,
        brief: `${instance.type}: stored at schema version ${instance.schemaVersion}, the provider is at ${targetVersion}`,
        help: describeRoute(instanceCase),
      },
    ];
  },
};
