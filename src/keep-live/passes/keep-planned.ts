import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../../base/group-by.js";
import { formatPath, type Json, leaves, overlaps, type Path, valueAt } from "../../base/json.js";
import { find } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-file.js";
import { Remarks } from "../../editable/remarks.js";
import { type BlockInstance, detailsOf, isAccepted } from "../../fix-inputs/block-instance.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { OPAQUE_ID } from "../../playbook/import-id.js";
import { findProblems } from "../../provider/shape.js";
import { namesFor } from "../../state/address.js";
import type { Detail, LiveValue } from "../../verify/verification.js";
import type { KeepLiveContext } from "../context.js";
import { matchElements } from "../values/could-be.js";
import { keepList } from "../values/keep-list.js";
import { blockThatSets, keepValue, type Wish } from "../values/keep-value.js";
import { shapeAt } from "../values/shape-at.js";
import { inferValue } from "../values/stored-values.js";

type Context = Pick<KeepLiveContext, "configuration" | "target" | "environments" | "findOldBlock" | "remarks">;

interface Objection extends LiveValue {
  readonly blockInstance: BlockInstance;
  readonly isDecided?: boolean;
}

/** The top-level arguments of each block that a plan has spoken on. */
export type Settled = Map<EditableBlock, Set<string>>;

/** Writes the values that `verify` asks for in the plans at hand. A value that has drifted is written only once the user says so. */
export function keepPlanned(inputs: Omit<Context, "remarks">): { settled: Settled; remarks: Remarks } {
  const remarks = new Remarks();
  const context = { ...inputs, remarks };
  const settled = writeRemedies(
    context,
    (detail, blockInstance) =>
      detail.level === "blocked" && (!detail.isDrift || isKeptLive(blockInstance, detail.change)),
  );
  return { settled, remarks };
}

/** Writes the live value wherever an update would otherwise come back in every plan. What it cannot write, `verify` still names. */
export function closeLasting(inputs: Omit<Context, "remarks">): Remarks {
  const remarks = new Remarks();
  const context = { ...inputs, remarks };
  writeRemedies(context, ({ isLasting, level }) => isLasting === true && level !== "blocked");
  return remarks.withoutTodos();
}

function writeRemedies(context: Context, isWanted: (detail: Detail, blockInstance: BlockInstance) => boolean): Settled {
  const { target, environments } = context;
  const settled: Settled = new Map();
  for (const [base, blockInstances] of environments.instancesByBlock()) {
    const details = blockInstances.flatMap((blockInstance) =>
      detailsOf(blockInstance).flatMap((detail) =>
        isWanted(detail, blockInstance) ? [{ blockInstance, ...detail }] : [],
      ),
    );
    const objections = details.flatMap(({ blockInstance, change, remedy }) =>
      remedy && !isAccepted(blockInstance, change) && fitsSchema(target, blockInstance, remedy)
        ? [{ ...objectionTo(blockInstance, remedy), isDecided: isKeptLive(blockInstance, change) }]
        : [],
    );
    settled.set(base, new Set(objections.map(({ path }) => String(path[0]))));
    const groups = [...groupBy(objections, ({ path }) => formatPath(path)).values()];
    // Every place is found before any edit moves it, and a list is changed only after what lies inside it.
    const edits = groups
      .sort((a, b) => b[0].path.length - a[0].path.length)
      .map((group) => prepare(context, base, group, blockInstances));
    for (const edit of edits) edit();
  }
  return settled;
}

function isKeptLive({ address, environment }: BlockInstance, change: string): boolean {
  const names = namesFor(address);
  return environment.answers.keepLive.some((entry) => entry.change === change && names.includes(entry.address));
}

/** Lists the arguments that a plan drops and that no value can be written for, such as a secret. */
export function leaveUnremedied(inputs: Pick<KeepLiveContext, "configuration" | "target" | "environments">): Remarks {
  const { configuration, target, environments } = inputs;
  const remarks = new Remarks();
  const inlined = Object.values(target.playbook.pack.logic.inline);
  for (const [base, blockInstances] of environments.instancesByBlock()) {
    const { attributes = {}, readOnly = [] } = target.schemaOf(base.label(0)) ?? {};
    const lists = inlined
      .filter(({ parentTypes }) => parentTypes.includes(base.label(0)))
      .flatMap((logic) => logic.attributes);
    const isArgument = (name: string): boolean =>
      Object.hasOwn(attributes, name) && ![...readOnly, ...lists].includes(name);
    for (const blockInstance of blockInstances) {
      for (const { change, remedy, reason } of detailsOf(blockInstance).filter(({ level }) => level === "blocked")) {
        const isUnset = find(blockThatSets(configuration, blockInstance, change, base), [change]).kind === "unset";
        if (!remedy && isArgument(change) && isUnset && !isAccepted(blockInstance, change))
          remarks.addTodo({ place: base, problem: reason });
      }
    }
  }
  return remarks;
}

