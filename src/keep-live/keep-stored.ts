import { isDeepStrictEqual } from "node:util";
import { holdsValue, type Json, textOf, valueAt } from "../base/json.js";
import { Rules } from "../convert/block/rules.js";
import { isScaled } from "../convert/scale.js";
import { find, setValue } from "../editable/edit-block.js";
import type { EditableBlock } from "../editable/source-file.js";
import { text } from "../editable/term.js";
import { isAccepted, type Job, type Sample } from "../fix/job.js";
import { previousExpression } from "../fix/mend/previous-expression.js";
import { literalOf } from "../hcl/syntax.js";
import { attributeShape, type Shape } from "../provider/shape.js";
import type { Settled } from "./keep-planned.js";
import { keepValue, pieceFor } from "./values/keep-value.js";
import { shapeAt } from "./values/shape-at.js";
import { entryOf, scaledValue, storedAt, storedPath } from "./values/stored-values.js";

type Samples = readonly [Sample, ...Sample[]];

/** Writes the values that are known without a plan, from the states, the playbook and the old configuration. */
export function keepStored(job: Job, settled: Settled): void {
  for (const [piece, all] of job.samples()) {
    const [first, ...others] = all.filter(({ instance }) => instance);
    if (!first || ![first, ...others].some(({ instance }) => job.isOld(instance))) continue;
    const samples: Samples = [first, ...others];
    // A block that was converted just now has lost nothing.
    if (job.conversions.behind(piece)?.isWhole) continue;
    restoreDropped(job, piece, samples);

    const { scaled } = entryOf(job, first);
    if (!scaled) {
      writeOut(job, piece, samples);
      continue;
    }
    const holder = pieceFor(job, first, scaled.attribute, piece);
    const wasConverted = holder.original.includes(holder.argument(scaled.attribute) ?? "");
    const before = holder.argument(scaled.attribute);
    const isPlanned = settled.get(piece)?.has(scaled.attribute) === true;
    if (!isPlanned) keepScaled(job, holder, samples, scaled);
    // Once the number is right, the block has been seen to, and the rest is as its owner wants it.
    if (!wasConverted || holder.argument(scaled.attribute) !== before) writeOut(job, piece, samples);
  }
}

function keepScaled(
  job: Job,
  piece: EditableBlock,
  samples: Samples,
  { attribute, by }: { attribute: string; by: number },
): void {
  const found = find(piece, [attribute]);
  const literal = found.kind === "set" ? literalOf(found.value) : null;
  if (found.kind === "set" && isScaled(found.value.text, by)) return;
  const isContent = (sample: Sample): boolean =>
    isAccepted(sample, attribute) || scaledValue(job, sample) === undefined;
  // A plan knows better than the sum, which is wrong for an object that was made outside Terraform.
  const liveOf = (sample: Sample): Json => sample.change?.before[attribute] ?? scaledValue(job, sample) ?? null;
  const [first, ...others] = samples
    .filter((one) => !isContent(one))
    .map((sample) => ({ sample, value: liveOf(sample) }));
  if (!first) return;

  const values = [first, ...others] as const;
  const isUnscaled = values.some(({ sample }) => Number(literal) <= Number(storedAt(job, sample, [attribute])) * by);
  const fitsSome = values.some(({ value }) => value === literal);
  const isShownRight = values.every(({ sample, value }) => sample.change?.after[attribute] === value);
  if (literal === undefined ? isShownRight : !isUnscaled && !fitsSome) return;
  keepValue(job, piece, { path: [attribute], values, content: samples.filter(isContent), unknown: [] });
}

/** The longest name goes first, so that the others fit its column. */
function writeOut(job: Job, base: EditableBlock, samples: Samples): void {
  const { unasked } = new Rules(entryOf(job, samples[0]), job.playbook.pack);
  const { attributes = {}, required = [] } = job.schemaOf(base.label(0)) ?? {};
  for (const [pattern, usual] of unasked.toSorted(([a], [b]) => b.length - a.length)) {
    // Terraform itself asks for what is required.
    if (required.includes(pattern)) continue;
    const path = pattern.split(".");
    const piece = pieceFor(job, samples[0], path[0] ?? "", base);
    const isAcceptedSomewhere = samples.some((sample) => isAccepted(sample, pattern));
    if (find(piece, path).kind !== "unset" || !shapeAt({ object: attributes }, path) || isAcceptedSomewhere) continue;
    // An object that is left out as a whole is the provider's to fill in.
    if (path.length > 1 && find(piece, path.slice(0, -1)).kind !== "set") continue;
    const need = (sample: Sample): { sample: Sample; value: Json } => ({
      sample,
      value: storedAt(job, sample, path) ?? usual,
    });
    const [first, ...others] = samples;
    if (usual !== "" && samples.some((sample) => need(sample).value === "")) continue;
    keepValue(job, piece, { path, values: [need(first), ...others.map(need)], content: [], unknown: [] });
  }
}

/** Puts back an argument that the old block set, that means the same in the new release, and that the block now lacks. */
function restoreDropped(job: Job, piece: EditableBlock, samples: Samples): void {
  const { releases } = job.playbook.pack;
  const sample = samples.find(({ instance }) => job.isOld(instance) && job.previous(instance.address));
  const schema = job.schemaOf(piece.label(0));
  const previous = sample?.instance && releases?.previousSchema(sample.instance.type);
  if (!sample || !schema || !previous) return;
  const { carried = [], defaults, scaled } = entryOf(job, sample);
  const usual = { ...releases?.requestsOf(piece.label(0))?.defaults, ...defaults };

  for (const [name, shape] of Object.entries(schema.attributes)) {
    const oldName = String(storedPath(job, sample, [name])[0]);
    const isSame = isPlain(shape) && isDeepStrictEqual(attributeShape(previous.attributes, oldName), shape);
    const isOpen = [schema.readOnly, carried, [scaled?.attribute]].every((names) => !names.includes(name));
    if (!isSame || !isOpen || find(pieceFor(job, sample, name, piece), [name]).kind !== "unset") continue;
    const wouldChange = (one: Sample): boolean => {
      const [stored, fallback] = [storedAt(job, one, [name]), valueAt(usual, [name])];
      const isSet = fallback === undefined ? holdsValue(stored) : !isDeepStrictEqual(stored ?? fallback, fallback);
      // Where there is a plan, its verdict stands.
      return isSet && (!one.change || isBlocked(one, name)) && !isAccepted(one, name);
    };
    const expression = samples.some(wouldChange) ? previousExpression(job, sample, [name]) : undefined;
    const isHidden = schema.sensitive.includes(name) || job.secrets.includes(textOf(storedAt(job, sample, [name])));
    // A secret may be spelled out in another form than the state's, so only a plain reference is taken for one.
    if (expression && !(isHidden && /"|<</.test(expression.text.replace(/\["[\w-]+"\]/g, ""))))
      piece.edit(setValue(piece, [name], text(expression.text)) ?? []);
  }
}

function isBlocked({ environment, label }: Sample, name: string): boolean {
  const { details = [] } = environment.judged.find(({ address }) => address === label) ?? {};
  return details.some(({ level, change }) => level === "blocked" && change === name);
}

function isPlain(shape: Shape): boolean {
  return typeof shape === "string" || ("list" in shape && typeof shape.list === "string");
}
