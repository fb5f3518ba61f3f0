import { textOf } from "../../base/json.js";
import { UserError } from "../../base/user-error.js";
import { setValue } from "../../editable/edit-block.js";
import { LOST_LIST } from "../../editable/read-files.js";
import { Remarks } from "../../editable/remarks.js";
import type { EditableBlock } from "../../editable/source-file.js";
import { isSpread, object, type Term, text } from "../../editable/term.js";
import { type BlockInstance, isAccepted } from "../../fix-inputs/block-instance.js";
import { literalOf, memberOf } from "../../hcl/syntax.js";
import type { InlineLogic } from "../../pack/inline-logic.js";
import type { KeepLiveContext } from "../context.js";
import { nameValue } from "../values/name-values.js";
import { flawIn, keysOf, showNeeds, unify } from "../values/unify.js";
import { convertedAgain } from "./reconvert.js";

type Context = Pick<
  KeepLiveContext,
  "configuration" | "target" | "environments" | "conversions" | "findOldBlock" | "remarks"
>;

type Own = NonNullable<InlineLogic["own"]>;

/** Restores the lists of IDs that the converter broke, cut short or passed over while it made objects of them. */
export function restoreLists(inputs: Omit<Context, "remarks">): Remarks {
  const { configuration, target, environments } = inputs;
  const remarks = new Remarks();
  const context = { ...inputs, remarks };
  const samples = environments.instancesByBlock();
  for (const { parentTypes, own } of Object.values(target.playbook.pack.logic.inline)) {
    for (const module of configuration.modules) {
      const parents = module.pieces("resource").filter((piece) => parentTypes.includes(piece.label(0)));
      for (const piece of parents) if (own) restore(context, piece, own, samples.get(piece) ?? []);
    }
  }
  const stuck = configuration.modules
    .flatMap((module) => module.pieces())
    .find((piece) => piece.text.includes(LOST_LIST));
  if (!stuck) return remarks;
  throw new UserError(
    "list-lost",
    `The converter broke a list in the block at ${stuck.file.name}:${stuck.line}, and the state does not tell what it held.`,
    {
      help: "Name the configuration from before the conversion with --from, or write the list by hand.",
    },
  );
}

function restore(context: Context, piece: EditableBlock, own: Own, all: readonly BlockInstance[]): void {
  const { target, environments, conversions, remarks } = context;
  const { attribute } = own;
  const current = memberOf(piece.block, attribute)?.value;
  const samples = all.filter(({ instance }) => target.isFromOldProvider(instance));
  if (!current || conversions.behind(piece)?.isWhole) return;
  const stored = samples.map((sample) => ({ sample, ids: storedIds(sample, own) }));
  const { elements = [] } = current;
  const isShort = stored.some(({ sample, ids }) => !isAccepted(sample, attribute) && ids.length > elements.length);
  const isCut = isShort && current.elements?.every((element) => memberOf(element, "id")) === true;
  const holdsIds =
    elements.every(({ members }) => !members) &&
    elements.some((element) => element.text.endsWith(".id") || typeof literalOf(element) === "string");
  if (current.text !== LOST_LIST && !holdsIds && !isCut) return;

  const previous = samples[0] && !holdsIds ? convertedAgain(context, piece, samples[0])?.get(attribute) : undefined;
  // The old block had no more either, so the others were attached outside Terraform.
  if (previous?.kind === "list" && previous.items.length === elements.length && !previous.items.some(isSpread)) return;
  const needs = stored.map(({ sample, ids }) => ({
    sample,
    term: numbered(ids.map((id) => nameValue(context, sample, id))),
  }));
  const fromState = flawIn(needs) ? undefined : unify(needs, keysOf(context, piece, attribute));
  const term = holdsIds ? numbered(elements.map((element) => text(element.text))) : (previous ?? fromState);
  if (term) piece.edit(setValue(piece, [attribute], term) ?? []);
  else
    remarks.addTodo({
      place: piece,
      near: attribute,
      problem: `The converter cut \`${attribute}\` short.`,
      hcl: showNeeds(environments, attribute, needs),
    });
}

/** The state also lists the children that are written inline. */
function storedIds({ instance, environment }: BlockInstance, own: Own): string[] {
  const inlined = new Set(
    environment.cases.filter(({ removed }) => removed).map((child) => child.instance.attributes.id),
  );
  return own.items(instance?.attributes ?? {}).flatMap(({ id }) => (inlined.has(id) ? [] : [textOf(id)]));
}

function numbered(ids: readonly Term[]): Term {
  return { kind: "list", items: ids.map((id, at) => object({ id, precedence: text(String(at + 1)) })) };
}
