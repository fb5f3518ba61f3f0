// When `tfmend fix` runs after `tfmend verify`, these passes write the live values that the Terraform plan would
// change. `verify` reports each planned change as an assessment (an `AssessmentDetail`), whose `remedy` has the live
// value. This file calls that value the advice. If the plan changes the live `ttl` of instance "a" from 300 to 1:
//
//   ttl = 1
//   ->
//   ttl = 300 # From the state                  (if "a" is the only instance)
//   ttl = lookup({ "a" = 300 }, each.key, 1)    (if instance "b" has a live `ttl` of 1, and must keep it)
import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../../base/group-by.js";
import { formatPath, type Json, leafValues, type Path, pathsOverlap, valueAt } from "../../base/json.js";
import { findValue } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import { Remarks } from "../../editable/remarks.js";
import { assessmentsOf, type BlockInstance, isAccepted } from "../../fix-inputs/block-instance.js";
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

/** The live value that `verify` advises the block to set, for one instance. */
interface AdvisedValue extends InstanceValue {
  /** The place of the value in the plan, such as `["origins", 0, "weight"]`. */
  readonly path: Path;
  /** Whether tfmend.yaml lists the change under `keepLive`. */
  readonly isChosenByUser: boolean;
}

/** The advice for the instances of one block, at one path. */
type AdviceAtPath = readonly [AdvisedValue, ...AdvisedValue[]];

/** For each block, the top-level arguments for which `verify` has advised a value, such as `precedence`. */
export type PlannedArguments = ReadonlyMap<EditableBlock, ReadonlySet<string>>;

/**
 * Writes the live value for each blocked change in the plans. Drift, which is a value that someone changed outside
 * Terraform, is written only after the user has chosen to keep it.
 */
export function writeLiveValuesFromPlans(inputs: Omit<Context, "remarks">): {
  plannedArguments: PlannedArguments;
  remarks: Remarks;
} {
  const remarks = new Remarks();
  const isWanted = (assessment: AssessmentDetail, blockInstance: BlockInstance): boolean =>
    assessment.level === "blocked" && (!assessment.isDrift || isKeptLive(blockInstance, assessment.change));
  return { plannedArguments: writeAdvisedValues({ ...inputs, remarks }, isWanted), remarks };
}

/**
 * Writes the live value if an update would otherwise come back in every later plan (`isLasting`). Only the changes that
 * are not blocked are left for this pass, so a value that cannot be written gets no todo. `verify` still reports it.
 */
export function endRecurringDifferences(inputs: Omit<Context, "remarks">): Remarks {
  const remarks = new Remarks();
  writeAdvisedValues({ ...inputs, remarks }, ({ isLasting, level }) => isLasting === true && level !== "blocked");
  return remarks.withoutTodos();
}

/**
 * Writes the advice of the assessments that `isWanted` selects. Here and below, `baseBlock` is the `resource` block
 * itself, and not a block in an override file.
 */