/** A remedy that comes from a request has the API's shape, which is not always the attribute's. */
function fitsSchema(target: TargetProvider, { address }: BlockInstance, { path, value }: LiveValue): boolean {
  const schema = target.schemaOf(address.type);
  if (!schema) return true;
  const shape = shapeAt({ object: schema.attributes }, path);
  if (shape === undefined) return false;
  const { mismatches, unsupported } = findProblems({ value }, { value: shape });
  // A state wraps a dynamic value with its type, and a plan does not.
  const isDynamic = (inner: Path): boolean => shapeAt(shape, inner.slice(1)) === "dynamic";
  return unsupported.length === 0 && mismatches.every((mismatch) => isDynamic(mismatch.path));
}

/** A map whose keys are IDs is written whole, so that each key can be a reference. */
function objectionTo(blockInstance: BlockInstance, remedy: LiveValue): Objection {
  const at = remedy.path.findIndex((step) => OPAQUE_ID.test(String(step)));
  if (at < 0) return { blockInstance, ...remedy };
  const path = remedy.path.slice(0, at);
  return { blockInstance, path, value: valueAt(blockInstance.change?.before, path) ?? null };
}

function prepare(
  context: Context,
  base: EditableBlock,
  group: readonly [Objection, ...Objection[]],
  blockInstances: readonly BlockInstance[],
): () => void {
  const { configuration, target, remarks } = context;
  const [{ blockInstance, path: plannedPath }] = group;
  const block = blockThatSets(configuration, blockInstance, String(plannedPath[0]), base);
  const after = blockInstance.change?.after ?? {};
  const path = writtenPath(block, plannedPath, after);
  const found = path && find(block, path);
  const elements = found?.kind === "set" ? found.value.elements : undefined;
  const planned = valueAt(after, plannedPath);
  const order = elements && Array.isArray(planned) ? matchElements(elements, planned) : [];
  const where = `\`${formatPath(plannedPath)}\` of ${base.label(0)}.${base.label(1)}`;
  if (!path || !order)
    return () =>
      remarks.addWarning(
        `${where} was left alone, since its list is no longer that of the plan. A new plan will tell.`,
      );

  const wish = { ...wishFor(target, group, blockInstances), path };
  if (!elements?.length || !Array.isArray(planned))
    return () => {
      keepValue(context, block, wish);
    };
  const inWrittenOrder = elements.map((_, at) => planned[order.indexOf(at)] ?? null);
  return () => {
    keepList(context, block, wish, inWrittenOrder);
  };
}

/** A plan's path with the indexes that the elements have in the block. Undefined where a list is no longer that of the plan. */
function writtenPath(block: EditableBlock, path: Path, after: Json): Path | undefined {
  const written: (string | number)[] = [];
  for (const [depth, step] of path.entries()) {
    const found = typeof step === "number" ? find(block, written) : undefined;
    const elements = found?.kind === "set" ? found.value.elements : undefined;
    const planned = valueAt(after, path.slice(0, depth));
    const index = elements && Array.isArray(planned) ? matchElements(elements, planned)?.[Number(step)] : step;
    if (index === undefined) return undefined;
    written.push(index);
  }
  return written;
}

function wishFor(
  target: TargetProvider,
  group: readonly [Objection, ...Objection[]],
  blockInstances: readonly BlockInstance[],
): Wish {
  const [first] = group;
  const { path } = first;
  const values: [{ blockInstance: BlockInstance; value: Json }, ...{ blockInstance: BlockInstance; value: Json }[]] = [
    ...group,
  ];
  const content: BlockInstance[] = [];
  const unknown: BlockInstance[] = [];
  const objected = new Set(group.map(({ blockInstance }) => blockInstance));
  for (const blockInstance of blockInstances.filter((one) => !objected.has(one))) {
    const peer = group.find((other) => other.blockInstance.label === blockInstance.label) ?? first;
    const { change } = blockInstance;
    // What someone has changed in one environment says nothing of another.
    if (!change && first.isDecided) {
      content.push(blockInstance);
      continue;
    }
    if (!change) {
      const value = inferValue(target, blockInstance, path, peer.blockInstance, peer.value);
      if (value === undefined) unknown.push(blockInstance);
      else if (peer.value !== "" && value === "") content.push(blockInstance);
      else values.push({ blockInstance, value });
      continue;
    }
    const isComputed = change.unknown.some((other) => overlaps(other, path));
    const ends = valueAt(isComputed ? change.before : change.after, path) ?? null;
    if (isSameSetting(ends, peer.value)) values.push({ blockInstance, value: peer.value });
    else content.push(blockInstance);
  }
  return { path, values, content, unknown, isDecided: group.every(({ isDecided }) => isDecided) };
}

/** A remedy leaves out what is unset, and a plan spells it as null. */
function isSameSetting(a: Json, b: Json): boolean {
  const settings = (value: Json): string[] =>
    leaves(value)
      .map((leaf) => JSON.stringify(leaf))
      .sort();
  return isDeepStrictEqual(settings(a), settings(b));
}
