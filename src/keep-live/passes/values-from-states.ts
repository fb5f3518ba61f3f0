// A block that someone else converted may have lost values. This pass writes back those that are known without a plan:
// from the states, the playbook and the old configuration.
import type { Json } from "../../base/json.js";
import { ArgumentRules, isScaledExpression } from "../../convert/for-one-block.js";
import { findValue } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import { Remarks } from "../../editable/remarks.js";
import { type BlockInstance, isAccepted } from "../../fix-inputs/block-instance.js";
import { literalOf } from "../../hcl/syntax.js";
import type { KeepLiveContext } from "../context.js";
import { restoreDroppedArguments } from "../restore/restore-dropped-arguments.js";
import { blockThatSets, keepValue } from "../values/keep-value.js";
import type { InstanceValue } from "../values/live-values.js";
import { shapeAt } from "../values/shape-at.js";
import { scaledValue, stateValueAt, typePlaybookOf } from "../values/stored-values.js";
import type { PlannedArguments } from "./values-from-plans.js";

type Context = Pick<
  KeepLiveContext,
  "configuration" | "target" | "environments" | "conversions" | "findOldBlock" | "remarks"
>;

/** The instances of a block that have a state entry. */
type StoredInstances = readonly [BlockInstance, ...BlockInstance[]];

export function writeLiveValuesFromStates(
  inputs: Omit<Context, "remarks">,
  plannedArguments: PlannedArguments,
): Remarks {
  const context = { ...inputs, remarks: new Remarks() };
  for (const [block, blockInstances] of context.environments.instancesByBlock()) {
    const [first, ...others] = blockInstances.filter(({ instance }) => instance);
    if (!first) continue;
    const stored: StoredInstances = [first, ...others];
    if (!wasConvertedBySomeoneElse(context, block, stored)) continue;

    restoreDroppedArguments(context, block, stored);
    const wasFinished = correctScaledArgument(context, block, stored, plannedArguments.get(block));
    if (!wasFinished) writeOldDefaults(context, block, stored);
  }
  return context.remarks;
}

/** Whether a block has the new syntax from an earlier run or another tool, while its state entries are still v4's. */
function wasConvertedBySomeoneElse(
  { target, conversions }: Context,
  block: EditableBlock,
  stored: StoredInstances,
): boolean {
  const hasOldEntry = stored.some(({ instance }) => target.isFromOldProvider(instance));
  return hasOldEntry && !conversions.forNewBlock(block)?.isFullConversion;
}

/**
 * Corrects the playbook's `scaled` argument, if the type has one. Returns true if the argument was right when the file
 * was read. That shows that an earlier run has finished the block, so whatever it lacks now was removed on purpose.
 */
function correctScaledArgument(
  context: Context,
  baseBlock: EditableBlock,
  stored: StoredInstances,
  plannedArguments: ReadonlySet<string> | undefined,
): boolean {
  const { scaled } = typePlaybookOf(context.target, stored[0]);
  if (!scaled) return false;
  const block = blockThatSets(context.configuration, stored[0], scaled.attribute, baseBlock);
  const before = block.argument(scaled.attribute);
  const isAsInFile = block.original.includes(before ?? "");
  if (!plannedArguments?.has(scaled.attribute)) writeScaledValue(context, block, stored, scaled);
  return isAsInFile && block.argument(scaled.attribute) === before;
}

/**
 * v4 sent a Gateway rule's precedence times 1,000, plus a checksum of its name. v5 sends the number as it is.
 *
 *   precedence = 3
 *   ->
 *   precedence = 3412 # From the state
 */
function writeScaledValue(
  context: Context,
  block: EditableBlock,
  stored: StoredInstances,
  { attribute, by }: { attribute: string; by: number },
): void {
  const { target } = context;
  const found = findValue(block, [attribute]);
  if (found.kind === "set" && isScaledExpression(found.value.text, by)) return;

  const needsNoValue = (blockInstance: BlockInstance): boolean =>
    isAccepted(blockInstance, attribute) || scaledValue(target, blockInstance) === undefined;
  // The plan is asked first, because the formula is wrong for an object that was made outside Terraform.
  const liveValueOf = (blockInstance: BlockInstance): Json =>
    blockInstance.change?.before[attribute] ?? scaledValue(target, blockInstance) ?? null;
  const [first, ...others] = stored
    .filter((blockInstance) => !needsNoValue(blockInstance))
    .map((blockInstance) => ({ blockInstance, value: liveValueOf(blockInstance) }));
  if (!first) return;
  const values = [first, ...others] as const;

  const literal = found.kind === "set" ? literalOf(found.value) : null;
  if (literal === undefined) {
    const isRightInEveryPlan = values.every(
      ({ blockInstance, value }) => blockInstance.change?.after[attribute] === value,
    );
    if (isRightInEveryPlan) return;
  } else {
    const isStillUnscaled = values.some(
      ({ blockInstance }) => Number(literal) <= Number(stateValueAt(target, blockInstance, [attribute])) * by,
    );
    const isLiveValueOfSome = values.some(({ value }) => value === literal);
    // Any other number is one that the user chose.
    if (!isStillUnscaled && !isLiveValueOfSome) return;
  }
  keepValue(context, block, { path: [attribute], values, alreadyRight: stored.filter(needsNoValue), undetermined: [] });
}

/**
 * v4 sent a default for some arguments that a block left out, and v5 does not. This writes them out. For example, a
 * Logpush job's `output_options` gains `timestamp_format = "unixnano"`.
 */
function writeOldDefaults(context: Context, baseBlock: EditableBlock, stored: StoredInstances): void {
  const { configuration, target } = context;
  const { oldDefaults } = new ArgumentRules(typePlaybookOf(target, stored[0]), target.playbook.pack);
  const { attributes = {}, required = [] } = target.schemaOf(baseBlock.label(0)) ?? {};

  // The longest name is written first, so that the `=` of the others can line up with it.
  for (const [pattern, oldDefault] of oldDefaults.toSorted(([a], [b]) => b.length - a.length)) {
    const path = pattern.split(".");
    // If a required argument is missing, Terraform says so itself.
    if (required.includes(pattern) || !shapeAt({ object: attributes }, path)) continue;
    if (stored.some((blockInstance) => isAccepted(blockInstance, pattern))) continue;

    const block = blockThatSets(configuration, stored[0], path[0] ?? "", baseBlock);
    if (findValue(block, path).kind !== "unset") continue;
    // If the block leaves out the whole object, the provider fills it in.
    if (path.length > 1 && findValue(block, path.slice(0, -1)).kind !== "set") continue;

    const valueOf = (blockInstance: BlockInstance): InstanceValue => ({
      blockInstance,
      value: stateValueAt(target, blockInstance, path) ?? oldDefault,
    });
    const [first, ...others] = stored;
    const values = [valueOf(first), ...others.map(valueOf)] as const;
    const isUnsetInSomeState = oldDefault !== "" && values.some(({ value }) => value === "");
    if (!isUnsetInSomeState) keepValue(context, block, { path, values, alreadyRight: [], undetermined: [] });
  }
}
