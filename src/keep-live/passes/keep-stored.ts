import { isDeepStrictEqual } from "node:util";
import { holdsValue, type Json, textOf, valueAt } from "../../base/json.js";
import { isScaled, Rules } from "../../convert/for-one-block.js";
import { find, setValue } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-file.js";
import { Remarks } from "../../editable/remarks.js";
import { text } from "../../editable/term.js";
import { type BlockInstance, isAccepted } from "../../fix-inputs/block-instance.js";
import { literalOf } from "../../hcl/syntax.js";
import { attributeShape, type Shape } from "../../provider/shape.js";
import type { KeepLiveContext } from "../context.js";
import { previousExpression } from "../old-configuration/previous-expression.js";
import { blockThatSets, keepValue } from "../values/keep-value.js";
import { shapeAt } from "../values/shape-at.js";
import { entryOf, scaledValue, storedAt, storedPath } from "../values/stored-values.js";
import type { Settled } from "./keep-planned.js";

type Context = Pick<
  KeepLiveContext,
  "configuration" | "target" | "environments" | "conversions" | "findOldBlock" | "remarks"
>;

type BlockInstances = readonly [BlockInstance, ...BlockInstance[]];

/** Writes the values that are known without a plan, from the states, the playbook and the old configuration. */
export function keepStored(inputs: Omit<Context, "remarks">, settled: Settled): Remarks {
  const { configuration, target, environments, conversions } = inputs;
  const remarks = new Remarks();
  const context = { ...inputs, remarks };
  for (const [block, all] of environments.instancesByBlock()) {
    const [first, ...others] = all.filter(({ instance }) => instance);
    if (!first || ![first, ...others].some(({ instance }) => target.isFromOldProvider(instance))) continue;
    const blockInstances: BlockInstances = [first, ...others];
    // A block that was converted just now has lost nothing.
    if (conversions.behind(block)?.isWhole) continue;
    restoreDropped(context, block, blockInstances);

    const { scaled } = entryOf(target, first);
    if (!scaled) {
      writeOut(context, block, blockInstances);
      continue;
    }
    const holder = blockThatSets(configuration, first, scaled.attribute, block);
    const wasConverted = holder.original.includes(holder.argument(scaled.attribute) ?? "");
    const before = holder.argument(scaled.attribute);
    const isPlanned = settled.get(block)?.has(scaled.attribute) === true;
    if (!isPlanned) keepScaled(context, holder, blockInstances, scaled);
    // Once the number is right, the block has been seen to, and the rest is as its owner wants it.
    if (!wasConverted || holder.argument(scaled.attribute) !== before) writeOut(context, block, blockInstances);
  }
  return remarks;
}

function keepScaled(
  context: Context,
  block: EditableBlock,
  blockInstances: BlockInstances,
  { attribute, by }: { attribute: string; by: number },
): void {
  const { target } = context;
  const found = find(block, [attribute]);
  const literal = found.kind === "set" ? literalOf(found.value) : null;
  if (found.kind === "set" && isScaled(found.value.text, by)) return;
  const isContent = (blockInstance: BlockInstance): boolean =>
    isAccepted(blockInstance, attribute) || scaledValue(target, blockInstance) === undefined;
  // A plan knows better than the sum, which is wrong for an object that was made outside Terraform.
  const liveOf = (blockInstance: BlockInstance): Json =>
    blockInstance.change?.before[attribute] ?? scaledValue(target, blockInstance) ?? null;
  const [first, ...others] = blockInstances
    .filter((one) => !isContent(one))
    .map((blockInstance) => ({ blockInstance, value: liveOf(blockInstance) }));
  if (!first) return;

  const values = [first, ...others] as const;
  const isUnscaled = values.some(
    ({ blockInstance }) => Number(literal) <= Number(storedAt(target, blockInstance, [attribute])) * by,
  );
  const fitsSome = values.some(({ value }) => value === literal);
  const isShownRight = values.every(({ blockInstance, value }) => blockInstance.change?.after[attribute] === value);
  if (literal === undefined ? isShownRight : !isUnscaled && !fitsSome) return;
  keepValue(context, block, { path: [attribute], values, content: blockInstances.filter(isContent), unknown: [] });
}

