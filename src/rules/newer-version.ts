import { describeRoute } from "./advice.js";
import type { Rule } from "./rule.js";

export const newerVersion: Rule = {
  id: "newer-version",
  title: 'Terraform refuses these as "managed by newer provider version"',
  check: (instanceCase, { target }) => {
    const { answer, instance, destinations } = instanceCase;
    if (answer?.ok !== false || answer.cause !== "newer-version") return [];
    const known = destinations[0]?.schema?.version ?? 0;
    return [
      {
        severity: "error",
        message: `This ${instance.type} is stored at schema version ${instance.schemaVersion}, and provider ${target} knows only ${known}. Terraform refuses it as "managed by newer provider version".`,
        brief: `${instance.type}: stored at schema version ${instance.schemaVersion}, the provider is at ${known}`,
        help: describeRoute(instanceCase),
      },
    ];
  },
};
