import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../../base/group-by.js";
import {
  formatPath,
  isObject,
  type Json,
  type JsonObject,
  leaves,
  type Path,
  patternOf,
  valueAt,
  withValueAt,
} from "../../base/json.js";
import { find, setValue, unsetValue } from "../../editable/edit-block.js";
import { EditableBlock } from "../../editable/editable-file.js";
import { type Edit, replace } from "../../editable/edits.js";
import { termOf, text } from "../../editable/term.js";
import type { BlockInstance } from "../../fix-inputs/block-instance.js";
import type { EnvironmentFacts } from "../../fix-inputs/environment-facts.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { type Expression, literalOf } from "../../hcl/syntax.js";
import type { Change } from "../../terraform-plan/plan.js";
import { type Difference, diffValues } from "../../type-facts/diff-values.js";
import { notComputable, settableIn } from "../../type-facts/left-to-provider.js";
import { toPlannedChange } from "../../type-facts/planned-change.js";
import { TypeFacts } from "../../type-facts/type-facts.js";
import type { KeepLiveContext } from "../context.js";
import { blockThatSets } from "../values/keep-value.js";
import { respelled, whereZeroIsUnset } from "../values/respelled.js";

type Context = Pick<KeepLiveContext, "configuration" | "target" | "environments">;

/** A write that is shown to be harmless is better than more lines than this. */
const MOST_VALUES = 8;

/** Where a block must say what is live, for Terraform to plan no update. Null means that it must say nothing. */
interface Gap {
  readonly blockInstance: BlockInstance;
  readonly path: Path;
  readonly live: Json;
  /** No write closes it, so it would come back in every plan. */
  readonly recurs: boolean;
  /** The condition for the planned value to mean "not set", where that is not so for every instance. */
  readonly onlyIf?: string | undefined;
}

/** Writes the live value wherever that is all it takes to spare a block's objects an update that changes nothing. */
export async function spareWrites(context: Context): Promise<void> {
  const { configuration, target, environments } = context;
  const harmed = new Set(environments.all.flatMap(harmedIn));
  for (const [base, blockInstances] of environments.instancesByBlock()) {
    const planned = blockInstances.filter(({ change }) => change);
    const gaps = gapsWorthClosing(
      context,
      base,
      planned,
      planned.some(({ label }) => harmed.has(label)),
    );
    const blockOfGap = ({ blockInstance, path }: Gap): EditableBlock =>
      blockThatSets(configuration, blockInstance, String(path[0]), base);
    if (!(await isValidWith(target, gaps))) continue;
    // The longest name goes first, so that the others fit its column.
    for (const gap of gaps.toSorted((a, b) => String(b.path.at(-1)).length - String(a.path.at(-1)).length))
      blockOfGap(gap).edit(editsFor(blockOfGap(gap), gap) ?? []);
  }
}

function gapsWorthClosing(
  context: Context,
  base: EditableBlock,
  blockInstances: readonly BlockInstance[],
  isHarmed: boolean,
): Gap[] {
  const { target } = context;
  const ofEach = blockInstances.map((blockInstance) => gapsIn(target, base, blockInstance));
  if (ofEach.includes(undefined)) return [];
  const byPlace = groupBy(
    ofEach.flatMap((gaps) => gaps ?? []),
    ({ path }) => formatPath(path),
  );
  const closable = [...byPlace.values()]
    .filter((group) => canClose(context, base, group, blockInstances))
    .map(([gap]) => gap);
  const sparesWrite = closable.length === byPlace.size && (closable.length <= MOST_VALUES || isHarmed);
  return sparesWrite ? closable : closable.filter(({ recurs }) => recurs);
}

/** One block serves all its objects, and a table of empty values would be worse than the writes. */
function canClose(
  { configuration, target }: Context,
  base: EditableBlock,
  group: readonly [Gap, ...Gap[]],
  blockInstances: readonly BlockInstance[],
): boolean {
  const [gap] = group;
  const block = blockThatSets(configuration, gap.blockInstance, String(gap.path[0]), base);
  const plannedFor = ({ change }: BlockInstance): Json => valueAt(change?.after, gap.path) ?? null;
  // Only the objects that plan the same value are touched by the edit.
  const meansUnset = ({ change }: BlockInstance): boolean =>
    !gap.onlyIf || (change !== undefined && factsOf(target, change).isAsUnset(plannedFor(gap.blockInstance), gap.path));
  const touched = blockInstances
    .filter((blockInstance) => isDeepStrictEqual(plannedFor(blockInstance), plannedFor(gap.blockInstance)))
    .filter(meansUnset);
  const agree = touched.length === group.length && group.every(({ live }) => isDeepStrictEqual(live, gap.live));
  const isExpression = find(block, gap.path).kind === "set";
  return agree && (isExpression || touched.length === blockInstances.length) && editsFor(block, gap) !== undefined;
}

/** The objects that their own write, or the order of the writes, would harm. */
function harmedIn({ assessed: judged }: EnvironmentFacts): string[] {
  const blocked = judged.filter(({ level }) => level === "blocked");
  return blocked.flatMap(({ address, details }) => [address, ...details.flatMap(({ spoils = [] }) => spoils)]);
}

