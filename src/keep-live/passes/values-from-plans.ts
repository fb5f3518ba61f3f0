// `verify` says which live value would keep an object as it is, in the `remedy` of each detail. These passes write
// those values into the blocks.
import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../../base/group-by.js";
import { formatPath, type Json, leafValues, type Path, pathsOverlap, valueAt } from "../../base/json.js";
import { findValue } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import { Remarks } from "../../editable/remarks.js";
import { type BlockInstance, detailsOf, isAccepted } from "../../fix-inputs/block-instance.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import type { Expression } from "../../hcl/syntax.js";
import { OPAQUE_ID } from "../../playbook/import-id.js";
import { findShapeProblems } from "../../provider/shape.js";
import { coveringAddresses } from "../../state/address.js";
import type { Change } from "../../terraform-plan/plan.js";
import type { AssessmentDetail, LiveValue } from "../../verify/verification.js";
import type { KeepLiveContext } from "../context.js";
import { matchElements } from "../values/could-be.js";
import { keepList } from "../values/keep-list.js";
import { blockThatSets, keepValue } from "../values/keep-value.js";
import type { InstanceValue, LiveValuesAtPath } from "../values/live-values.js";
import { shapeAt } from "../values/shape-at.js";
import { inferLiveValue } from "../values/stored-values.js";

type Context = Pick<KeepLiveContext, "configuration" | "target" | "environments" | "findOldBlock" | "remarks">;

/** A live value that `verify` asks for, for one instance. */
interface AdvisedValue extends InstanceValue {
  readonly path: Path;
  readonly isChosenByUser: boolean;
}

/** The values that are requested at one path of one block. */
type AdviceAtPath = readonly [AdvisedValue, ...AdvisedValue[]];

/** For each block, the top-level arguments whose live values a plan has shown. */
export type PlannedArguments = ReadonlyMap<EditableBlock, ReadonlySet<string>>;

/**
 * Writes the live value for each blocked change in the plans. A value that someone changed outside Terraform is written
 * only after the user has chosen to keep it.
 */
export function writeLiveValuesFromPlans(inputs: Omit<Context, "remarks">): {
  plannedArguments: PlannedArguments;
  remarks: Remarks;
} {
  const remarks = new Remarks();
  const isWanted = (detail: AssessmentDetail, blockInstance: BlockInstance): boolean =>
    detail.level === "blocked" && (!detail.isDrift || isKeptLive(blockInstance, detail.change));
  return { plannedArguments: writeAdvisedValues({ ...inputs, remarks }, isWanted), remarks };
}

/**
 * Writes the live value wherever an update would otherwise come back in every plan. Such an update is harmless, so a
 * value that cannot be written gets no todo. `verify` still names it.
 */
export function endRecurringDifferences(inputs: Omit<Context, "remarks">): Remarks {
  const remarks = new Remarks();
  writeAdvisedValues({ ...inputs, remarks }, ({ isLasting, level }) => isLasting === true && level !== "blocked");
  return remarks.withoutTodos();
}

function writeAdvisedValues(
  context: Context,
  isWanted: (detail: AssessmentDetail, blockInstance: BlockInstance) => boolean,
): PlannedArguments {
  const plannedArguments = new Map<EditableBlock, Set<string>>();
  for (const [baseBlock, blockInstances] of context.environments.instancesByBlock()) {
    const advisedValues = blockInstances.flatMap((blockInstance) => {
      const details = detailsOf(blockInstance).filter((detail) => isWanted(detail, blockInstance));
      return details.flatMap((detail) => advisedValueIn(context.target, blockInstance, detail) ?? []);
    });
    plannedArguments.set(baseBlock, new Set(advisedValues.map(({ path }) => String(path[0]))));

    // An edit of a list changes its indexes. So every place is found before any edit, and the deepest is edited first.
    const groups = [...groupBy(advisedValues, ({ path }) => formatPath(path)).values()];
    groups.sort((a, b) => b[0].path.length - a[0].path.length);
    const edits = groups.map((group) => prepareEdit(context, baseBlock, group, blockInstances));
    for (const edit of edits) edit();
  }
  return plannedArguments;
}

/**
 * Returns the value that a detail asks for. Undefined if it has none that can be written, or the user accepts the
 * change.
 */
function advisedValueIn(
  target: TargetProvider,
  blockInstance: BlockInstance,
  detail: AssessmentDetail,
): AdvisedValue | undefined {
  const { remedy, change } = detail;
  if (!remedy || isAccepted(blockInstance, change) || !fitsSchema(target, blockInstance, remedy)) return undefined;
  const isChosenByUser = isKeptLive(blockInstance, change);

  // A map whose keys are IDs is written whole, so that each key can become a reference.
  const idStep = remedy.path.findIndex((step) => OPAQUE_ID.test(String(step)));
  if (idStep < 0) return { blockInstance, path: remedy.path, value: remedy.value, isChosenByUser };
  const path = remedy.path.slice(0, idStep);
  return { blockInstance, path, value: valueAt(blockInstance.change?.before, path) ?? null, isChosenByUser };
}

/** Whether tfmend.yaml lists this change under `keepLive`. */
function isKeptLive({ address, environment }: BlockInstance, change: string): boolean {
  const names = coveringAddresses(address);
  return environment.answers.keepLive.some((kept) => kept.change === change && names.includes(kept.address));
}

