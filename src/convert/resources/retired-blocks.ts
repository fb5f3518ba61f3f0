// The objects of a retired product live on inside another resource, as firewall rules do in a ruleset.
import { groupBy } from "../../base/group-by.js";
import { argument, type Body, isArgument, type NestedBlock, valueIn } from "../../block-model/body.js";
import { computed, constant } from "../../block-model/value.js";
import type { EditableBlock } from "../../editable/editable-file.js";
import type { Environments } from "../../fix-inputs/environments.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { squeezed } from "../../hcl/syntax.js";
import type { Retired } from "../../playbook-schema/fix-schema.js";
import { retiredChoices } from "../../rules/retired-product.js";
import type { OldBlock } from "../block/old-block.js";
import { blockText } from "../block/place-parts.js";
import { rewriteContextFor } from "../block/rewrite-context.js";
import { shapeBody } from "../block/shape-body.js";
import type { BlockToConvert } from "../children/find-parents.js";
import type { ConvertContext } from "../context.js";
import { addressOf } from "../conversions.js";
import type { FreeNames } from "./free-names.js";

type Context = Pick<ConvertContext, "target" | "environments" | "conversions" | "remarks">;

interface Retiree extends BlockToConvert {
  readonly retired: Retired;
}

/** Puts one resource in place of the retired blocks of each zone. Gives the blocks that are not to be converted. */
export function replaceRetired(
  context: Context,
  blocks: readonly BlockToConvert[],
  names: FreeNames,
): Set<EditableBlock> {
  const { target, environments, conversions, remarks } = context;
  const retirees = blocks.flatMap(({ block, old }) => {
    const { retired } = target.playbook.forType(old.type);
    return retired ? [{ block, old, retired }] : [];
  });
  const byFate = groupBy(retirees, (retiree) => fateOf(environments, retiree));
  const [leaving = [], undecided = []] = [byFate.get("replaced"), byFate.get("undecided")];
  for (const { block, old, retired } of undecided) {
    const problem = `Provider ${target.version} cannot manage a ${old.type}. ${retiredChoices(retired)} Then run \`tfmend fix\` again.`;
    remarks.addTodo({ place: block, problem });
  }

  const byAddress = new Map(retirees.map(({ old }) => [old.address, old]));
  const holders = leaving.filter(({ retired }) => retired.holder);
  const heirs = new Map<EditableBlock, string>();
  for (const group of groupBy(holders, (one) => `${one.retired.holder?.name} ${scopeOf(target, one.old)}`).values()) {
    const address = existingHolder(target, group[0]) ?? addHolder(context, group, byAddress, names);
    for (const { block } of group) heirs.set(block, address);
  }
  for (const { block, old, retired } of leaving) {
    if (!retired.holder)
      remarks.addNote({ block, note: `The block is left out. A ${retired.into} holds its content now.` });
    conversions.deleteBlock(block, old, [heirs.get(block) ?? []].flat());
  }
  return new Set([...leaving, ...undecided].map(({ block }) => block));
}

/** Where no state has its objects, there is nothing to decide yet, and `plan` asks once one does. */
function fateOf(environments: Environments, { block, retired }: Retiree): "replaced" | "undecided" | "as any other" {
  const decisions = environments.casesOf(block).map(({ decision }) => decision);
  if (decisions.some((decision) => decision?.into) && decisions.every((decision) => decision?.action === "forget"))
    return "replaced";
  if (retired.unmanageableWithout === undefined || block.argument(retired.unmanageableWithout) !== undefined)
    return "as any other";
  if (decisions.length === 0) return "replaced";
  return decisions.includes(undefined) ? "undecided" : "as any other";
}

function scopeParts(target: TargetProvider, old: OldBlock): Body {
  return old.bodyWith({}).filter(({ name }) => name in target.playbook.pack.scopes);
}

/** The lines that repeat a block, where its instances lie in different zones. Each of those needs a holder. */
function repetitionOf(target: TargetProvider, old: OldBlock): string[] {
  const differs = scopeParts(target, old).some((part) => isArgument(part) && /\b(?:each|count)\./.test(part.value.hcl));
  return differs ? old.metaLines(["for_each", "count"]) : [];
}

function scopeOf(target: TargetProvider, old: OldBlock): string {
  const scope = scopeParts(target, old).filter(isArgument);
  return squeezed([...repetitionOf(target, old), ...scope.map(({ value }) => value.hcl)].join());
}

