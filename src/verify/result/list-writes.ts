// Lists the objects that applying a Terraform plan would write, for the report of `verify`. An object that is not
// written cannot be harmed, so the list includes harmless updates too, each with its cause:
//
//   { address: "cloudflare_dns_record.www", why: "Live, and not in the configuration: comment." }
import { groupBy } from "../../base/group-by.js";
import { formatList, truncateList } from "../../base/text/words.js";
import type { ChangeAction, Plan } from "../../terraform-plan/plan.js";
import type { Difference } from "../../type-facts/diff-values.js";
import type { ChangeContext, GetChangeContext } from "../change-context.js";
import type { ChangeDryRun } from "../dry-run/provider-process.js";
import type { Evidence } from "../evidence.js";
import { plannedDifferences } from "../values/diff-rules.js";
import type { PlannedWrite } from "../verification.js";

const MAX_NAMED_ATTRIBUTES = 4;
const VERBS: Partial<Record<ChangeAction, string>> = { create: "creates", replace: "replaces", delete: "destroys" };

/** Returns the objects to which the apply sends a request, each with the reason why Terraform plans that. */
export function listWrites(plan: Plan, evidence: Evidence, contextOf: GetChangeContext): PlannedWrite[] {
  const writes: PlannedWrite[] = [];
  for (const change of plan.changes) {
    const verb = VERBS[change.action];
    if (verb) writes.push({ address: change.label, why: `The plan ${verb} it.` });
    if (change.action !== "update") continue;
    const context = contextOf(change);
    if (updateSendsRequest(context, evidence.dryRuns?.get(change)))
      writes.push({ address: change.label, why: whyUpdated(context) });
  }
  return writes;
}

/**
 * Some updates only change the state. If the provider has finished a dry run of the update, its requests show that.
 * Otherwise `facts.requests` has the HTTP method of the type's updates, and a type that it lacks is taken to send one.
 */
function updateSendsRequest({ facts }: ChangeContext, dryRun: ChangeDryRun | undefined): boolean {
  if (dryRun?.applied.kind === "done") return dryRun.writes.length > 0;
  return !facts.requests || Boolean(facts.requests.update);
}

/** Returns one sentence for each cause of an update, such as "Live, and not in the configuration: comment." */
function whyUpdated(context: ChangeContext): string {
  // A value that is known only after apply is nearly always a result of the update, so it is not named as a cause.
  const knownDifferences = plannedDifferences(context).filter(({ kind }) => kind !== "unknown");
  const sentences = [...groupBy(knownDifferences, causeOf)].map(([cause, differences]) => {
    const names = [...new Set(differences.map(({ path }) => context.describer.changeName(path)))];
    return `${cause}: ${formatList(truncateList(names, MAX_NAMED_ATTRIBUTES))}.`;
  });
  return sentences.join(" ") || "No known value differs, and the provider plans an update all the same.";
}

function causeOf({ before, after, kind }: Difference): string {
  if (kind === "reordered") return "In another order than the API's";
  if (before === null) return "Not read from the API, and set by the configuration or by a default of the provider's";
  return after === null ? "Live, and not in the configuration" : "Different from the live value";
}