function writeAdvisedValues(
  context: Context,
  isWanted: (assessment: AssessmentDetail, blockInstance: BlockInstance) => boolean,
): PlannedArguments {
  const plannedArguments = new Map<EditableBlock, Set<string>>();
  for (const [baseBlock, blockInstances] of context.environments.instancesByBlock()) {
    const advisedValues = blockInstances.flatMap((blockInstance) => {
      const assessments = assessmentsOf(blockInstance).filter((assessment) => isWanted(assessment, blockInstance));
      return assessments.flatMap((assessment) => advisedValueIn(context.target, blockInstance, assessment) ?? []);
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
 * Returns the advice of an assessment. Returns undefined if there is none, if it does not fit the schema, or if the
 * user accepts the change. `change` is the name of the changed attribute, such as `rules.action`.
 */
function advisedValueIn(
  target: TargetProvider,
  blockInstance: BlockInstance,
  assessment: AssessmentDetail,
): AdvisedValue | undefined {
  const { remedy, change } = assessment;
  if (!remedy || isAccepted(blockInstance, change) || !fitsSchema(target, blockInstance, remedy)) return undefined;
  const isChosenByUser = isKeptLive(blockInstance, change);

  // A map whose keys are IDs, such as a load balancer's `pool_weights`, is written whole, so that each key can become a
  // reference. `before` in a plan is the live object.
  const indexOfFirstId = remedy.path.findIndex((step) => OPAQUE_ID.test(String(step)));
  if (indexOfFirstId < 0) return { blockInstance, path: remedy.path, value: remedy.value, isChosenByUser };
  const path = remedy.path.slice(0, indexOfFirstId);
  return { blockInstance, path, value: valueAt(blockInstance.change?.before, path) ?? null, isChosenByUser };
}

/** Whether tfmend.yaml lists this change under `keepLive`. */
function isKeptLive({ address, environment }: BlockInstance, change: string): boolean {
  const instanceAndBlockAddresses = coveringAddresses(address);
  return environment.answers.keepLive.some(
    (kept) => kept.change === change && instanceAndBlockAddresses.includes(kept.address),
  );
}

/**
 * Whether a live value has the type (the shape) that the schema has at its path. A value that was read from the API has
 * the API's structure, which the attribute does not always share.
 */
function fitsSchema(target: TargetProvider, { address }: BlockInstance, { path, value }: LiveValue): boolean {
  const schema = target.schemaOf(address.type);
  if (!schema) return true;
  const shape = shapeAt({ object: schema.attributes }, path);
  if (shape === undefined) return false;
  const { mismatches, unsupported } = findShapeProblems({ value }, { value: shape });
  // `findShapeProblems` expects a dynamic value as a state stores it, wrapped with its type. A plan has no such
  // wrapping, so a mismatch in a dynamic value does not count.
  const isDynamic = (inner: Path): boolean => shapeAt(shape, inner.slice(1)) === "dynamic";
  return unsupported.length === 0 && mismatches.every((mismatch) => isDynamic(mismatch.path));
}

/**
 * Finds the place in the block for the advice at one path. Returns the function that makes the edit there. If a list in
 * the block no longer matches the plan, that function only adds a warning.
 */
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
  // A list that is written out is edited element by element. Any other value is replaced whole.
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

/** Returns the elements of the list that the block writes out at a path. Returns undefined for anything else. */
function elementsAt(block: EditableBlock, path: Path): readonly Expression[] | undefined {
  const inBlock = findValue(block, path);
  return inBlock.kind === "set" ? inBlock.value.elements : undefined;
}

/**
 * An edit of a block applies to all of its instances, and not only to those with advice. So this sorts every instance
 * into one of three groups:
 *
 * - `values`: the edit must give the instance a certain value.
 * - `alreadyRight`: the instance must go on getting what the block's present expression gives it.
 * - `undetermined`: the instance has no plan, and its state does not show its live value.
 */
function liveValuesOfAll(
  target: TargetProvider,
  advisedValues: AdviceAtPath,
  blockInstances: readonly BlockInstance[],
): LiveValuesAtPath {
  const [firstAdvice] = advisedValues;
  const { path } = firstAdvice;
  const values: [InstanceValue, ...InstanceValue[]] = [...advisedValues];
  const alreadyRight: BlockInstance[] = [];
  const undetermined: BlockInstance[] = [];

  const withAdvice = new Set(advisedValues.map(({ blockInstance }) => blockInstance));
  for (const blockInstance of blockInstances.filter((other) => !withAdvice.has(other))) {
    // The instance is compared with one that has advice. The best is the same address in another environment.
    const peerAdvice =
      advisedValues.find((advised) => advised.blockInstance.label === blockInstance.label) ?? firstAdvice;
    if (blockInstance.change) {
      // The instance has a plan and no advice, so its planned value is the right one. If that equals the advice, one
      // constant can serve both instances. If it differs, the edit must leave this instance as it is.
      const hasSameValue = isSameSetting(valueAfterApply(blockInstance.change, path), peerAdvice.value);
      if (hasSameValue) values.push({ blockInstance, value: peerAdvice.value });
      else alreadyRight.push(blockInstance);
      continue;
    }
    // From here on, the instance has no plan. Drift that the user keeps in one environment says nothing about the
    // others.
    if (firstAdvice.isChosenByUser) {
      alreadyRight.push(blockInstance);
      continue;
    }
    const value = inferLiveValue(target, blockInstance, path, peerAdvice);
    // v4 stores "" for a string that is not set, so "" is no value to write unless the advice is "" too.
    const isNotSet = value === "" && peerAdvice.value !== "";
    if (value === undefined) undetermined.push(blockInstance);
    else if (isNotSet) alreadyRight.push(blockInstance);
    else values.push({ blockInstance, value });
  }
  const isChosenByUser = advisedValues.every((advised) => advised.isChosenByUser);
  return { path, values, alreadyRight, undetermined, isChosenByUser };
}

/** Returns the planned value at a path. A value that is known only after the apply is taken to stay as it is. */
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