function existingHolder(target: TargetProvider, { old, retired }: Retiree): string | undefined {
  const wanted = [
    ...Object.entries(retired.holder?.key ?? {}).map(([name, value]) => argument(name, constant(value))),
    ...scopeParts(target, old).filter(isArgument),
  ];
  const isHolder = (block: EditableBlock): boolean =>
    block.label(0) === retired.into && wanted.every(({ name, value }) => block.argument(name) === value.hcl);
  const found = old.module.blocks("resource").find(isHolder);
  return found && addressOf(found);
}

function addHolder(
  context: Context,
  group: readonly [Retiree, ...Retiree[]],
  byAddress: ReadonlyMap<string, OldBlock>,
  names: FreeNames,
): string {
  const { target, remarks } = context;
  const [{ block, old, retired }] = group;
  const { name: stem = "", key = {}, with: others = {}, list = "" } = retired.holder ?? {};
  const constants = Object.entries({ ...others, ...key }).map(([name, value]) => argument(name, constant(value)));
  const items = group.flatMap((retiree) => itemsOf(context, retiree, byAddress));
  const body = [
    ...scopeParts(target, old),
    ...constants,
    ...(items.length > 0 ? items : [argument(list, constant([]))]),
  ];
  const schema = target.schemaOf(retired.into);
  const shaped = shapeBody(
    body,
    { shapes: schema?.attributes, prefix: "" },
    { schema, fresh: old.fresh, refuse: () => undefined },
  );

  const name = names.claim(retired.into, stem);
  const repetition = repetitionOf(target, old);
  const meta = [...(repetition.length > 0 ? repetition : switchOf(group)), ...old.metaLines(["provider"])];
  old.module.add(blockText(`resource "${retired.into}" "${name}"`, meta, shaped), block, "main");
  const note = `${retired.into}.${name} takes this block's place. \`tfmend plan\` imports it, and after \`tfmend verify\`, \`tfmend fix\` writes out what else the live one holds.`;
  for (const retiree of group) remarks.addNote({ block: retiree.block, note });
  return `${retired.into}.${name}`;
}

/** Blocks that may have no instance must not leave an empty holder behind. */
function switchOf(group: readonly Retiree[]): string[] {
  const sizes = group.map(({ old }) =>
    old.meta("for_each") === undefined ? old.meta("count") : `length(${old.meta("for_each") ?? ""})`,
  );
  if (sizes.includes(undefined)) return [];
  return [`count = min(1, ${sizes.length === 1 ? sizes.join() : `sum([${sizes.join(", ")}])`})`];
}

/** A loop cannot be put into the live order afterwards, so the items of several live instances are left to the live object. */
function itemsOf(
  context: Context,
  { block, old, retired }: Retiree,
  byAddress: ReadonlyMap<string, OldBlock>,
): NestedBlock[] {
  const { target, environments, remarks } = context;
  const { list = "", item = "" } = retired.holder ?? {};
  const loop = repetitionOf(target, old).length > 0 ? undefined : old.loop("rule");
  const keys = new Set(environments.casesOf(block).map(({ instance }) => instance.address.key));
  if (loop && keys.size > 1) return [];
  const own = old.bodyWith(loop?.names ?? {});
  const rewriteContext = rewriteContextFor(remarks, block, old, { successor: retired.into });
  const newResources =
    target.playbook.pack.logic.rewrite[item]?.([...own, ...linkedParts(own, byAddress)], rewriteContext) ?? [];
  block.takesComment = newResources.length > 0;
  const comments = { above: block.commentAbove };
  return newResources.map(({ body }) => ({
    name: list,
    body,
    comments,
    repetitions: loop && [loop.round],
    keepsEmpty: true,
  }));
}

/** Where `filter_id` names a retired block, that block's arguments, as `filter.expression` and the like. */
function linkedParts(body: Body, byAddress: ReadonlyMap<string, OldBlock>): Body {
  return body.flatMap(({ name }) => {
    const link = /^([\w-]+\.[\w-]+)(?:\[(.+)\])?\.id$/s.exec(valueIn(body, name)?.hcl ?? "");
    const linked = byAddress.get(link?.[1] ?? "");
    return (linked?.body ?? []).filter(isArgument).flatMap((part) => {
      const hcl = linked?.forInstance(part.value.hcl, link?.[2]);
      if (hcl === undefined) return [];
      const value = hcl === part.value.hcl ? part.value : computed(hcl, part.value.mayBeNull);
      return [argument(`${name.replace(/_id$/, "")}.${part.name}`, value)];
    });
  });
}