/** A live value that was read from the API has the API's structure, which the attribute does not always share. */
function fitsSchema(target: TargetProvider, { address }: BlockInstance, { path, value }: LiveValue): boolean {
  const schema = target.schemaOf(address.type);
  if (!schema) return true;
  const shape = shapeAt({ object: schema.attributes }, path);
  if (shape === undefined) return false;
  const { mismatches, unsupported } = findShapeProblems({ value }, { value: shape });
  // The check expects a dynamic value as a state stores it, wrapped with its type. A plan has it bare, so that is no
  // mismatch.
  const isDynamic = (inner: Path): boolean => shapeAt(shape, inner.slice(1)) === "dynamic";
  return unsupported.length === 0 && mismatches.every((mismatch) => isDynamic(mismatch.path));
}

/** Finds the place in the block for the values of one path. Returns the function that makes the edit there. */
function prepareEdit(
  context: Context,
  baseBlock: EditableBlock,
  advisedValues: AdviceAtPath,
  blockInstances: readonly BlockInstance[],
): () => void {
  const [{ blockInstance, path: plannedPath }] = advisedValues;
  const block = blockThatSets(context.configuration, blockInstance, String(plannedPath[0]), baseBlock);
  const plannedObject = blockInstance.change?.after ?? {};
  const warnOfChangedList = (): void => {
    const place = `\`${formatPath(plannedPath)}\` of ${baseBlock.label(0)}.${baseBlock.label(1)}`;
    context.remarks.addWarning(
      `${place} was left alone, since its list is no longer that of the plan. A new plan will tell.`,
    );
  };

  const path = pathInBlock(block, plannedPath, plannedObject);
  if (!path) return warnOfChangedList;
  const elements = elementsAt(block, path);
  const planned = valueAt(plannedObject, plannedPath);
  const elementIndexes = elements && Array.isArray(planned) ? matchElements(elements, planned) : [];
  if (!elementIndexes) return warnOfChangedList;

  const live = { ...liveValuesOfAll(context.target, advisedValues, blockInstances), path };
  if (!elements?.length || !Array.isArray(planned))
    return () => {
      keepValue(context, block, live);
    };
  const plannedInBlockOrder = elements.map((_, index) => planned[elementIndexes.indexOf(index)] ?? null);
  return () => {
    keepList(context, block, live, plannedInBlockOrder);
  };
}

/**
 * A plan sorts the elements of a set, so the plan's `origins[0].weight` can be `origins[2].weight` in the block.
 * Returns undefined if a list in the block no longer matches the plan.
 */
function pathInBlock(block: EditableBlock, plannedPath: Path, plannedObject: Json): Path | undefined {
  const path: (string | number)[] = [];
  for (const [depth, step] of plannedPath.entries()) {
    const elements = typeof step === "number" ? elementsAt(block, path) : undefined;
    const planned = valueAt(plannedObject, plannedPath.slice(0, depth));
    const stepInBlock = elements && Array.isArray(planned) ? matchElements(elements, planned)?.[Number(step)] : step;
    if (stepInBlock === undefined) return undefined;
    path.push(stepInBlock);
  }
  return path;
}

function elementsAt(block: EditableBlock, path: Path): readonly Expression[] | undefined {
  const found = findValue(block, path);
  return found.kind === "set" ? found.value.elements : undefined;
}

/**
 * The edit applies to every instance of the block, so this adds what is known of those that `verify` asked nothing for.
 */
function liveValuesOfAll(
  target: TargetProvider,
  advisedValues: AdviceAtPath,
  blockInstances: readonly BlockInstance[],
): LiveValuesAtPath {
  const [first] = advisedValues;
  const { path } = first;
  const values: [InstanceValue, ...InstanceValue[]] = [...advisedValues];
  const alreadyRight: BlockInstance[] = [];
  const undetermined: BlockInstance[] = [];

  const withAdvice = new Set(advisedValues.map(({ blockInstance }) => blockInstance));
  for (const blockInstance of blockInstances.filter((other) => !withAdvice.has(other))) {
    // The best peer is the same address in another environment.
    const peer = advisedValues.find((advised) => advised.blockInstance.label === blockInstance.label) ?? first;
    if (blockInstance.change) {
      const hasSameValue = isSameSetting(valueAfterApply(blockInstance.change, path), peer.value);
      if (hasSameValue) values.push({ blockInstance, value: peer.value });
      else alreadyRight.push(blockInstance);
      continue;
    }
    // A value that someone changed in one environment says nothing about the others.
    if (first.isChosenByUser) {
      alreadyRight.push(blockInstance);
      continue;
    }
    const value = inferLiveValue(target, blockInstance, path, peer);
    const isNotSet = value === "" && peer.value !== "";
    if (value === undefined) undetermined.push(blockInstance);
    else if (isNotSet) alreadyRight.push(blockInstance);
    else values.push({ blockInstance, value });
  }
  const isChosenByUser = advisedValues.every((advised) => advised.isChosenByUser);
  return { path, values, alreadyRight, undetermined, isChosenByUser };
}

/** A value that is known only after the apply is taken to stay as it is. */
function valueAfterApply({ before, after, unknown }: Change, path: Path): Json {
  const isUnknown = unknown.some((unknownPath) => pathsOverlap(unknownPath, path));
  return valueAt(isUnknown ? before : after, path) ?? null;
}

/** Compares two values without their nulls: `verify` asks for `{ a = 1 }`, and a plan shows `{ a = 1, b = null }`. */
function isSameSetting(a: Json, b: Json): boolean {
  const settingsOf = (value: Json): string[] =>
    leafValues(value)
      .map((leaf) => JSON.stringify(leaf))
      .sort();
  return isDeepStrictEqual(settingsOf(a), settingsOf(b));
}
