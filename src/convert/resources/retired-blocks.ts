// The objects of a retired product now exist inside another resource, as firewall rules do in a ruleset. That resource
// is called the container here, and `holder` in a playbook. The retired blocks of one zone share one container.
//
//   resource "cloudflare_filter" "bots" { expression = "cf.client.bot" }
//   resource "cloudflare_firewall_rule" "bots" {
//     filter_id = cloudflare_filter.bots.id
//     action    = "block"
//   }
//   ->
//   resource "cloudflare_ruleset" "custom_rules" {
//     phase = "http_request_firewall_custom"
//     rules = [{ expression = "cf.client.bot", action = "block" }]
//   }
import { groupBy } from "../../base/group-by.js";
import type { Json } from "../../base/json.js";
import { argument, type Argument, type Body, isArgument, type NestedBlock, valueIn } from "../../block-model/body.js";
import { constantValue, expressionValue } from "../../block-model/value.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import type { Environments } from "../../fix-inputs/environments.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { withoutLayout } from "../../hcl/syntax.js";
import type { RetiredProduct } from "../../playbook-schema/fix-schema.js";
import { retiredProductAdvice } from "../../rules/retired-product.js";
import { type AttributeContext, bodyToAttributes } from "../block/body-to-attributes.js";
import type { OldBlock } from "../block/old-block.js";
import { rewriteContextFor } from "../block/rewrite-context.js";
import { newBlockText } from "../block/write-attributes.js";
import type { BlockToConvert } from "../children/find-parents.js";
import type { ConvertContext } from "../context.js";
import { addressOf } from "../conversions.js";
import type { UniqueBlockNames } from "./unique-block-names.js";

type Context = Pick<ConvertContext, "target" | "environments" | "conversions" | "remarks">;

interface RetiredBlock extends BlockToConvert {
  /** What the playbook says under `retired` for the block's type. */
  readonly retired: RetiredProduct;
}

/** Matches `cloudflare_filter.bots.id` or `cloudflare_filter.bots[KEY].id`, and captures the address and the key. */
const ID_REFERENCE = /^([\w-]+\.[\w-]+)(?:\[(.+)\])?\.id$/s;

/**
 * Replaces a module's retired blocks with containers, and adds a todo for each that still needs the user's decision.
 * Returns both kinds of block, because the caller must not convert them.
 */
export function replaceRetiredBlocks(
  context: Context,
  blocks: readonly BlockToConvert[],
  blockNames: UniqueBlockNames,
): Set<EditableBlock> {
  const { target, environments, conversions, remarks } = context;
  const retiredBlocks: RetiredBlock[] = [];
  for (const { block, old } of blocks) {
    const { retired } = target.playbook.forType(old.type);
    if (retired) retiredBlocks.push({ block, old, retired });
  }
  const blocksByAction = groupBy(retiredBlocks, (retiredBlock) => chooseAction(environments, retiredBlock));
  const toReplace = blocksByAction.get("replace") ?? [];
  const undecided = blocksByAction.get("ask") ?? [];
  for (const { block, old, retired } of undecided) {
    const problem = `Provider ${target.version} cannot manage a ${old.type}. ${retiredProductAdvice(retired)} Then run \`tfmend fix\` again.`;
    remarks.addTodo({ place: block, problem });
  }

  // A filter has no container of its own. Its expression goes into the rule that refers to it.
  const withContainer = toReplace.filter(({ retired }) => retired.holder);
  const retiredByAddress = new Map(retiredBlocks.map(({ old }) => [old.address, old]));
  const containerAddresses = new Map<EditableBlock, string>();
  for (const group of groupBy(withContainer, (retiredBlock) => containerKeyOf(target, retiredBlock)).values()) {
    const address = findContainer(target, group[0]) ?? addContainer(context, group, retiredByAddress, blockNames);
    for (const { block } of group) containerAddresses.set(block, address);
  }

  for (const { block, old, retired } of toReplace) {
    if (!retired.holder)
      remarks.addNote({ block, note: `The block is left out. A ${retired.into} holds its content now.` });
    const containerAddress = containerAddresses.get(block);
    conversions.deleteBlock(block, old, containerAddress === undefined ? [] : [containerAddress]);
  }
  return new Set([...toReplace, ...undecided].map(({ block }) => block));
}

