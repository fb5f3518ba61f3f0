import { formatPath, patternOf } from "../base/json.js";
import { describeMismatch } from "../provider/shape.js";
import { describeRoute } from "./advice.js";
import type { Rule } from "./rule.js";

export const decodeFailure: Rule = {
  id: "decode-failure",
  title: "The provider cannot decode these entries, so every plan fails",
  check: (instanceCase, { target }) => {
    const { answer, instance } = instanceCase;
    if (answer?.ok !== false || answer.cause !== "decode") return [];
    const faults = [
      ...answer.mismatches.map(describeMismatch),
      ...answer.unsupported.map((path) => `${formatPath(path)}: unsupported attribute`),
    ];
    const general = new Set([
      ...answer.mismatches.map((mismatch) => describeMismatch({ ...mismatch, path: [patternOf(mismatch.path)] })),
      ...answer.unsupported.map((path) => `${patternOf(path)}: unsupported attribute`),
    ]);
    const more = general.size > 3 ? `; and ${general.size - 3} more` : "";
    return [
      {
        severity: "error",
        message: `Provider ${target} cannot decode this ${instance.type}: ${faults.join("; ")}.`,
        brief: `${instance.type}: ${[...general].slice(0, 3).join("; ")}${more}`,
        help: describeRoute(instanceCase),
      },
    ];
  },
};
