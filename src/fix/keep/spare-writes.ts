import { isDeepStrictEqual } from "node:util";
import { isObject, type Json, type Path, valueAt, withValueAt } from "../../base/json.js";
import { literalOf } from "../../terraform/hcl/syntax.js";
import { type Difference, diffValues } from "../../verify/diff-values.js";
import { toPlannedChange } from "../../verify/dry-run/planned-change.js";
import { TypeFacts } from "../../verify/type-facts.js";
import { type Environment, Job, type Sample } from "../job.js";
import { find, setValue, unsetValue } from "../source/edit-block.js";
import type { Edit } from "../source/edits.js";
import { Piece } from "../source/source-file.js";
import { termOf, text } from "../source/term.js";
import { pieceFor } from "./values/keep-value.js";
import { respelled } from "./values/respelled.js";

/** A write that is shown to be harmless is better than more lines than this. */
const MOST_VALUES = 8;

/** Where a block must say what is live, for Terraform to plan no update. Null means that it must say nothing. */
interface Gap {
  readonly path: Path;
  readonly live: Json;
}

/** Writes the live value wherever that is all it takes to spare a block's objects an update that changes nothing. */
export async function spareWrites(job: Job): Promise<void> {
  const spoiled = new Set(job.environments.flatMap(spoiledIn));
  for (const [base, samples] of job.samples()) {
    const planned = samples.filter(({ change }) => change);
    const gapsOf = planned.map((sample) => gapsIn(job, sample));
    const [gaps] = gapsOf;
    const [sample] = planned;
    // One block serves them all, and a table of empty values would be worse than the writes.
    if (!sample || !gaps?.length || !gapsOf.every((other) => isDeepStrictEqual(other, gaps))) continue;
    if (gaps.length > MOST_VALUES && !planned.some(({ label }) => spoiled.has(label))) continue;
    const pieceOf = ({ path }: Gap): Piece => pieceFor(job, sample, String(path[0]), base);
    if (!gaps.every((gap) => editsFor(pieceOf(gap), gap, sample))) continue;
    if (!(await isValidWith(job, sample, gaps))) continue;
    // The longest name goes first, so that the others fit its column.
    for (const gap of gaps.toSorted((a, b) => String(b.path.at(-1)).length - String(a.path.at(-1)).length))
      pieceOf(gap).edit(editsFor(pieceOf(gap), gap, sample) ?? []);
  }
}

function spoiledIn({ judged }: Environment): string[] {
  return judged.flatMap(({ details }) => details.flatMap(({ spoils = [] }) => spoils));
}

/** Undefined where an update has a cause that is more than another spelling of "not set". */
function gapsIn(job: Job, { change, environment, label }: Sample): Gap[] | undefined {
  if (change?.action !== "update") return change?.action === "no-op" ? [] : undefined;
  const judged = environment.judged.find(({ address }) => address === label);
  if (judged?.details.some(({ level, change: name }) => level !== "harmless" && name !== "order")) return undefined;
  const facts = new TypeFacts(job.playbook, job.schemaOf(change.address.type), change);
  const differences = diffValues(change.before, change.after, {
    unknown: change.unknown,
    isAsUnset: (value, path) => facts.isAsUnset(value, path),
    isSlight: ({ kind }) => kind === "unknown" || kind === "empty",
  }).filter(({ kind, path }) => kind !== "unknown" && !facts.isReadOnly(path));
  const isSpelling = ({ kind, path }: Difference): boolean =>
    kind === "empty" && !facts.isHidden(path) && !facts.defaults.varies(facts.locate(path).pattern);
  if (!differences.every(isSpelling)) return undefined;
  return differences.map(({ path, before }) => ({ path, live: withoutNulls(before) }));
}

function withoutNulls(value: Json): Json {
  if (!isObject(value)) return value;
  const members = Object.entries(value).filter(([, item]) => item !== null);
  return Object.fromEntries(members.map(([name, item]) => [name, withoutNulls(item)]));
}

/** Undefined where no edit would do: the provider fills the value in, or it lies in something computed. */
function editsFor(piece: Piece, { path, live }: Gap, { change }: Sample): Edit[] | undefined {
  const found = find(piece, path);
  if (found.kind === "computed") return undefined;
  if (found.kind === "unset") return live === null ? undefined : setValue(piece, path, termOf(live));
  if (literalOf(found.value) !== undefined)
    return live === null ? unsetValue(piece, path) : setValue(piece, path, termOf(live));
  const planned = valueAt(change?.after, path) ?? null;
  const term = respelled(found.value.text, planned, live);
  return term === undefined ? undefined : setValue(piece, path, text(term));
}

/** Some attributes are refused for some kinds of object, whatever their value. Only a binary knows which. */
async function isValidWith(job: Job, { change }: Sample, gaps: readonly Gap[]): Promise<boolean> {
  const { provider } = job.inputs;
  if (!provider.validate || !change) return false;
  const { config } = toPlannedChange(new TypeFacts(job.playbook, job.schemaOf(change.address.type), change));
  const edited = gaps.reduce<Json>((values, { path, live }) => withValueAt(values, path, live), config);
  const known = await provider.validate(change.address.type, config);
  const errors = await provider.validate(change.address.type, isObject(edited) ? edited : {});
  return errors.every((error) => known.includes(error));
}
