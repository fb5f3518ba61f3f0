import { groupBy } from "../../base/group-by.js";
import { leaves, type Path, valueAt } from "../../base/json.js";
import { atMost, listed } from "../../base/text/words.js";
import type { Playbook } from "../../playbook/playbook.js";
import type { Change, Plan } from "../../terraform-plan/plan.js";
import { applySteps } from "../../terraform/apply-steps.js";
import { fingerprintOf } from "../acceptance.js";
import { asAttributes } from "../dry-run/as-attributes.js";
import { judgeWrites } from "../dry-run/judge-writes.js";
import type { Write } from "../dry-run/recorder.js";
import type { Spoiled } from "../dry-run/worst-orders.js";
import { aroundSpoiler, canSpoil, writesOf } from "../spoilers.js";
import type { Update } from "../update.js";
import type { Assessment } from "../verification.js";

const MOST_NAMED = 3;
const CAUSE =
  "That is a fault of the provider, and of neither configuration: after a PATCH that sets what was null, the other requests of that run can lose values that have not changed.";

export interface OrderFindings {
  readonly judgements: Assessment[];
  /** The addresses to apply one at a time, in this order, before the rest. */
  readonly applyFirst: string[];
}

/** Blocks each update that makes the provider's later requests lose something, in an order that Terraform may take. */
export function judgeOrder(
  plan: Plan,
  spoiled: readonly Spoiled[],
  toUpdate: (change: Change) => Update,
  asPlanned: boolean,
): OrderFindings {
  const harms = spoiled
    .map((one) => ({ ...one, lost: lostBy(one, toUpdate(one.victim)) }))
    .filter(({ lost }) => lost.length > 0);
  const bySpoiler = groupBy(harms, ({ spoiler }) => spoiler);
  // `-target` takes along what its target waits for.
  const inOrder = [...bySpoiler.keys()].flatMap((spoiler) => [...(plan.order?.earlierThan(spoiler) ?? []), spoiler]);
  const applyFirst = [...new Set(inOrder)].filter((change) => bySpoiler.has(change)).map(({ label }) => label);

  const assessments = [...bySpoiler].map(([spoiler, group]): Assessment => {
    const losses = group.map(({ victim, lost }) => `${victim.label} (${atMost(lost, MOST_NAMED).join(", ")})`);
    const what = `Where Terraform applies this update first, the provider leaves values out of its requests for ${listed(atMost(losses, MOST_NAMED))}.`;
    const way = asPlanned
      ? "Apply"
      : "`tfmend fix` takes those writes away, or puts them first, where it can. Otherwise accept `order`, push, and apply";
    const remedy = `${way} in steps: ${listed(
      applySteps(applyFirst).map((step) => `\`terraform ${step}\``),
      "and then",
    )}.`;
    return {
      address: spoiler.label,
      level: "blocked",
      change: "order",
      reason: [what, CAUSE, remedy].join(" "),
      values: fingerprintOf(losses, false),
      spoils: group.map(({ victim }) => victim.label),
    };
  });
  return { judgements: assessments, applyFirst };
}

/** The attributes that a spoiled request would change, beyond what the proper one does. */
function lostBy({ victim, writes, proper }: Spoiled, update: Update): string[] {
  const objections = (some: readonly Write[]): Assessment[] => judgeWrites(some, update, []).judgements;
  const isCompared = victim.action === "update" && writes.every(({ live }) => live.kind === "found");
  if (!isCompared) return [...new Set(proper.flatMap((write, at) => missingFrom(writes[at], write, update)))];
  const known = new Set(objections(proper).map(({ values }) => values));
  const added = objections(writes).filter(({ values }) => !known.has(values));
  const secrets = proper.flatMap((write, at) =>
    missingFrom(writes[at], write, update, (path) => update.facts.isWriteOnly(path)),
  );
  return [...new Set([...added.map(({ change }) => change), ...secrets])];
}

/** Where no live object can tell, whatever the proper request has and the spoiled one lacks is lost. */
function missingFrom(
  spoiled: Write | undefined,
  proper: Write,
  { facts, wording }: Update,
  counts: (path: Path) => boolean = () => true,
): string[] {
  const [sent, meant] = [spoiled?.body, proper.body].map((body) => asAttributes(proper, body ?? null, facts));
  const missing = leaves(meant).filter(
    ({ path, value }) => valueAt(sent, path) !== value && !facts.isAsUnset(value, path),
  );
  return missing.filter(({ path }) => counts(path)).map(({ path }) => wording.changeAt(path));
}

/** Without a dry run, nothing shows what the order does. Undefined where the plan has no pair that it could matter to. */
export function uncheckedOrder(plan: Plan, playbook: Playbook): string | undefined {
  const writes = writesOf(plan, playbook);
  const spoilers = writes.filter(
    (change) => canSpoil(change, playbook) && aroundSpoiler(change, writes, plan).later.length > 0,
  );
  if (spoilers.length === 0) return undefined;
  const names = listed(
    atMost(
      spoilers.map(({ label }) => label),
      MOST_NAMED,
    ),
  );
  return `The order of the requests was not checked, which takes a dry run. A PATCH can make the provider leave values out of the requests that follow it, and this plan has one for ${names}.`;
}