/** The longest name goes first, so that the others fit its column. */
function writeOut(context: Context, base: EditableBlock, blockInstances: BlockInstances): void {
  const { configuration, target } = context;
  const { unasked } = new Rules(entryOf(target, blockInstances[0]), target.playbook.pack);
  const { attributes = {}, required = [] } = target.schemaOf(base.label(0)) ?? {};
  for (const [pattern, usual] of unasked.toSorted(([a], [b]) => b.length - a.length)) {
    // Terraform itself asks for what is required.
    if (required.includes(pattern)) continue;
    const path = pattern.split(".");
    const block = blockThatSets(configuration, blockInstances[0], path[0] ?? "", base);
    const isAcceptedSomewhere = blockInstances.some((blockInstance) => isAccepted(blockInstance, pattern));
    if (find(block, path).kind !== "unset" || !shapeAt({ object: attributes }, path) || isAcceptedSomewhere) continue;
    // An object that is left out as a whole is the provider's to fill in.
    if (path.length > 1 && find(block, path.slice(0, -1)).kind !== "set") continue;
    const need = (blockInstance: BlockInstance): { blockInstance: BlockInstance; value: Json } => ({
      blockInstance,
      value: storedAt(target, blockInstance, path) ?? usual,
    });
    const [first, ...others] = blockInstances;
    if (usual !== "" && blockInstances.some((blockInstance) => need(blockInstance).value === "")) continue;
    keepValue(context, block, { path, values: [need(first), ...others.map(need)], content: [], unknown: [] });
  }
}

/** Puts back an argument that the old block set, that means the same in the new release, and that the block now lacks. */
function restoreDropped(context: Context, block: EditableBlock, blockInstances: BlockInstances): void {
  const { configuration, target, environments, findOldBlock } = context;
  const { releases } = target.playbook.pack;
  const blockInstance = blockInstances.find(
    ({ instance }) => target.isFromOldProvider(instance) && findOldBlock(instance.address),
  );
  const schema = target.schemaOf(block.label(0));
  const previous = blockInstance?.instance && releases?.previousSchema(blockInstance.instance.type);
  if (!blockInstance || !schema || !previous) return;
  const { carried = [], defaults, scaled } = entryOf(target, blockInstance);
  const usual = { ...releases?.requestsOf(block.label(0))?.defaults, ...defaults };

  for (const [name, shape] of Object.entries(schema.attributes)) {
    const oldName = String(storedPath(target, blockInstance, [name])[0]);
    const isSame = isPlain(shape) && isDeepStrictEqual(attributeShape(previous.attributes, oldName), shape);
    const isOpen = [schema.readOnly, carried, [scaled?.attribute]].every((names) => !names.includes(name));
    if (!isSame || !isOpen || find(blockThatSets(configuration, blockInstance, name, block), [name]).kind !== "unset")
      continue;
    const wouldChange = (one: BlockInstance): boolean => {
      const [stored, fallback] = [storedAt(target, one, [name]), valueAt(usual, [name])];
      const isSet = fallback === undefined ? holdsValue(stored) : !isDeepStrictEqual(stored ?? fallback, fallback);
      // Where there is a plan, its verdict stands.
      return isSet && (!one.change || isBlocked(one, name)) && !isAccepted(one, name);
    };
    const expression = blockInstances.some(wouldChange)
      ? previousExpression(context, blockInstance, [name])
      : undefined;
    const isHidden =
      schema.sensitive.includes(name) || environments.secrets.includes(textOf(storedAt(target, blockInstance, [name])));
    // A secret may be spelled out in another form than the state's, so only a plain reference is taken for one.
    if (expression && !(isHidden && /"|<</.test(expression.text.replace(/\["[\w-]+"\]/g, ""))))
      block.edit(setValue(block, [name], text(expression.text)) ?? []);
  }
}

function isBlocked({ environment, label }: BlockInstance, name: string): boolean {
  const { details = [] } = environment.assessed.find(({ address }) => address === label) ?? {};
  return details.some(({ level, change }) => level === "blocked" && change === name);
}

function isPlain(shape: Shape): boolean {
  return typeof shape === "string" || ("list" in shape && typeof shape.list === "string");
}
