// v4 lists an application's reusable policies by ID, and v5 as objects. tf-migrate may skip such a list, drop some of
// its elements, or break it at an index such as `policy["a"].id`. This pass of `tfmend fix` restores the list: from its
// own elements, from the block's v4 text, or else from the IDs in the state.
//
//   policies = [cloudflare_zero_trust_access_policy.admins.id]
//   ->
//   policies = [{ id = cloudflare_zero_trust_access_policy.admins.id, precedence = 1 }]
//
// A term is HCL that is about to be written.
import { textOf } from "../../base/json.js";
import { UserError } from "../../base/user-error.js";
import { setValue } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import type { EditableConfiguration } from "../../editable/editable-configuration.js";
import { BROKEN_LIST_PLACEHOLDER } from "../../editable/read-files.js";
import { Remarks } from "../../editable/remarks.js";
import { isSpread, objectTerm, type Term, textTerm } from "../../editable/term.js";
import { type BlockInstance, isAccepted } from "../../fix-inputs/block-instance.js";
import { type Expression, literalOf, memberOf } from "../../hcl/syntax.js";
import type { InlineLogic } from "../../pack/inline-logic.js";
import type { KeepLiveContext } from "../context.js";
import { showTerms, tableKeysOf, termForAll, whyNotWritable } from "../values/term-for-all.js";
import { termForLiveValue } from "../values/term-for-live-value.js";
import { convertOldBlock } from "./reconvert.js";

type Context = Pick<
  KeepLiveContext,
  "configuration" | "target" | "environments" | "conversions" | "findOldBlock" | "remarks"
>;

/** Names the attribute with the list, such as `policies`, and reads its items from a state entry. */
type IdList = NonNullable<InlineLogic["listedByParent"]>;

export function restoreLists(inputs: Omit<Context, "remarks">): Remarks {
  const context = { ...inputs, remarks: new Remarks() };
  const { configuration, target, environments } = context;
  const instancesByBlock = environments.instancesByBlock();
  for (const { parentTypes, listedByParent: idList } of Object.values(target.playbook.pack.logic.inline)) {
    if (!idList) continue;
    const resources = configuration.modules.flatMap((module) => module.blocks("resource"));
    for (const block of resources.filter((resource) => parentTypes.includes(resource.label(0))))
      restoreList(context, block, idList, instancesByBlock.get(block) ?? []);
  }
  refuseUnrestoredList(configuration);
  return context.remarks;
}

/** A broken list was replaced with a placeholder when its file was read. That placeholder must never be written. */
function refuseUnrestoredList(configuration: EditableConfiguration): void {
  const blocks = configuration.modules.flatMap((module) => module.blocks());
  const broken = blocks.find((block) => block.text.includes(BROKEN_LIST_PLACEHOLDER));
  if (!broken) return;
  throw new UserError(
    "list-lost",
    `The converter broke a list in the block at ${broken.file.name}:${broken.line}, and the state does not tell what it held.`,
    { help: "Name the configuration from before the conversion with --from, or write the list by hand." },
  );
}

function restoreList(
  context: Context,
  block: EditableBlock,
  idList: IdList,
  blockInstances: readonly BlockInstance[],
): void {
  const { target, environments, conversions, remarks } = context;
  const { attribute } = idList;
  const current = memberOf(block.syntax, attribute)?.value;
  // If this run has converted the block from v4, tf-migrate has not touched its list.
  if (!current || conversions.forNewBlock(block)?.isFullConversion) return;
  const { elements = [] } = current;
  const write = (term: Term): void => {
    block.edit(setValue(block, [attribute], term) ?? []);
  };

  if (areBareIds(elements)) {
    write(asNumberedObjects(elements.map((element) => textTerm(element.text))));
    return;
  }

  const oldInstances = blockInstances.filter(({ instance }) => target.isFromOldProvider(instance));
  const idsByInstance = oldInstances.map((blockInstance) => ({ blockInstance, ids: storedIds(blockInstance, idList) }));
  const stateHasMore = idsByInstance.some(
    ({ blockInstance, ids }) => !isAccepted(blockInstance, attribute) && ids.length > elements.length,
  );
  // Only a list whose elements all have an `id` can be compared with the IDs in the state.
  const lacksElements = stateHasMore && current.elements?.every((element) => memberOf(element, "id")) === true;
  if (current.text !== BROKEN_LIST_PLACEHOLDER && !lacksElements) return;

  const fromOldBlock = oldInstances[0] && convertOldBlock(context, block, oldInstances[0])?.get(attribute);
  if (fromOldBlock) {
    // If the old block had no more elements either, the others were attached outside Terraform.
    const isAsLong =
      fromOldBlock.kind === "list" &&
      fromOldBlock.items.length === elements.length &&
      !fromOldBlock.items.some(isSpread);
    if (!isAsLong) write(fromOldBlock);
    return;
  }

  const terms = idsByInstance.map(({ blockInstance, ids }) => ({
    blockInstance,
    term: asNumberedObjects(ids.map((id) => termForLiveValue(context, blockInstance, id))),
  }));
  const fromState = whyNotWritable(terms) ? undefined : termForAll(terms, tableKeysOf(context, block, attribute));
  if (fromState) {
    write(fromState);
    return;
  }
  const problem = `The converter cut \`${attribute}\` short.`;
  remarks.addTodo({ place: block, near: attribute, problem, hcl: showTerms(environments, attribute, terms) });
}

/** Whether a list is still in v4's form: it has no objects, and at least one element is a string or ends in `.id`. */
function areBareIds(elements: readonly Expression[]): boolean {
  const looksLikeId = (element: Expression): boolean =>
    element.text.endsWith(".id") || typeof literalOf(element) === "string";
  return elements.every(({ members }) => !members) && elements.some(looksLikeId);
}

/**
 * Returns the IDs in a state entry's list. It leaves out the application's own policies, which have no resource in v5
 * (`removed`), and which `inlineChildren` writes out in full.
 */
function storedIds({ instance, environment }: BlockInstance, idList: IdList): string[] {
  const casesOfRemovedTypes = environment.cases.filter(({ removed }) => removed);
  const childIds = new Set(casesOfRemovedTypes.map((instanceCase) => instanceCase.instance.attributes.id));
  const ids = idList.items(instance?.attributes ?? {}).map(({ id }) => id);
  return ids.filter((id) => !childIds.has(id)).map((id) => textOf(id));
}

/** Returns `[{ id = A, precedence = 1 }, { id = B, precedence = 2 }]` for the IDs A and B. */
function asNumberedObjects(ids: readonly Term[]): Term {
  return { kind: "list", items: ids.map((id, index) => objectTerm({ id, precedence: textTerm(String(index + 1)) })) };
}