/** Says whether to replace a block with a container, to ask the user first, or to convert it like any other block. */
function chooseAction(environments: Environments, { block, retired }: RetiredBlock): "replace" | "ask" | "convert" {
  const decisions = environments.casesOf(block).map(({ decision }) => decision);
  const areAllForgotten = decisions.every((decision) => decision?.action === "forget");
  if (areAllForgotten && decisions.some((decision) => decision?.into)) return "replace";

  const { unmanageableWithout } = retired;
  const isStillManageable = unmanageableWithout === undefined || block.argument(unmanageableWithout) !== undefined;
  if (isStillManageable) return "convert";
  // If no state has the block's instances, there is nothing to decide yet. `tfmend plan` asks once a state has them.
  if (decisions.length === 0) return "replace";
  return decisions.includes(undefined) ? "ask" : "convert";
}

/** Returns the block's `zone_id` or `account_id`. */
function scopePartsOf(target: TargetProvider, old: OldBlock): Body {
  return old.bodyWith({}).filter(({ name }) => name in target.playbook.pack.scopes);
}

/**
 * Returns the block's `for_each` or `count` line if its zone differs by instance. Each then needs its own container.
 */
function perZoneRepetitionLines(target: TargetProvider, old: OldBlock): string[] {
  const scopeArguments = scopePartsOf(target, old).filter(isArgument);
  const differsByInstance = scopeArguments.some(({ value }) => /\b(?:each|count)\./.test(value.hcl));
  return differsByInstance ? old.metaArgumentLines(["for_each", "count"]) : [];
}

/** Two blocks share a container if it has the same name, and they write their zone or account in the same way. */
function containerKeyOf(target: TargetProvider, { old, retired }: RetiredBlock): string {
  const scopeArguments = scopePartsOf(target, old).filter(isArgument);
  const scope = [...perZoneRepetitionLines(target, old), ...scopeArguments.map(({ value }) => value.hcl)];
  return `${retired.holder?.name} ${withoutLayout(scope.join())}`;
}

/** Returns the address of a container that the module declares already: a ruleset with the same phase and zone. */
function findContainer(target: TargetProvider, { old, retired }: RetiredBlock): string | undefined {
  const wanted = [...toArguments(retired.holder?.key ?? {}), ...scopePartsOf(target, old).filter(isArgument)];
  const isContainer = (block: EditableBlock): boolean =>
    block.label(0) === retired.into && wanted.every(({ name, value }) => block.argument(name) === value.hcl);
  const container = old.module.blocks("resource").find(isContainer);
  return container && addressOf(container);
}

function toArguments(constants: Readonly<Record<string, Json>>): Argument[] {
  return Object.entries(constants).map(([name, value]) => argument(name, constantValue(value)));
}

/** Declares a container with the items of all blocks in `group`, and returns its address. */
function addContainer(
  context: Context,
  group: readonly [RetiredBlock, ...RetiredBlock[]],
  retiredByAddress: ReadonlyMap<string, OldBlock>,
  blockNames: UniqueBlockNames,
): string {
  const { target, remarks } = context;
  const [{ block, old, retired }] = group;
  const { name: preferredName = "", key = {}, with: otherArguments = {}, list: listName = "" } = retired.holder ?? {};
  const items = group.flatMap((retiredBlock) => toContainerItems(context, retiredBlock, retiredByAddress));
  const listParts = items.length > 0 ? items : [argument(listName, constantValue([]))];
  const body = [...scopePartsOf(target, old), ...toArguments({ ...otherArguments, ...key }), ...listParts];

  const schema = target.schemaOf(retired.into);
  const attributeContext: AttributeContext = { schema, unusedName: old.unusedName, reportUnsupported: () => undefined };
  const attributes = bodyToAttributes(body, { shapes: schema?.attributes, prefix: "" }, attributeContext);

  const name = blockNames.claim(retired.into, preferredName);
  const perZoneLines = perZoneRepetitionLines(target, old);
  const repetitionLines = perZoneLines.length > 0 ? perZoneLines : countLinesFor(group);
  const metaArgumentLines = [...repetitionLines, ...old.metaArgumentLines(["provider"])];
  old.module.add(newBlockText(`resource "${retired.into}" "${name}"`, metaArgumentLines, attributes), block, "main");

  const note = `${retired.into}.${name} takes this block's place. \`tfmend plan\` imports it, and after \`tfmend verify\`, \`tfmend fix\` writes out what else the live one holds.`;
  for (const retiredBlock of group) remarks.addNote({ block: retiredBlock.block, note });
  return `${retired.into}.${name}`;
}

