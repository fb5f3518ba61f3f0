import { groupBy } from "../../base/group-by.js";
import { remember } from "../../base/remember.js";
import type { NestedBlock } from "../../block-model/body.js";
import { Dependencies } from "../../editable/dependencies.js";
import type { EditableModule } from "../../editable/editable-configuration.js";
import type { EditableBlock } from "../../editable/editable-file.js";
import type { Remarks } from "../../editable/remarks.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { memberOf } from "../../hcl/syntax.js";
import type { ChildLogic } from "../../pack/inline-logic.js";
import type { OldBlock } from "../block/old-block.js";
import { rewriteContextFor, rewriteContextWithoutEffects } from "../block/rewrite-context.js";
import type { ConvertContext } from "../context.js";
import { settingsLostWith } from "../lifecycle/lifecycle.js";
import { addressOf, childItems, sourcesOf } from "./child-items.js";
import { childLogicOf, logicOf } from "./child-logic.js";
import { type BlockToConvert, findParents, type Route } from "./find-parents.js";
import { linksOf } from "./links.js";
import { ModuleInputs } from "./module-inputs.js";

type Context = Pick<ConvertContext, "configuration" | "target" | "environments" | "conversions" | "remarks">;

/** What the blocks of other resources add to a parent's. */
export interface Gains {
  readonly items: NestedBlock[];
  /** What those blocks waited for. */
  readonly dependencies: string[];
}

/** Deletes each child's block whose parents are converted along with it, and gives what each parent gains. */
export function adoptChildren(
  context: Context,
  blocks: readonly BlockToConvert[],
  parents: readonly BlockToConvert[],
): Map<EditableBlock, Gains> {
  const { target, conversions, remarks } = context;
  const gains = new Map<EditableBlock, Gains>();
  const gainsOf = (block: EditableBlock): Gains => gains.get(block) ?? { items: [], dependencies: [] };
  const inputs = new ModuleInputs(context, (block, items) =>
    gains.set(block, { ...gainsOf(block), items: [...gainsOf(block).items, ...items] }),
  );
  const byModule = groupBy(parents, ({ old }) => old.module);
  const candidates = remember(
    (module: EditableModule) => new Map(byModule.get(module)?.map((one) => [one.old.address, one])),
  );
  const dependencies = new Dependencies();

  for (const child of blocks) {
    const logic = childLogicOf(target, child.block);
    const routes = logic ? findParents(context, child, logic, candidates) : [];
    if (!logic || routes.length === 0 || !routes.every((route) => canAdopt(child.old, route, logic, dependencies)))
      continue;

    const told = rewriteContextFor(remarks, child.block, child.old);
    const hosts = routes.map(({ blocks: [host] }) => addressOf(host.old));
    const awaited = (memberOf(child.old.syntax, "depends_on")?.value.elements ?? []).map(({ text }) => text);
    for (const route of routes) {
      const [host, inner] = route.blocks;
      inputs.give(route, withComments(childItems(child.old, route, logic, told) ?? [], child), logic);
      const others = awaited.filter((hcl) => !dependencies.leadsTo(child.old.module, hcl, hosts));
      if (!inner) gainsOf(host.block).dependencies.push(...others);
    }
    leaveLostSettings(remarks, child, logic);
    conversions.deleteBlock(child.block, child.old, hosts);
    child.block.takesComment = true;
  }
  inputs.write();
  return gains;
}

/** The items of a child whose parent the states have shown. Undefined where its block does not tell the instances apart. */
export function itemsForParent(
  target: TargetProvider,
  child: OldBlock,
  parent: BlockToConvert,
): NestedBlock[] | undefined {
  const logic = logicOf(target, child.type);
  const links = logic ? linksOf(child, logic.link) : [];
  const link = links.find(({ address }) => address.endsWith(`.${parent.old.name}`));
  const route: Route = { blocks: [parent], links: [link] };
  const isAmbiguous = !link && (child.loop("item") ?? parent.old.loop("item")) !== undefined;
  if (!logic || isAmbiguous || !canAdopt(child, route, logic, new Dependencies())) return undefined;
  return childItems(child, route, logic, rewriteContextWithoutEffects(child));
}

/** Not where the child reads something of the parent's that only exists once the parent does. */
function canAdopt(old: OldBlock, route: Route, logic: ChildLogic, dependencies: Dependencies): boolean {
  const items = childItems(old, route, logic, rewriteContextWithoutEffects(old));
  const host = addressOf(route.blocks[0].old);
  return items !== undefined && !sourcesOf(items).some((hcl) => dependencies.leadsTo(old.module, hcl, [host]));
}

/** The comment above the block goes above its first item, with the settings that an item cannot have. */
function withComments([first, ...others]: readonly NestedBlock[], { block, old }: BlockToConvert): NestedBlock[] {
  if (!first) return [];
  const lost = settingsLostWith(old, false).flatMap((hcl) => hcl.split("\n").map((line) => `#   ${line.trim()}`));
  const former = lost.length > 0 ? [`# Until the provider's upgrade, ${old.address} had:`, ...lost] : [];
  const above = [...block.commentAbove, ...former, ...(first.comments?.above ?? [])];
  return [{ ...first, comments: { ...first.comments, above } }, ...others];
}

function leaveLostSettings(remarks: Remarks, { block, old }: BlockToConvert, { noun }: ChildLogic): void {
  const lost = settingsLostWith(old, false);
  if (lost.length === 0) return;
  const problem = `This ${noun} is now an item of its parent, and an item cannot have the settings below. They no longer apply. If you need them, give them to the parent, where they cover its other items too.`;
  remarks.addTodo({ place: block, near: "lifecycle", problem, hcl: lost.join("\n") });
}
