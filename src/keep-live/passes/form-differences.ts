// Finds out whether a planned update comes only from differences in form: `""` against null, or another order of a list
// whose order means nothing. `tfmend fix` then avoids the update, by writing the live form into the block.
//
// For example, the live `comment` of a DNS record is "", and its block sets none. The plan updates `comment` from "" to
// null, and the difference is `{ path: ["comment"], live: "", recurs: true }`.
import { isObject, type Json, type JsonObject, type Path, patternOf, valueAt } from "../../base/json.js";
import { findValue } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import { assessmentsOf, type BlockInstance } from "../../fix-inputs/block-instance.js";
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
  /**
   * The HCL condition under which the planned value means "not set", if that is not so for every instance. For a DNS
   * record's `priority = 0`, it can be `!contains(["MX", "URI"], each.value.type)`.
   */
  readonly onlyIf?: string | undefined;
}

/**
 * Returns the differences that cause an instance's update. Returns undefined if one of them is a real change, or if the
 * plan does anything but update the instance or leave it alone. `baseBlock` is the instance's `resource` block.
 */
export function findFormDifferences(
  target: TargetProvider,
  baseBlock: EditableBlock,
  blockInstance: BlockInstance,
): FormDifference[] | undefined {
  const { change } = blockInstance;
  if (change?.action === "no-op") return [];
  if (change?.action !== "update") return undefined;
  // If `verify` has blocked a change and knows the live value (`remedy`), `writeLiveValuesFromPlans` writes that value.
  // The next plan shows what is left.
  if (assessmentsOf(blockInstance).some(({ level, remedy }) => level === "blocked" && remedy)) return undefined;

  const facts = typeFactsOf(target, change);
  const differences = differencesThatCauseUpdate(facts, change);
  if (!differences.every((difference) => isOnlyInForm(facts, baseBlock, difference))) return undefined;

  const shownInPlan = differences.map((difference) => ({
    blockInstance,
    path: difference.path,
    live: withoutNulls(difference.before),
    recurs: isEmptyTextFromApi(facts, difference),
    onlyIf: conditionForZeroAsUnset(baseBlock, facts.typePlaybook, patternOf(difference.path)),
  }));
  // An update can also come from an object that the block leaves out, and that the provider computes anew in every
  // plan. The plan usually shows that object as unknown. If it shows no difference at all, any unset argument may be
  // the cause.
  const unsetArguments = differences.length === 0 ? argumentsLeftOut(baseBlock, change.before) : [];
  const recomputed = objectsThatForceUpdate(facts, unsetArguments).map((path) => ({
    blockInstance,
    path,
    live: settablePartOf(valueAt(change.before, path), path, facts),
    recurs: true,
  }));
  return [...shownInPlan, ...recomputed];
}

/** Returns what the schema and the playbook say of a changed object's values, such as which of them mean "not set". */
export function typeFactsOf(target: TargetProvider, change: Change): TypeFacts {
  return new TypeFacts(target.playbook, target.schemaOf(change.address.type), change);
}

/**
 * Returns the differences between the live and the planned object. It leaves out what only follows from an update, such
 * as `modified_on`, and the order of a set, which Terraform ignores.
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

/** The kind "empty" means that both values stand for "not set", as null, "" or the attribute's default can. */
function isOnlyInForm(facts: TypeFacts, baseBlock: EditableBlock, { kind, path }: Difference): boolean {
  if (facts.isSecret(path)) return false;
  if (kind === "reordered") return facts.isUnordered(path);
  return kind === "empty" && mayWriteOutDefault(facts, baseBlock, path);
}

/**
 * Some defaults depend on another attribute: a monitor's `path` is "/" unless its `type` is "tcp". Writing such a
 * default out would be wrong for other inputs, so that is done only inside an object that consists of constants. It is
 * never done if the type has objects that inherit their defaults from another object (`inherits` in the playbook).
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
