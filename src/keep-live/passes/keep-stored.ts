import { isDeepStrictEqual } from "node:util";
import { holdsValue, type Json, textOf, valueAt } from "../../base/json.js";
import { isScaled, Rules } from "../../convert/for-one-block.js";
import { find, setValue } from "../../editable/edit-block.js";
import { Remarks } from "../../editable/remarks.js";
import type { EditableBlock } from "../../editable/source-file.js";
import { text } from "../../editable/term.js";
import { type BlockInstance, isAccepted } from "../../fix-inputs/block-instance.js";
import { literalOf } from "../../hcl/syntax.js";
import { attributeShape, type Shape } from "../../provider/shape.js";
import type { KeepLiveContext } from "../context.js";
import { previousExpression } from "../old-configuration/previous-expression.js";
import { keepValue, pieceFor } from "../values/keep-value.js";
import { shapeAt } from "../values/shape-at.js";
import { entryOf, scaledValue, storedAt, storedPath } from "../values/stored-values.js";
import type { Settled } from "./keep-planned.js";

type Context = Pick<
  KeepLiveContext,
  "configuration" | "target" | "environments" | "conversions" | "findOldBlock" | "remarks"
>;

type Samples = readonly [BlockInstance, ...BlockInstance[]];

/** Writes the values that are known without a plan, from the states, the playbook and the old configuration. */
export function keepStored(inputs: Omit<Context, "remarks">, settled: Settled): Remarks {
  const { configuration, target, environments, conversions } = inputs;
  const remarks = new Remarks();
  const context = { ...inputs, remarks };
  for (const [piece, all] of environments.instancesByBlock()) {
    const [first, ...others] = all.filter(({ instance }) => instance);
    if (!first || ![first, ...others].some(({ instance }) => target.isFromOldProvider(instance))) continue;
    const samples: Samples = [first, ...others];
    // A block that was converted just now has lost nothing.
    if (conversions.behind(piece)?.isWhole) continue;
    restoreDropped(context, piece, samples);

    const { scaled } = entryOf(target, first);
    if (!scaled) {
      writeOut(context, piece, samples);
      continue;
    }
    const holder = pieceFor(configuration, first, scaled.attribute, piece);
    const wasConverted = holder.original.includes(holder.argument(scaled.attribute) ?? "");
    const before = holder.argument(scaled.attribute);
    const isPlanned = settled.get(piece)?.has(scaled.attribute) === true;
    if (!isPlanned) keepScaled(context, holder, samples, scaled);
    // Once the number is right, the block has been seen to, and the rest is as its owner wants it.
    if (!wasConverted || holder.argument(scaled.attribute) !== before) writeOut(context, piece, samples);
  }
  return remarks;
}

function keepScaled(
  context: Context,
  piece: EditableBlock,
  samples: Samples,
  { attribute, by }: { attribute: string; by: number },
): void {
  const { target } = context;
  const found = find(piece, [attribute]);
  const literal = found.kind === "set" ? literalOf(found.value) : null;
  if (found.kind === "set" && isScaled(found.value.text, by)) return;
  const isContent = (sample: BlockInstance): boolean =>
    isAccepted(sample, attribute) || scaledValue(target, sample) === undefined;
  // A plan knows better than the sum, which is wrong for an object that was made outside Terraform.
  const liveOf = (sample: BlockInstance): Json =>
    sample.change?.before[attribute] ?? scaledValue(target, sample) ?? null;
  const [first, ...others] = samples
    .filter((one) => !isContent(one))
    .map((sample) => ({ sample, value: liveOf(sample) }));
  if (!first) return;

  const values = [first, ...others] as const;
  const isUnscaled = values.some(({ sample }) => Number(literal) <= Number(storedAt(target, sample, [attribute])) * by);
  const fitsSome = values.some(({ value }) => value === literal);
  const isShownRight = values.every(({ sample, value }) => sample.change?.after[attribute] === value);
  if (literal === undefined ? isShownRight : !isUnscaled && !fitsSome) return;
  keepValue(context, piece, { path: [attribute], values, content: samples.filter(isContent), unknown: [] });
}

