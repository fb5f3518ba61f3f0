import { textOf } from "../../base/json.js";
import { UserError } from "../../base/user-error.js";
import { setValue } from "../../editable/edit-block.js";
import { LOST_LIST } from "../../editable/read-files.js";
import type { EditableBlock } from "../../editable/source-file.js";
import { isSpread, object, type Term, text } from "../../editable/term.js";
import { literalOf, memberOf } from "../../hcl/syntax.js";
import { nameValue } from "../../keep-live/values/name-values.js";
import { flawIn, keysOf, showNeeds, unify } from "../../keep-live/values/unify.js";
import type { InlineLogic } from "../../pack/inline-logic.js";
import { isAccepted, type Job, type Sample } from "../job.js";
import { convertedAgain } from "./reconvert.js";

type Own = NonNullable<InlineLogic["own"]>;

/** Restores the lists of IDs that the converter broke, cut short or passed over while it made objects of them. */
export function restoreLists(job: Job): void {
  const samples = job.samples();
  for (const { parentTypes, own } of Object.values(job.playbook.pack.logic.inline)) {
    for (const module of job.sources.modules) {
      const parents = module.pieces("resource").filter((piece) => parentTypes.includes(piece.label(0)));
      for (const piece of parents) if (own) restore(job, piece, own, samples.get(piece) ?? []);
    }
  }
  const stuck = job.sources.modules
    .flatMap((module) => module.pieces())
    .find((piece) => piece.text.includes(LOST_LIST));
  if (!stuck) return;
  throw new UserError(
    "list-lost",
    `The converter broke a list in the block at ${stuck.file.name}:${stuck.line}, and the state does not tell what it held.`,
    {
      help: "Name the configuration from before the conversion with --from, or write the list by hand.",
    },
  );
}

function restore(job: Job, piece: EditableBlock, own: Own, all: readonly Sample[]): void {
  const { attribute } = own;
  const current = memberOf(piece.block, attribute)?.value;
  const samples = all.filter(({ instance }) => job.isOld(instance));
  if (!current || job.conversions.behind(piece)?.isWhole) return;
  const stored = samples.map((sample) => ({ sample, ids: storedIds(sample, own) }));
  const { elements = [] } = current;
  const isShort = stored.some(({ sample, ids }) => !isAccepted(sample, attribute) && ids.length > elements.length);
  const isCut = isShort && current.elements?.every((element) => memberOf(element, "id")) === true;
  const holdsIds =
    elements.every(({ members }) => !members) &&
    elements.some((element) => element.text.endsWith(".id") || typeof literalOf(element) === "string");
  if (current.text !== LOST_LIST && !holdsIds && !isCut) return;

  const previous = samples[0] && !holdsIds ? convertedAgain(job, piece, samples[0])?.get(attribute) : undefined;
  // The old block had no more either, so the others were attached outside Terraform.
  if (previous?.kind === "list" && previous.items.length === elements.length && !previous.items.some(isSpread)) return;
  const needs = stored.map(({ sample, ids }) => ({
    sample,
    term: numbered(ids.map((id) => nameValue(job, sample, id))),
  }));
  const fromState = flawIn(needs) ? undefined : unify(needs, keysOf(job, piece, attribute));
  const term = holdsIds ? numbered(elements.map((element) => text(element.text))) : (previous ?? fromState);
  if (term) piece.edit(setValue(piece, [attribute], term) ?? []);
  else
    job.leave({
      place: piece,
      near: attribute,
      problem: `The converter cut \`${attribute}\` short.`,
      hcl: showNeeds(job, attribute, needs),
    });
}

/** The state also lists the children that are written inline. */
function storedIds({ instance, environment }: Sample, own: Own): string[] {
  const inlined = new Set(
    environment.cases.filter(({ removed }) => removed).map((child) => child.instance.attributes.id),
  );
  return own.items(instance?.attributes ?? {}).flatMap(({ id }) => (inlined.has(id) ? [] : [textOf(id)]));
}

function numbered(ids: readonly Term[]): Term {
  return { kind: "list", items: ids.map((id, at) => object({ id, precedence: text(String(at + 1)) })) };
}
