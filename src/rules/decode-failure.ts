// Flags an entry whose stored JSON does not fit the schema that the target provider decodes it with. For example, v4
// stores a `cloudflare_zone`'s `plan` as a string, and 5.8.4 expects an object.
import { formatPath, patternOf } from "../base/json.js";
import { describeMismatch } from "../provider/shape.js";
import { describeRoute } from "./advice.js";
import type { Rule } from "./rule.js";

const MAX_PROBLEMS_IN_BRIEF = 3;

export const decodeFailure: Rule = {
  id: "decode-failure",
  title: "The provider cannot decode these entries, so every plan fails",
  // `instanceCase` is all that the analysis knows of the instance. Its `answer` is the result of asking the target
  // provider to read the unpatched entry.
  check: (instanceCase, { target }) => {
    const { answer, instance } = instanceCase;
    if (answer?.ok !== false || answer.cause !== "decode") return [];
    const problems = [
      ...answer.mismatches.map(describeMismatch),
      ...answer.unsupported.map((path) => `${formatPath(path)}: unsupported attribute`),
    ];
    // The brief is the short form of the message. It leaves out list indexes, so `origins[0].header` and
    // `origins[1].header` count as one problem.
    const distinctProblems = new Set([
      ...answer.mismatches.map((mismatch) => describeMismatch({ ...mismatch, path: [patternOf(mismatch.path)] })),
      ...answer.unsupported.map((path) => `${patternOf(path)}: unsupported attribute`),
    ]);
    const briefProblems = [...distinctProblems].slice(0, MAX_PROBLEMS_IN_BRIEF);
    const omittedCount = distinctProblems.size - briefProblems.length;
    if (omittedCount > 0) briefProblems.push(`and ${omittedCount} more`);
    return [
      {
        severity: "error",
        message: `Provider ${target} cannot decode this ${instance.type}: ${problems.join("; ")}.`,
        brief: `${instance.type}: ${briefProblems.join("; ")}`,
        help: describeRoute(instanceCase),
      },
    ];
  },
};
