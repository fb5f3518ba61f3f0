import { textOf } from "../../base/json.js";
import { UserError } from "../../base/user-error.js";
import { setValue } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-file.js";
import { LOST_LIST } from "../../editable/read-files.js";
import { Remarks } from "../../editable/remarks.js";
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
  const blockInstances = environments.instancesByBlock();
  for (const { parentTypes, own } of Object.values(target.playbook.pack.logic.inline)) {
    for (const module of configuration.modules) {
      const parents = module.blocks("resource").filter((block) => parentTypes.includes(block.label(0)));
      for (const block of parents) if (own) restore(context, block, own, blockInstances.get(block) ?? []);
    }
  }
  const stuck = configuration.modules
    .flatMap((module) => module.blocks())
    .find((block) => block.text.includes(LOST_LIST));
  if (!stuck) return remarks;
  throw new UserError(
    "list-lost",
    `The converter broke a list in the block at ${stuck.file.name}:${stuck.line}, and the state does not tell what it held.`,
    {
      help: "Name the configuration from before the conversion with --from, or write the list by hand.",
    },
  );
}

function restore(context: Context, block: EditableBlock, own: Own, all: readonly BlockInstance[]): void {
  const { target, environments, conversions, remarks } = context;
  const { attribute } = own;
  const current = memberOf(block.syntax, attribute)?.value;
  const blockInstances = all.filter(({ instance }) => target.isFromOldProvider(instance));
  if (!current || conversions.behind(block)?.isWhole) return;
  const stored = blockInstances.map((blockInstance) => ({ blockInstance, ids: storedIds(blockInstance, own) }));
  const { elements = [] } = current;
  const isShort = stored.some(
    ({ blockInstance, ids }) => !isAccepted(blockInstance, attribute) && ids.length > elements.length,
  );
  const isCut = isShort && current.elements?.every((element) => memberOf(element, "id")) === true;
  const holdsIds =
    elements.every(({ members }) => !members) &&
    elements.some((element) => element.text.endsWith(".id") || typeof literalOf(element) === "string");
  if (current.text !== LOST_LIST && !holdsIds && !isCut) return;

  const previous =
    blockInstances[0] && !holdsIds ? convertedAgain(context, block, blockInstances[0])?.get(attribute) : undefined;
  // The old block had no more either, so the others were attached outside Terraform.
  if (previous?.kind === "list" && previous.items.length === elements.length && !previous.items.some(isSpread)) return;
  const needs = stored.map(({ blockInstance, ids }) => ({
    blockInstance,
    term: numbered(ids.map((id) => nameValue(context, blockInstance, id))),
  }));
  const fromState = flawIn(needs) ? undefined : unify(needs, keysOf(context, block, attribute));
  const term = holdsIds ? numbered(elements.map((element) => text(element.text))) : (previous ?? fromState);
  if (term) block.edit(setValue(block, [attribute], term) ?? []);
  else
    remarks.addTodo({
      place: block,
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
