// Finds the planned differences that are only in form: `""` against null, or another order of a list whose order means
// nothing. avoid-updates.ts writes them into the blocks.
import { isObject, type Json, type JsonObject, type Path, patternOf, valueAt } from "../../base/json.js";
import { findValue } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import { type BlockInstance, detailsOf } from "../../fix-inputs/block-instance.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { literalOf } from "../../hcl/syntax.js";
import type { Change } from "../../terraform-plan/plan.js";
import { type Difference, diffValues } from "../../type-facts/diff-values.js";
import { objectsThatForceUpdate, settablePartOf } from "../../type-facts/settable-values.js";
import { TypeFacts } from "../../type-facts/type-facts.js";
import { conditionForZeroAsUnset } from "../values/empty-values.js";

export interface FormDifference {
  readonly blockInstance: BlockInstance;
  readonly path: Path;
  /** What the block must say for Terraform to plan no update. Null means that it must leave the argument out. */
  readonly live: Json;
  /** An update does not end this difference, so it would come back in every plan. */
  readonly recurs: boolean;
  /** The HCL condition under which the planned value means "not set", if that is not so for every instance. */
  readonly onlyIf?: string | undefined;
}

/**
 * Returns the causes of an instance's update. Returns undefined if any cause is a real change, so that the update is
 * needed.
 */
export function findFormDifferences(
  target: TargetProvider,
  baseBlock: EditableBlock,
  blockInstance: BlockInstance,
): FormDifference[] | undefined {
  const { change } = blockInstance;
  if (change?.action === "no-op") return [];
  if (change?.action !== "update") return undefined;
  // `writeLiveValuesFromPlans` writes the value for a blocked change, and the next plan shows what is left.
  if (detailsOf(blockInstance).some(({ level, remedy }) => level === "blocked" && remedy)) return undefined;

  const facts = typeFactsOf(target, change);
  const differences = differencesThatCauseUpdate(facts, change);
  if (!differences.every((difference) => isOnlyInForm(facts, baseBlock, difference))) return undefined;

  const visible = differences.map((difference) => ({
    blockInstance,
    path: difference.path,
    live: withoutNulls(difference.before),
    recurs: isEmptyTextFromApi(facts, difference),
    onlyIf: conditionForZeroAsUnset(baseBlock, facts.typePlaybook, patternOf(difference.path)),
  }));
  // If the plan shows no known difference at all, the cause is an argument that the provider computes anew in every
  // plan.
  const suspects = differences.length === 0 ? argumentsLeftOut(baseBlock, change.before) : [];
  const recomputed = objectsThatForceUpdate(facts, suspects).map((path) => ({
    blockInstance,
    path,
    live: settablePartOf(valueAt(change.before, path), path, facts),
    recurs: true,
  }));
  return [...visible, ...recomputed];
}

export function typeFactsOf(target: TargetProvider, change: Change): TypeFacts {
  return new TypeFacts(target.playbook, target.schemaOf(change.address.type), change);
}

/**
 * Leaves out what only follows from an update, such as `modified_on`, and the order of a set, which Terraform ignores.
 */
function differencesThatCauseUpdate(facts: TypeFacts, change: Change): Difference[] {
  const differences = diffValues(change.before, change.after, {
    unknown: change.unknown,
    meansUnset: (value, path) => facts.meansUnset(value, path),
    isSameElementDespite: ({ kind }) => kind === "unknown" || kind === "empty",
  });
  return differences.filter(({ kind, path }) => {
    const isOrderOfSet = kind === "reordered" && facts.isSet(path);
    return kind !== "unknown" && !facts.isReadOnly(path) && !isOrderOfSet;
  });
}

function isOnlyInForm(facts: TypeFacts, baseBlock: EditableBlock, { kind, path }: Difference): boolean {
  if (facts.isSecret(path)) return false;
  if (kind === "reordered") return facts.isUnordered(path);
  return kind === "empty" && mayWriteOutDefault(facts, baseBlock, path);
}

/**
 * Some defaults depend on another attribute: a monitor's `path` is "/" unless its `type` is "tcp". Writing one out
 * would be wrong for other inputs, so that is done only inside an object that consists of constants.
 */
function mayWriteOutDefault(facts: TypeFacts, baseBlock: EditableBlock, path: Path): boolean {
  if (!facts.defaults.variesByObject(facts.locate(path).pattern)) return true;
  const topLevel = findValue(baseBlock, path.slice(0, 1));
  const isConstant = topLevel.kind === "set" && literalOf(topLevel.value) !== undefined;
  return isConstant && path.length > 1 && !facts.typePlaybook.inherits;
}

/** The API returns `description = ""` even after an update without one, so that difference would never end. */
function isEmptyTextFromApi(facts: TypeFacts, { path, before }: Difference): boolean {
  return path.length === 1 && before === "" && facts.isCosmetic(path);
}

function argumentsLeftOut(block: EditableBlock, attributes: JsonObject): Path[] {
  const paths = Object.keys(attributes).map((name) => [name]);
  return paths.filter((path) => findValue(block, path).kind === "unset");
}

function withoutNulls(value: Json): Json {
  if (!isObject(value)) return value;
  const members = Object.entries(value).filter(([, item]) => item !== null);
  return Object.fromEntries(members.map(([name, item]) => [name, withoutNulls(item)]));
}