/** The longest name goes first, so that the others fit its column. */
function writeOut(context: Context, base: EditableBlock, samples: Samples): void {
  const { configuration, target } = context;
  const { unasked } = new Rules(entryOf(target, samples[0]), target.playbook.pack);
  const { attributes = {}, required = [] } = target.schemaOf(base.label(0)) ?? {};
  for (const [pattern, usual] of unasked.toSorted(([a], [b]) => b.length - a.length)) {
    // Terraform itself asks for what is required.
    if (required.includes(pattern)) continue;
    const path = pattern.split(".");
    const piece = pieceFor(configuration, samples[0], path[0] ?? "", base);
    const isAcceptedSomewhere = samples.some((sample) => isAccepted(sample, pattern));
    if (find(piece, path).kind !== "unset" || !shapeAt({ object: attributes }, path) || isAcceptedSomewhere) continue;
    // An object that is left out as a whole is the provider's to fill in.
    if (path.length > 1 && find(piece, path.slice(0, -1)).kind !== "set") continue;
    const need = (sample: BlockInstance): { sample: BlockInstance; value: Json } => ({
      sample,
      value: storedAt(target, sample, path) ?? usual,
    });
    const [first, ...others] = samples;
    if (usual !== "" && samples.some((sample) => need(sample).value === "")) continue;
    keepValue(context, piece, { path, values: [need(first), ...others.map(need)], content: [], unknown: [] });
  }
}

/** Puts back an argument that the old block set, that means the same in the new release, and that the block now lacks. */
function restoreDropped(context: Context, piece: EditableBlock, samples: Samples): void {
  const { configuration, target, environments, findOldBlock } = context;
  const { releases } = target.playbook.pack;
  const sample = samples.find(({ instance }) => target.isFromOldProvider(instance) && findOldBlock(instance.address));
  const schema = target.schemaOf(piece.label(0));
  const previous = sample?.instance && releases?.previousSchema(sample.instance.type);
  if (!sample || !schema || !previous) return;
  const { carried = [], defaults, scaled } = entryOf(target, sample);
  const usual = { ...releases?.requestsOf(piece.label(0))?.defaults, ...defaults };

  for (const [name, shape] of Object.entries(schema.attributes)) {
    const oldName = String(storedPath(target, sample, [name])[0]);
    const isSame = isPlain(shape) && isDeepStrictEqual(attributeShape(previous.attributes, oldName), shape);
    const isOpen = [schema.readOnly, carried, [scaled?.attribute]].every((names) => !names.includes(name));
    if (!isSame || !isOpen || find(pieceFor(configuration, sample, name, piece), [name]).kind !== "unset") continue;
    const wouldChange = (one: BlockInstance): boolean => {
      const [stored, fallback] = [storedAt(target, one, [name]), valueAt(usual, [name])];
      const isSet = fallback === undefined ? holdsValue(stored) : !isDeepStrictEqual(stored ?? fallback, fallback);
      // Where there is a plan, its verdict stands.
      return isSet && (!one.change || isBlocked(one, name)) && !isAccepted(one, name);
    };
    const expression = samples.some(wouldChange) ? previousExpression(context, sample, [name]) : undefined;
    const isHidden =
      schema.sensitive.includes(name) || environments.secrets.includes(textOf(storedAt(target, sample, [name])));
    // A secret may be spelled out in another form than the state's, so only a plain reference is taken for one.
    if (expression && !(isHidden && /"|<</.test(expression.text.replace(/\["[\w-]+"\]/g, ""))))
      piece.edit(setValue(piece, [name], text(expression.text)) ?? []);
  }
}

function isBlocked({ environment, label }: BlockInstance, name: string): boolean {
  const { details = [] } = environment.assessed.find(({ address }) => address === label) ?? {};
  return details.some(({ level, change }) => level === "blocked" && change === name);
}

function isPlain(shape: Shape): boolean {
  return typeof shape === "string" || ("list" in shape && typeof shape.list === "string");
}
