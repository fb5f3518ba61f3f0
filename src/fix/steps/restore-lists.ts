import { textOf } from "../../base/json.js";
import { UserError } from "../../base/user-error.js";
import type { InlineLogic } from "../../playbook/inline-logic.js";
import { LOST_LIST } from "../files/read-files.js";
import type { Piece } from "../files/source-file.js";
import { setValue } from "../hcl/edit-block.js";
import { type Expression, literalOf, memberOf, squeezed } from "../hcl/syntax.js";
import { object, type Term, text } from "../hcl/term.js";
import { isAccepted, type Job, type Sample } from "../job.js";
import { canStandIn } from "../previous/previous-expression.js";
import { asCollection } from "../previous/previous-items.js";
import { nameValue } from "../values/name-values.js";
import { flawIn, keysOf, showNeeds, unify } from "../values/unify.js";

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

function restore(job: Job, piece: Piece, own: Own, all: readonly Sample[]): void {
  const { attribute } = own;
  const current = memberOf(piece.block, attribute)?.value;
  const samples = all.filter(({ instance }) => job.isOld(instance));
  if (!current) return;
  const previous = previousList(job, samples[0], attribute);
  const stored = samples.map((sample) => ({ sample, ids: storedIds(sample, own) }));
  const isShort = stored.some(
    ({ sample, ids }) => !isAccepted(sample, attribute) && ids.length > (current.elements?.length ?? Infinity),
  );
  const isPassedOver =
    previous !== undefined && !previous.elements && squeezed(previous.text) === squeezed(current.text);
  const holdsIds =
    current.elements?.every(({ members }) => !members) &&
    current.elements.some((element) => element.text.endsWith(".id") || typeof literalOf(element) === "string");
  const hasOnlyIds = current.elements?.every((element) => memberOf(element, "id")) === true;
  const isCut = isShort && hasOnlyIds && previous?.elements?.length !== current.elements.length;
  if (current.text !== LOST_LIST && !isPassedOver && !holdsIds && !isCut) return;

  const source = holdsIds ? current : previous;
  const needs = stored.map(({ sample, ids }) => ({
    sample,
    term: numbered(ids.map((id) => nameValue(job, sample, id))),
  }));
  const fromState = flawIn(needs) ? undefined : unify(needs, keysOf(job, piece, attribute));
  const term = source ? fromExpression(source) : fromState;
  if (term) piece.edit(setValue(piece, [attribute], term) ?? []);
  else
    job.leave({
      place: piece,
      near: attribute,
      problem: `The converter cut \`${attribute}\` short.`,
      hcl: showNeeds(job, attribute, needs),
    });
}

function previousList(job: Job, sample: Sample | undefined, attribute: string): Expression | undefined {
  const block = sample?.instance && job.previous(sample.instance.address);
  const list = block && memberOf(block, attribute)?.value;
  const module = sample && job.sources.moduleAt(sample.address.module);
  // A block from history may be a converted one, whose list holds objects.
  const isOld = list && !/\bid\s*=|\bname\s*=/.test(list.text);
  return isOld && module && canStandIn(job, module, list.text, ["each", "count"]) ? list : undefined;
}

/** The state also lists the children that are written inline. */
function storedIds({ instance, environment }: Sample, own: Own): string[] {
  const inlined = new Set(
    environment.cases.filter(({ removed }) => removed).map((child) => child.instance.attributes.id),
  );
  return own.items(instance?.attributes ?? {}).flatMap(({ id }) => (inlined.has(id) ? [] : [textOf(id)]));
}

function fromExpression({ elements, text: hcl }: Expression): Term {
  if (elements) return numbered(elements.map((element) => text(element.text)));
  const item = object({ id: text("id"), precedence: text("index + 1") });
  return { kind: "loop", header: `index, id in ${asCollection(hcl)}`, item };
}

function numbered(ids: readonly Term[]): Term {
  return { kind: "list", items: ids.map((id, at) => object({ id, precedence: text(String(at + 1)) })) };
}
