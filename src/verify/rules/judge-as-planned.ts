// The rule of `verify --as-planned`, for applies after the upgrade. What the Terraform plan shows counts as intended.
// So this rule looks at the dry run, in which the provider applied the plan against a local server, and blocks:
//
// - a request that does more than the plan shows: the plan changes `ttl`, and the PUT also drops a live field;
// - a request that does less: the plan changes `ttl` to 300, and the PUT still has the old value;
// - an error or a crash of the provider.
import { isWithinPatterns } from "../../base/json.js";
import { diffValues } from "../../type-facts/diff-values.js";
import type { ChangeContext } from "../change-context.js";
import type { ChangeDryRun } from "../dry-run/provider-process.js";
import { diffRules } from "../values/diff-rules.js";
import type { Assessment } from "../verification.js";
import { judgeProviderFailure } from "./dry-run/judge-provider-failure.js";
import { judgeUnsentChanges } from "./dry-run/judge-unsent-changes.js";
import { judgeWrites } from "./dry-run/judge-writes.js";
import type { ChangeResult } from "./judge-change.js";

export function judgeAsPlanned(context: ChangeContext, dryRun: ChangeDryRun): ChangeResult {
  const { facts, describer } = context;
  const { action, before, after, unknown } = facts.change;
  const isUpdate = action === "update";
  const differences = diffValues(isUpdate ? before : {}, after, diffRules(context, unknown));
  const unsent = judgeUnsentChanges(dryRun.writes, context, differences);

  // The API's reply for a new object can only be guessed, so what the provider does with that reply proves nothing.
  const isNewObject = !isUpdate && dryRun.writes.every(({ live }) => live.kind === "absent");
  if (isNewObject) return { assessments: unsent, unreadableRequests: 0 };

  // A value that is known only after apply, or that goes from one spelling of "not set" to another, is no edit of the
  // user's. So it does not excuse a change of the live value.
  const intendedDifferences = differences.filter(({ kind }) => kind !== "unknown" && kind !== "empty");
  const shownByPlan = intendedDifferences.map((difference) => ({ difference, isAccountedFor: true }));
  const { assessments: fromWrites, unreadableRequests } = judgeWrites(dryRun.writes, context, shownByPlan);

  // The plan of a create shows no old values, so whatever it sets is intended to overwrite the live value.
  const isSetByCreate = ({ change }: Assessment): boolean =>
    !isUpdate && intendedDifferences.some(({ path }) => isWithinPatterns(change, [describer.changeName(path)]));
  const unplanned = fromWrites.filter((assessment) => !isSetByCreate(assessment));
  return { assessments: [...unplanned, ...unsent, ...judgeProviderFailure(dryRun, facts)], unreadableRequests };
}
