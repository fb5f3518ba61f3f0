// In provider 5, one update can corrupt the provider's JSON encoders, so that later requests of the same apply lose
// values (see ../encoder-fault.ts). For example, after an update of the default device profile, the request for a
// Gateway rule lacks `enabled = true`. A dry run of the apply has collected such corrupted requests.
//
// This rule of `verify` blocks the update that causes a loss, under the name `order`. It also says how to apply the
// Terraform plan in steps, so that the update gets a provider process of its own.
import { groupBy } from "../../base/group-by.js";
import { leafValues, type Path, valueAt } from "../../base/json.js";
import { formatList, truncateList } from "../../base/text/words.js";
import type { Playbook } from "../../playbook/playbook.js";
import type { Plan } from "../../terraform-plan/plan.js";
import { applySteps } from "../../terraform/apply-steps.js";
import { fingerprintOf } from "../acceptance.js";
import type { ChangeContext, GetChangeContext } from "../change-context.js";
import { asAttributes } from "../dry-run/as-attributes.js";
import type { RecordedWrite } from "../dry-run/recorder.js";
import type { CorruptedWrites } from "../dry-run/worst-orders.js";
import { canCorruptEncoders, changesAround, changesThatSendBody } from "../encoder-fault.js";
import type { Assessment } from "../verification.js";
import { judgeWrites } from "./dry-run/judge-writes.js";

const MAX_NAMED = 3;
const FAULT_EXPLANATION =
  "That is a fault of the provider, and of neither configuration: after a PATCH that sets what was null, the other requests of that run can lose values that have not changed.";

export interface OrderResult {
  readonly assessments: Assessment[];
  /** The addresses to apply one at a time, in this order, before the rest. */
  readonly applyFirst: string[];
}

/**
 * Blocks each update that makes the provider's later requests lose something, in an order that Terraform may take.
 * `asPlanned` is true for `verify --as-planned`, which checks an apply after the upgrade, and changes only the advice.
 */
export function judgeOrder(
  plan: Plan,
  corruptedWrites: readonly CorruptedWrites[],
  contextOf: GetChangeContext,
  asPlanned: boolean,
): OrderResult {
  const losses = corruptedWrites
    .map((corrupted) => ({ ...corrupted, lostNames: lostAttributes(corrupted, contextOf(corrupted.affected)) }))
    .filter(({ lostNames }) => lostNames.length > 0);
  const lossesByCause = groupBy(losses, ({ cause }) => cause);

  // Each step is an apply with `-target`, which also applies whatever its target depends on. So an update must be
  // listed after the updates that it depends on.
  const withDependencies = [...lossesByCause.keys()].flatMap((cause) => {
    const dependencies = plan.order?.earlierThan(cause) ?? [];
    return [...dependencies, cause];
  });
  const causesInOrder = [...new Set(withDependencies)].filter((change) => lossesByCause.has(change));
  const applyFirst = causesInOrder.map(({ label }) => label);

  const assessments = [...lossesByCause].map(([cause, group]): Assessment => {
    const lossTexts = group.map(
      ({ affected, lostNames }) => `${affected.label} (${truncateList(lostNames, MAX_NAMED).join(", ")})`,
    );
    const whatHappens = `If Terraform applies this update first, the provider leaves values out of its requests for ${formatList(truncateList(lossTexts, MAX_NAMED))}.`;
    return {
      address: cause.label,
      level: "blocked",
      change: "order",
      reason: [whatHappens, FAULT_EXPLANATION, howToApplySafely(applyFirst, asPlanned)].join(" "),
      values: fingerprintOf(lossTexts, false),
      spoils: group.map(({ affected }) => affected.label),
    };
  });
  return { assessments, applyFirst };
}

function howToApplySafely(applyFirst: readonly string[], asPlanned: boolean): string {
  const commands = applySteps(applyFirst).map((step) => `\`terraform ${step}\``);
  const steps = formatList(commands, "and then");
  if (asPlanned) return `Apply in steps: ${steps}.`;
  return `\`tfmend fix\` takes those writes away, or puts them first, where it can. Otherwise accept \`order\`, push, and apply in steps: ${steps}.`;
}

/** Returns the attributes that the corrupted requests would change, and that the correct requests would not. */
function lostAttributes({ affected, writes, correctWrites }: CorruptedWrites, context: ChangeContext): string[] {
  const { facts, describer } = context;
  const missingPaths = correctWrites.flatMap((correct, index) => pathsMissingFrom(writes[index], correct, context));
  const nameOf = (path: Path): string => describer.changeName(path);

  // With no live object to compare with, whatever the corrupted requests leave out counts as lost.
  const hasLiveObject = affected.action === "update" && writes.every(({ live }) => live.kind === "found");
  if (!hasLiveObject) return [...new Set(missingPaths.map(nameOf))];

  // The corruption is to blame only for the changes that the correct requests do not make too. `values` is a hash that
  // identifies a change by its attribute and its values.
  const correctAssessments = judgeWrites(correctWrites, context, []).assessments;
  const corruptedAssessments = judgeWrites(writes, context, []).assessments;
  const correctFingerprints = new Set(correctAssessments.map(({ values }) => values));
  const newlyChanged = corruptedAssessments
    .filter(({ values }) => !correctFingerprints.has(values))
    .map(({ change }) => change);
  // The live object does not show a write-only value, such as a secret, so `judgeWrites` cannot see its loss.
  const lostWriteOnly = missingPaths.filter((path) => facts.isWriteOnly(path)).map(nameOf);
  return [...new Set([...newlyChanged, ...lostWriteOnly])];
}

/** Returns the paths of the values that the correct request sets and the corrupted one does not. */
function pathsMissingFrom(
  corrupted: RecordedWrite | undefined,
  correct: RecordedWrite,
  { facts }: ChangeContext,
): Path[] {
  // The first argument only says which URL a body is for, so `correct` serves for both bodies.
  const sent = asAttributes(correct, corrupted?.body ?? null, facts);
  const intended = asAttributes(correct, correct.body ?? null, facts);
  const missing = leafValues(intended).filter(
    ({ path, value }) => valueAt(sent, path) !== value && !facts.meansUnset(value, path),
  );
  return missing.map(({ path }) => path);
}

/**
 * Returns the warning for a plan that was not dry-run, since only a dry run shows what the order does. It returns
 * undefined if no write can follow an update that may corrupt the encoders.
 */
export function uncheckedOrderWarning(plan: Plan, playbook: Playbook): string | undefined {
  const writingChanges = changesThatSendBody(plan, playbook);
  const riskyUpdates = writingChanges.filter(
    (change) => canCorruptEncoders(change, playbook) && changesAround(change, writingChanges, plan).later.length > 0,
  );
  if (riskyUpdates.length === 0) return undefined;
  const addresses = riskyUpdates.map(({ label }) => label);
  return `The order of the requests was not checked, which takes a dry run. A PATCH can make the provider leave values out of the requests that follow it, and this plan has one for ${formatList(truncateList(addresses, MAX_NAMED))}.`;
}
