// A block that tf-migrate or a person converted may have lost values. This pass of `tfmend fix` writes back the values
// that are known without a Terraform plan. It restores dropped arguments from the old configuration, writes out the
// defaults that only v4 sent, and corrects a number that v4 multiplied before sending it:
//
//   precedence = 3
//   ->
//   precedence = 3412 # From the state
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
type InstancesInState = readonly [BlockInstance, ...BlockInstance[]];

/** `plannedArguments` has the arguments of each block that `writeLiveValuesFromPlans` has dealt with already. */
export function writeLiveValuesFromStates(
  inputs: Omit<Context, "remarks">,
  plannedArguments: PlannedArguments,
): Remarks {
  const context = { ...inputs, remarks: new Remarks() };
  for (const [block, blockInstances] of context.environments.instancesByBlock()) {
    const [first, ...others] = blockInstances.filter(({ instance }) => instance);
    if (!first) continue;
    const instancesInState: InstancesInState = [first, ...others];
    if (!wasConvertedBySomeoneElse(context, block, instancesInState)) continue;

    restoreDroppedArguments(context, block, instancesInState);
    const wasFinished = correctScaledArgument(context, block, instancesInState, plannedArguments.get(block));
    if (!wasFinished) writeOldDefaults(context, block, instancesInState);
  }
  return context.remarks;
}

/** Whether a block has the new syntax from an earlier run or another tool, while its state entries are still v4's. */
function wasConvertedBySomeoneElse(
  { target, conversions }: Context,
  block: EditableBlock,
  instancesInState: InstancesInState,
): boolean {
  const hasOldEntry = instancesInState.some(({ instance }) => target.isFromOldProvider(instance));
  return hasOldEntry && !conversions.forNewBlock(block)?.isFullConversion;
}

/**
 * Corrects the argument that v4 multiplied (`scaled` in the playbook), if the type has one. Returns true if the
 * argument was right when the file was read. An earlier run has then finished the block, so whatever the block lacks
 * now was removed on purpose.
 *
 * Here and below, `baseBlock` is the `resource` block itself, and not a block in an override file.
 */
function correctScaledArgument(
  context: Context,
  baseBlock: EditableBlock,
  instancesInState: InstancesInState,
  plannedArguments: ReadonlySet<string> | undefined,
): boolean {
  const { scaled } = typePlaybookOf(context.target, instancesInState[0]);
  if (!scaled) return false;
  const block = blockThatSets(context.configuration, instancesInState[0], scaled.attribute, baseBlock);
  const oldHcl = block.argument(scaled.attribute);
  const isUneditedInThisRun = block.original.includes(oldHcl ?? "");
  if (!plannedArguments?.has(scaled.attribute)) writeScaledValue(context, block, instancesInState, scaled);
  return isUneditedInThisRun && block.argument(scaled.attribute) === oldHcl;
}

/**
 * v4 sent a Gateway rule's precedence times 1,000 (`by`), plus a checksum of its name. v5 sends the number as it is, so
 * the block must have the number that v4 sent.
 */
function writeScaledValue(
  context: Context,
  block: EditableBlock,
  instancesInState: InstancesInState,
  { attribute, by }: { attribute: string; by: number },
): void {
  const { target } = context;
  const inBlock = findValue(block, [attribute]);
  // An expression such as `var.rank * 1000 + 182` has been converted already.
  if (inBlock.kind === "set" && isScaledExpression(inBlock.value.text, by)) return;

  const needsNoValue = (blockInstance: BlockInstance): boolean =>
    isAccepted(blockInstance, attribute) || scaledValue(target, blockInstance) === undefined;
  // The live value in the plan comes first, because v4's formula is wrong for an object that was made outside
  // Terraform.
  const liveValueOf = (blockInstance: BlockInstance): Json =>
    blockInstance.change?.before[attribute] ?? scaledValue(target, blockInstance) ?? null;
  const [first, ...others] = instancesInState
    .filter((blockInstance) => !needsNoValue(blockInstance))
    .map((blockInstance) => ({ blockInstance, value: liveValueOf(blockInstance) }));
  if (!first) return;
  const values = [first, ...others] as const;

  // This is undefined for an expression such as `var.rank`, and null if the block does not set the argument.
  const literal = inBlock.kind === "set" ? literalOf(inBlock.value) : null;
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
  keepValue(context, block, {
    path: [attribute],
    values,
    alreadyRight: instancesInState.filter(needsNoValue),
    undetermined: [],
  });
}

/**
 * v4 sent a default for some arguments that a block left out, and v5 does not. This writes those defaults out. For
 * example, a Logpush job's `output_options` gains `timestamp_format = "unixnano"`.
 */
function writeOldDefaults(context: Context, baseBlock: EditableBlock, instancesInState: InstancesInState): void {
  const { configuration, target } = context;
  const { oldDefaults } = new ArgumentRules(typePlaybookOf(target, instancesInState[0]), target.playbook.pack);
  const { attributes = {}, required = [] } = target.schemaOf(baseBlock.label(0)) ?? {};

  // The longest name is written first, so that the `=` of the others can line up with it.
  for (const [dottedPath, oldDefault] of oldDefaults.toSorted(([a], [b]) => b.length - a.length)) {
    const path = dottedPath.split(".");
    // If a required argument is missing, Terraform says so itself. An argument that the schema lacks cannot be set.
    if (required.includes(dottedPath) || !shapeAt({ object: attributes }, path)) continue;
    if (instancesInState.some((blockInstance) => isAccepted(blockInstance, dottedPath))) continue;

    const block = blockThatSets(configuration, instancesInState[0], path[0] ?? "", baseBlock);
    if (findValue(block, path).kind !== "unset") continue;
    // If the block leaves out the whole object, the provider fills it in.
    if (path.length > 1 && findValue(block, path.slice(0, -1)).kind !== "set") continue;

    const valueOf = (blockInstance: BlockInstance): InstanceValue => ({
      blockInstance,
      value: stateValueAt(target, blockInstance, path) ?? oldDefault,
    });
    const [first, ...others] = instancesInState;
    const values = [valueOf(first), ...others.map(valueOf)] as const;
    // v4 stores "" for a string that is not set. An entry with "" shows that the default did not apply to its instance.
    const isUnsetInSomeState = oldDefault !== "" && values.some(({ value }) => value === "");
    if (!isUnsetInSomeState) keepValue(context, block, { path, values, alreadyRight: [], undetermined: [] });
  }
}
