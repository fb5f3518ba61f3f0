// Terraform plans an update if the block says "not set" in one way and the live object in another, or if a list whose
// order means nothing is in another order. Such a difference is only in form. Its update changes nothing, but the
// safest request is one that is never sent. So if `tfmend fix` has a Terraform plan, this pass writes the live form
// into the block. For a record whose live `comment` is "":
//
//   resource "cloudflare_dns_record" "www" { ... }
//   ->
//   resource "cloudflare_dns_record" "www" { ... comment = "" }
import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../../base/group-by.js";
import { formatPath, isObject, type Json, leafValues, valueAt, withValueAt } from "../../base/json.js";
import { findValue, setValue, unsetValue } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import { replaceSpan, type TextEdit } from "../../editable/edits.js";
import { termOf, textTerm } from "../../editable/term.js";
import type { BlockInstance } from "../../fix-inputs/block-instance.js";
import type { EnvironmentFacts } from "../../fix-inputs/environment-facts.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { type Expression, literalOf } from "../../hcl/syntax.js";
import type { Change } from "../../terraform-plan/plan.js";
import { toPlannedChange } from "../../type-facts/planned-change.js";
import type { KeepLiveContext } from "../context.js";
import { replaceEmptyValue } from "../values/empty-values.js";
import { blockThatSets } from "../values/keep-value.js";
import { findFormDifferences, type FormDifference, typeFactsOf } from "./form-differences.js";

type Context = Pick<KeepLiveContext, "configuration" | "target" | "environments">;

/** At most this many lines such as `comment = ""` are added to a block to avoid a harmless update. */
const MOST_ADDED_VALUES = 8;

/** The differences that the instances of one block have at one path. */
type DifferencesAtPath = readonly [FormDifference, ...FormDifference[]];

/** Here and below, `baseBlock` is the `resource` block itself, and not a block in an override file. */
export async function avoidUpdates(context: Context): Promise<void> {
  const { configuration, target, environments } = context;
  const atRisk = new Set(environments.all.flatMap(addressesAtRisk));
  for (const [baseBlock, blockInstances] of environments.instancesByBlock()) {
    const instancesWithPlan = blockInstances.filter(({ change }) => change);
    const isAtRisk = instancesWithPlan.some(({ label }) => atRisk.has(label));
    const differences = chooseDifferences(context, baseBlock, instancesWithPlan, isAtRisk);
    if (!(await providerAcceptsAll(target, differences))) continue;

    // The longest name is written first, so that the `=` of the others can line up with it.
    const nameLength = ({ path }: FormDifference): number => String(path.at(-1)).length;
    for (const difference of differences.toSorted((a, b) => nameLength(b) - nameLength(a))) {
      const block = blockThatSets(configuration, difference.blockInstance, String(difference.path[0]), baseBlock);
      block.edit(editsFor(block, difference) ?? []);
    }
  }
}

/**
 * Returns the addresses whose updates can do harm: those that `verify` has blocked, and those whose requests lose
 * values if a blocked update is applied first (`spoils`).
 */
function addressesAtRisk({ assessed }: EnvironmentFacts): string[] {
  const blocked = assessed.filter(({ level }) => level === "blocked");
  return blocked.flatMap(({ address, details }) => [address, ...details.flatMap(({ spoils = [] }) => spoils)]);
}

/**
 * Returns the differences to write, one for each path. An update is avoided only if all of its differences are written.
 */
function chooseDifferences(
  context: Context,
  baseBlock: EditableBlock,
  blockInstances: readonly BlockInstance[],
  isAtRisk: boolean,
): FormDifference[] {
  const differencesOfEachInstance = blockInstances.map((blockInstance) =>
    findFormDifferences(context.target, baseBlock, blockInstance),
  );
  // Undefined means that an instance has a real change. The block is then left alone.
  if (!differencesOfEachInstance.every((differences) => differences !== undefined)) return [];

  const byPath = [...groupBy(differencesOfEachInstance.flat(), ({ path }) => formatPath(path)).values()];
  const writable = byPath
    .filter((group) => canWrite(context, baseBlock, group, blockInstances))
    .map(([first]) => first);
  const isWorthTheLines = isAtRisk || writable.length <= MOST_ADDED_VALUES;
  if (writable.length === byPath.length && isWorthTheLines) return writable;
  // The update will be sent anyway, so only the differences that would come back after the update are written.
  return writable.filter(({ recurs }) => recurs);
}

