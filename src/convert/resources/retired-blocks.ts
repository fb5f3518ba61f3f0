// Converts the blocks of a retired product, whose objects now exist inside another resource, as firewall rules do in a
// ruleset. That other resource is called the container here. A playbook describes the container under `retired.holder`,
// and names its type in `retired.into`. The retired blocks of one product and zone share one container.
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
 * Replaces a module's retired blocks with containers. A retired block that first needs the user's decision gets a todo.
 * Returns both the replaced and the undecided blocks, because the caller must not convert them.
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

  // A filter's playbook has no `holder`, because the filter's expression goes into the rule that refers to the filter.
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
    conversions.deleteAndRecord(block, old, containerAddress === undefined ? [] : [containerAddress]);
  }
  return new Set([...toReplace, ...undecided].map(({ block }) => block));
}

/** Says whether to replace a block with a container, to ask the user first, or to convert it like any other block. */
function chooseAction(environments: Environments, { block, retired }: RetiredBlock): "replace" | "ask" | "convert" {
  // There is one element for each instance in the states. It is undefined if tfmend.yaml has no decision for the
  // instance.
  const decisions = environments.casesOf(block).map(({ decision }) => decision);
  const areAllForgotten = decisions.every((decision) => decision?.action === "forget");
  // `{ action: forget, into: ... }` is the decision that another resource takes the object over.
  if (areAllForgotten && decisions.some((decision) => decision?.into)) return "replace";

  // `unmanageableWithout` is set only if the target provider cannot manage the type. It names an argument that a block
  // has only after a conversion by hand, and such a block is converted like any other.
  const { unmanageableWithout } = retired;
  const isStillManageable = unmanageableWithout === undefined || block.argument(unmanageableWithout) !== undefined;
  if (isStillManageable) return "convert";
  // If no state has the block's instances, there is nothing to decide yet. `tfmend plan` asks once a state has them.
  if (decisions.length === 0) return "replace";
  return decisions.includes(undefined) ? "ask" : "convert";
}

/** Returns the block's scope, which is its `zone_id` or `account_id` argument. */
function scopePartsOf(target: TargetProvider, old: OldBlock): Body {
  // Unlike `old.body`, `bodyWith` returns arguments that are meant for another block. Nothing needs substituting here.
  return old.bodyWith({}).filter(({ name }) => name in target.playbook.pack.scopes);
}

/**
 * Returns the block's `for_each` or `count` line if the zone differs by instance, as with `zone_id = each.value`. Each
 * instance then needs its own container. Returns no line otherwise.
 */
function perZoneRepetitionLines(target: TargetProvider, old: OldBlock): string[] {
  const scopeArguments = scopePartsOf(target, old).filter(isArgument);
  const differsByInstance = scopeArguments.some(({ value }) => /\b(?:each|count)\./.test(value.hcl));
  return differsByInstance ? old.metaArgumentLines(["for_each", "count"]) : [];
}

/**
 * Returns a key that is equal for blocks that share a container: their playbooks have the same container name, and the
 * blocks write their zone or account in the same way.
 */
function containerKeyOf(target: TargetProvider, { old, retired }: RetiredBlock): string {
  const scopeArguments = scopePartsOf(target, old).filter(isArgument);
  const scope = [...perZoneRepetitionLines(target, old), ...scopeArguments.map(({ value }) => value.hcl)];
  return `${retired.holder?.name} ${withoutLayout(scope.join())}`;
}

/**
 * Returns the address of a container that the module declares already, such as a ruleset with the same phase and zone.
 * `holder.key` has the arguments that identify the container, such as `{ kind: zone, phase: http_ratelimit }`.
 */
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
 * Returns the container's `count` line, if it needs one. If every retired block has `for_each` or `count`, they may
 * have no instance at all, and the container must then not exist.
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

/**
 * Rewrites a retired block as items of the container's list, such as `rules`. The work is done by the TypeScript
 * function that the playbook names under `holder.item`, such as `firewall-rule`. Without such a function, there are no
 * items.
 */
function toContainerItems(
  { target, environments, remarks }: Context,
  { block, old, retired }: RetiredBlock,
  retiredByAddress: ReadonlyMap<string, OldBlock>,
): NestedBlock[] {
  const { list: listName = "", item: logicName = "" } = retired.holder ?? {};
  const hasContainerPerInstance = perZoneRepetitionLines(target, old).length > 0;
  const loop = hasContainerPerInstance ? undefined : old.instanceLoop("rule");
  // A later `fix` puts the items into the order that they have in the live object, which it cannot do inside a `for`
  // expression. So if the states have several instances, no items are written now, and the later `fix` writes them from
  // the live object.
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
  // With `keepsEmpty`, a loop without any element results in `[]` and not in null.
  return rewritten.map((item): NestedBlock => ({
    name: listName,
    body: item.body,
    comments,
    repetitions,
    keepsEmpty: true,
  }));
}

/**
 * Returns the arguments of each retired block whose ID the body refers to, so that the `holder.item` function can read
 * them. Each name gets the referring argument's name, without `_id`, as a prefix.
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
      // The value differs between the linked block's instances, and the reference has no key that selects one.
      if (hcl === undefined) continue;
      const value = hcl === part.value.hcl ? part.value : expressionValue(hcl, part.value.mayBeNull);
      linkedArguments.push(argument(`${name.replace(/_id$/, "")}.${part.name}`, value));
    }
  }
  return linkedArguments;
}