/** Undefined where an update has a cause that is more than another spelling of "not set", or an order that means nothing. */
function gapsIn(target: TargetProvider, base: EditableBlock, blockInstance: BlockInstance): Gap[] | undefined {
  const { change, environment, label } = blockInstance;
  if (change?.action !== "update") return change?.action === "no-op" ? [] : undefined;
  const judged = environment.assessed.find(({ address }) => address === label);
  // Another step writes the remedies, and the next plan tells what is left.
  if (judged?.details.some(({ level, remedy }) => level === "blocked" && remedy)) return undefined;
  const facts = factsOf(target, change);
  const differences = diffValues(change.before, change.after, {
    unknown: change.unknown,
    isAsUnset: (value, path) => facts.isAsUnset(value, path),
    isSlight: ({ kind }) => kind === "unknown" || kind === "empty",
  }).filter(
    ({ kind, path }) => kind !== "unknown" && !facts.isReadOnly(path) && !(kind === "reordered" && facts.isSet(path)),
  );
  // A default that depends on another attribute may be written out only beside constants.
  const isFixed = (path: Path): boolean => {
    const found = find(base, path.slice(0, 1));
    const isConstant = found.kind === "set" && literalOf(found.value) !== undefined;
    return (
      !facts.defaults.varies(facts.locate(path).pattern) || (isConstant && path.length > 1 && !facts.entry.inherits)
    );
  };
  const isSpelling = ({ kind, path }: Difference): boolean =>
    !facts.isHidden(path) && (kind === "empty" ? isFixed(path) : kind === "reordered" && facts.isUnordered(path));
  if (!differences.every(isSpelling)) return undefined;
  // The API keeps giving an empty text.
  const recurs = ({ path, before }: Difference): boolean =>
    path.length === 1 && before === "" && facts.isCosmetic(path);
  return [
    ...differences.map((one) => ({
      blockInstance,
      path: one.path,
      live: withoutNulls(one.before),
      recurs: recurs(one),
      onlyIf: whereZeroIsUnset(base, facts.entry, patternOf(one.path)),
    })),
    ...notComputable(facts, differences.length === 0 ? leftOut(base, change.before) : []).map((path) => ({
      blockInstance,
      path,
      live: settableIn(valueAt(change.before, path), path, facts),
      recurs: true,
    })),
  ];
}

function factsOf(target: TargetProvider, change: Change): TypeFacts {
  return new TypeFacts(target.playbook, target.schemaOf(change.address.type), change);
}

function leftOut(block: EditableBlock, values: JsonObject): Path[] {
  return Object.keys(values)
    .map((name) => [name])
    .filter((path) => find(block, path).kind === "unset");
}

function withoutNulls(value: Json): Json {
  if (!isObject(value)) return value;
  const members = Object.entries(value).filter(([, item]) => item !== null);
  return Object.fromEntries(members.map(([name, item]) => [name, withoutNulls(item)]));
}

/** Undefined where no edit would do: the provider fills the value in, or it lies in something computed. */
function editsFor(block: EditableBlock, { blockInstance: { change }, path, live, onlyIf }: Gap): Edit[] | undefined {
  const found = find(block, path);
  if (found.kind === "computed") return undefined;
  if (found.kind === "unset") return live === null ? undefined : setValue(block, path, termOf(live));
  if (Array.isArray(live) && live.length > 1) return inLiveOrder(found.value, live);
  if (literalOf(found.value) !== undefined)
    return live === null ? unsetValue(block, path) : setValue(block, path, termOf(live));
  const planned = valueAt(change?.after, path) ?? null;
  const term = respelled(found.value.text, planned, live, onlyIf);
  return term === undefined ? undefined : setValue(block, path, text(term));
}

/** Only a list of constants, since an element that says nothing of its value could be put in the wrong place. */
function inLiveOrder({ elements = [] }: Expression, live: readonly Json[]): Edit[] | undefined {
  const open = [...elements];
  const sorted = live.flatMap((item) => {
    const at = open.findIndex((element) => {
      const written = literalOf(element);
      return written !== undefined && leaves(written).every(({ path, value }) => valueAt(item, path) === value);
    });
    return at < 0 ? [] : open.splice(at, 1);
  });
  if (sorted.length < live.length || open.length > 0) return undefined;
  return elements.map((element, at) => replace(element, sorted[at]?.text ?? element.text));
}

/** Some attributes are refused for some kinds of object, whatever their value. Only a binary knows which. */
async function isValidWith(target: TargetProvider, gaps: readonly Gap[]): Promise<boolean> {
  for (const [blockInstance, own] of groupBy(gaps, (gap) => gap.blockInstance))
    if (!(await validates(target, blockInstance, own))) return false;
  return true;
}

async function validates(target: TargetProvider, { change }: BlockInstance, gaps: readonly Gap[]): Promise<boolean> {
  const { provider } = target;
  if (!provider.validate || !change) return false;
  const { config } = toPlannedChange(factsOf(target, change));
  const edited = gaps.reduce<Json>((values, { path, live }) => withValueAt(values, path, live), config);
  const known = await provider.validate(change.address.type, config);
  const errors = await provider.validate(change.address.type, isObject(edited) ? edited : {});
  return errors.every((error) => known.includes(error));
}