/**
 * Whether one edit at a path is right for every instance that the edit affects. If not, nothing is written: a `lookup`
 * table of empty values by instance would be worse than the updates.
 */
function canWrite(
  { configuration, target }: Context,
  baseBlock: EditableBlock,
  group: DifferencesAtPath,
  blockInstances: readonly BlockInstance[],
): boolean {
  const [difference] = group;
  const { path, live, onlyIf } = difference;
  const block = blockThatSets(configuration, difference.blockInstance, String(path[0]), baseBlock);
  const plannedFor = ({ change }: BlockInstance): Json => valueAt(change?.after, path) ?? null;
  const planned = plannedFor(difference.blockInstance);

  // An edit such as `x == "" ? null : x` affects only the instances that plan "", and for which `onlyIf` holds.
  const meetsCondition = ({ change }: BlockInstance): boolean =>
    !onlyIf || (change !== undefined && typeFactsOf(target, change).meansUnset(planned, path));
  const affected = blockInstances.filter(
    (other) => isDeepStrictEqual(plannedFor(other), planned) && meetsCondition(other),
  );
  // Every affected instance must have this difference, with the same live value.
  if (affected.length !== group.length) return false;
  if (!group.every((other) => isDeepStrictEqual(other.live, live))) return false;

  // A new argument affects every instance.
  const isNewArgument = findValue(block, path).kind !== "set";
  if (isNewArgument && affected.length !== blockInstances.length) return false;
  return editsFor(block, difference) !== undefined;
}

/**
 * Returns the edits that give the block the live form. Returns undefined if no edit would help: the value is inside an
 * expression such as `var.settings`, or the provider fills it in although the block leaves it out.
 */
function editsFor(block: EditableBlock, { blockInstance, path, live, onlyIf }: FormDifference): TextEdit[] | undefined {
  const inBlock = findValue(block, path);
  if (inBlock.kind === "computed") return undefined;
  if (inBlock.kind === "unset") return live === null ? undefined : setValue(block, path, termOf(live));
  // A list with several elements is no empty value, so it differs in its order.
  if (Array.isArray(live) && live.length > 1) return editsForLiveOrder(inBlock.value, live);
  if (literalOf(inBlock.value) !== undefined)
    return live === null ? unsetValue(block, path) : setValue(block, path, termOf(live));

  const planned = valueAt(blockInstance.change?.after, path) ?? null;
  const hcl = replaceEmptyValue(inBlock.value.text, planned, live, onlyIf);
  return hcl === undefined ? undefined : setValue(block, path, textTerm(hcl));
}

/**
 * Sorts a list of constants into the live order. Returns undefined if it has an element such as `var.x`, whose place is
 * not known.
 */
function editsForLiveOrder({ elements = [] }: Expression, live: readonly Json[]): TextEdit[] | undefined {
  if (elements.length !== live.length) return undefined;
  const unplaced = [...elements];
  const sorted: Expression[] = [];
  for (const liveItem of live) {
    const index = unplaced.findIndex((element) => {
      const literal = literalOf(element);
      return literal !== undefined && leafValues(literal).every(({ path, value }) => valueAt(liveItem, path) === value);
    });
    if (index < 0) return undefined;
    sorted.push(...unplaced.splice(index, 1));
  }
  return elements.map((element, index) => replaceSpan(element, sorted[index]?.text ?? element.text));
}

/**
 * The provider refuses some arguments for some kinds of object, even if the arguments are empty. So the provider is
 * asked about the edits of each instance.
 */
async function providerAcceptsAll(target: TargetProvider, differences: readonly FormDifference[]): Promise<boolean> {
  for (const [{ change }, differencesOfInstance] of groupBy(differences, ({ blockInstance }) => blockInstance)) {
    if (!change || !(await providerAccepts(target, change, differencesOfInstance))) return false;
  }
  return true;
}

/** Whether the provider finds no error in the edited arguments that it does not find in the unedited ones. */
async function providerAccepts(
  target: TargetProvider,
  change: Change,
  differences: readonly FormDifference[],
): Promise<boolean> {
  const { provider } = target;
  // Only the provider's binary can validate. Without the binary, no edit is made.
  if (!provider.validate) return false;
  const { config } = toPlannedChange(typeFactsOf(target, change));
  const edited = differences.reduce<Json>((values, { path, live }) => withValueAt(values, path, live), config);
  const errorsBefore = await provider.validate(change.address.type, config);
  const errorsAfter = await provider.validate(change.address.type, isObject(edited) ? edited : {});
  return errorsAfter.every((error) => errorsBefore.includes(error));
}