/**
 * If every block has `for_each` or `count`, there may be no instance at all. There must then be no empty container.
 *
 *   for_each = var.rules   ->   count = min(1, length(var.rules))
 */
function countLinesFor(group: readonly RetiredBlock[]): string[] {
  const instanceCounts = group.map(({ old }) => {
    const forEach = old.metaArgument("for_each");
    return forEach === undefined ? old.metaArgument("count") : `length(${forEach})`;
  });
  if (instanceCounts.includes(undefined)) return [];
  const total = instanceCounts.length === 1 ? instanceCounts.join() : `sum([${instanceCounts.join(", ")}])`;
  return [`count = min(1, ${total})`];
}

/** Rewrites a retired block as items of the container's list, with the logic that the playbook names under `item`. */
function toContainerItems(
  { target, environments, remarks }: Context,
  { block, old, retired }: RetiredBlock,
  retiredByAddress: ReadonlyMap<string, OldBlock>,
): NestedBlock[] {
  const { list: listName = "", item: logicName = "" } = retired.holder ?? {};
  const hasContainerPerInstance = perZoneRepetitionLines(target, old).length > 0;
  const loop = hasContainerPerInstance ? undefined : old.instanceLoop("rule");
  // The items of a loop cannot be put into the live order later. So if there are several live instances, no items are
  // written now, and a later `fix` writes them from the live object.
  const instanceKeys = new Set(environments.casesOf(block).map(({ instance }) => instance.address.key));
  if (loop && instanceKeys.size > 1) return [];

  const body = old.bodyWith(loop?.substitutions ?? {});
  const rewrite = target.playbook.pack.logic.rewrite[logicName];
  const rewriteContext = rewriteContextFor(remarks, block, old, { successor: retired.into });
  const rewritten = rewrite?.([...body, ...argumentsOfLinkedBlocks(body, retiredByAddress)], rewriteContext) ?? [];

  // The comment above the block moves to its items.
  block.deletesCommentAbove = rewritten.length > 0;
  const comments = { above: block.commentAbove };
  const repetitions = loop && [loop.repetition];
  return rewritten.map((item): NestedBlock => ({
    name: listName,
    body: item.body,
    comments,
    repetitions,
    keepsEmpty: true,
  }));
}

/**
 * Returns the arguments of each retired block whose ID the body refers to, so that the pack's logic can read them.
 *
 *   filter_id = cloudflare_filter.bots.id
 *   ->
 *   filter.expression = "cf.client.bot"
 */
function argumentsOfLinkedBlocks(body: Body, retiredByAddress: ReadonlyMap<string, OldBlock>): Argument[] {
  const linkedArguments: Argument[] = [];
  for (const { name } of body) {
    const [, address = "", key] = ID_REFERENCE.exec(valueIn(body, name)?.hcl ?? "") ?? [];
    const linkedBlock = retiredByAddress.get(address);
    if (!linkedBlock) continue;
    for (const part of linkedBlock.body.filter(isArgument)) {
      const hcl = linkedBlock.forInstance(part.value.hcl, key);
      if (hcl === undefined) continue;
      const value = hcl === part.value.hcl ? part.value : expressionValue(hcl, part.value.mayBeNull);
      linkedArguments.push(argument(`${name.replace(/_id$/, "")}.${part.name}`, value));
    }
  }
  return linkedArguments;
}
