// Some resources of the old provider (v4) are items of another resource in the target provider (v5). Below, the secret
// is the child and the script is its parent. This file deletes the children's blocks, and collects the items for each
// parent. For each kind of child, `logic` has the provider-specific functions that find the parent and convert the
// child.
//
//   resource "cloudflare_worker_secret" "token" {
//     script_name = cloudflare_workers_script.api.name
//     name        = "TOKEN"
//     secret_text = var.token
//   }
//   ->
//   resource "cloudflare_workers_script" "api" {
//     bindings = [{ type = "secret_text", name = "TOKEN", text = var.token }]
//   }
import { groupBy } from "../../base/group-by.js";
import { memoize } from "../../base/memoize.js";
import type { NestedBlock } from "../../block-model/body.js";
import { DependencyGraph } from "../../editable/dependencies.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import type { EditableModule } from "../../editable/editable-module.js";
import type { Remarks } from "../../editable/remarks.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import type { ChildLogic } from "../../pack/inline-logic.js";
import type { OldBlock } from "../block/old-block.js";
import { rewriteContextFor, rewriteContextWithoutEffects } from "../block/rewrite-context.js";
import type { ConvertContext } from "../context.js";
import { settingsLostOnDelete } from "../lifecycle/lifecycle.js";
import { convertChildToItems, expressionsIn } from "./child-items.js";
import { childLogicForType, childLogicOf } from "./child-logic.js";
import {
  type BlockToConvert,
  type CandidateFinder,
  dependsOnOf,
  findParents,
  type PathToParent,
} from "./find-parents.js";
import { receiverAddress } from "./match-instances.js";
import { ModuleInputs } from "./module-inputs.js";
import { parentReferencesOf } from "./parent-references.js";

type Context = Pick<ConvertContext, "configuration" | "target" | "environments" | "conversions" | "remarks">;

/** What a parent's block must take over from its children. */
export interface ParentAdditions {
  /** The children as nested blocks, each with the name of the parent's list, such as `bindings`. */
  readonly items: NestedBlock[];
  /** The elements of the children's `depends_on`. */
  readonly dependencies: string[];
}

interface MoveContext extends Pick<Context, "conversions" | "remarks"> {
  readonly dependencyGraph: DependencyGraph;
  readonly moduleInputs: ModuleInputs;
  readonly additionsFor: (parent: EditableBlock) => ParentAdditions;
}

/**
 * Deletes each child in `blocks` whose parents are all in `possibleParents` and can take its items. Returns what to add
 * to each parent. A child that cannot move is left as it is.
 */
export function moveChildrenIntoParents(
  context: Context,
  blocks: readonly BlockToConvert[],
  possibleParents: readonly BlockToConvert[],
): Map<EditableBlock, ParentAdditions> {
  const additions = new Map<EditableBlock, ParentAdditions>();
  const additionsFor = (parent: EditableBlock): ParentAdditions => {
    const parentAdditions = additions.get(parent) ?? { items: [], dependencies: [] };
    additions.set(parent, parentAdditions);
    return parentAdditions;
  };
  const moduleInputs = new ModuleInputs(context, (parent, items) => additionsFor(parent).items.push(...items));
  const dependencyGraph = new DependencyGraph();
  const candidatesIn = createCandidateFinder(possibleParents);

  for (const child of blocks) {
    const logic = childLogicOf(context.target, child.block);
    if (!logic) continue;
    const paths = findParents(context, child, logic, candidatesIn);
    const canMove = paths.length > 0 && paths.every((path) => canMoveInto(child.old, path, logic, dependencyGraph));
    if (canMove) moveChild({ ...context, dependencyGraph, moduleInputs, additionsFor }, child, paths, logic);
  }
  moduleInputs.writeArguments();
  return additions;
}

/**
 * Returns the items of a child whose parent is known from the states, and edits nothing. Returns undefined if the items
 * cannot be written in the parent, for example if the child's block does not show which of its instances belongs to
 * which instance of the parent.
 */
export function itemsForParent(
  target: TargetProvider,
  child: OldBlock,
  parent: BlockToConvert,
): NestedBlock[] | undefined {
  const logic = childLogicForType(target, child.type);
  if (!logic) return undefined;
  // Only the parent's name is compared, because the reference may have the parent's old type.
  const reference = parentReferencesOf(child, logic.linkArgument).find(({ address }) =>
    address.endsWith(`.${parent.old.name}`),
  );
  const isAmbiguous = !reference && (child.instanceLoop("item") ?? parent.old.instanceLoop("item")) !== undefined;
  if (isAmbiguous) return undefined;

  const path: PathToParent = { blocks: [parent], references: [reference] };
  if (!canMoveInto(child, path, logic, new DependencyGraph())) return undefined;
  return convertChildToItems(child, path, logic, rewriteContextWithoutEffects(child));
}

function createCandidateFinder(possibleParents: readonly BlockToConvert[]): CandidateFinder {
  const byModule = groupBy(possibleParents, ({ old }) => old.module);
  return memoize(
    (module: EditableModule) => new Map(byModule.get(module)?.map((parent) => [parent.old.address, parent])),
  );
}

/**
 * Converts the child on trial. A child cannot move if that fails, or if its items would make the parent depend on
 * itself. An example is a policy that includes a group which reads the application's `aud`.
 */
function canMoveInto(
  child: OldBlock,
  path: PathToParent,
  logic: ChildLogic,
  dependencyGraph: DependencyGraph,
): boolean {
  const items = convertChildToItems(child, path, logic, rewriteContextWithoutEffects(child));
  if (!items) return false;
  const receiver = receiverAddress(path.blocks[0].old);
  return !expressionsIn(items).some((hcl) => dependencyGraph.refersToAny(child.module, hcl, [receiver]));
}

/** Hands the child's items to each of its parents, and deletes the child's block. */
function moveChild(
  context: MoveContext,
  child: BlockToConvert,
  paths: readonly PathToParent[],
  logic: ChildLogic,
): void {
  const { conversions, remarks, dependencyGraph, moduleInputs, additionsFor } = context;
  const rewriteContext = rewriteContextFor(remarks, child.block, child.old);
  // A receiver is the first block of a path: the parent, or the `module` block that leads to the parent.
  const receivers = paths.map((path) => receiverAddress(path.blocks[0].old));
  for (const path of paths) {
    const items = convertChildToItems(child.old, path, logic, rewriteContext) ?? [];
    moduleInputs.passToParent(path, withChildsComments(items, child), logic);

    // The parent takes over the child's `depends_on`, except for what would make it depend on itself.
    const dependsOn = dependsOnOf(child.old).filter(
      (hcl) => !dependencyGraph.refersToAny(child.old.module, hcl, receivers),
    );
    const isInSameModule = path.blocks.length === 1;
    if (isInSameModule) additionsFor(path.blocks[0].block).dependencies.push(...dependsOn);
  }
  addTodoForLostSettings(remarks, child, logic);
  conversions.deleteAndRecord(child.block, child.old, receivers);
  child.block.deletesCommentAbove = true;
}

/**
 * Puts two comments above the first item: the comment that was above the child's block, and a list of the `lifecycle`
 * settings and provisioners that are lost.
 */
function withChildsComments(items: readonly NestedBlock[], { block, old }: BlockToConvert): NestedBlock[] {
  const [firstItem, ...otherItems] = items;
  if (!firstItem) return [];
  const above = [...block.commentAbove, ...commentOnLostSettings(old), ...(firstItem.comments?.above ?? [])];
  return [{ ...firstItem, comments: { ...firstItem.comments, above } }, ...otherItems];
}

/** An item has no `lifecycle`, so none of the child's settings are copied. */
const IS_LIFECYCLE_COPIED = false;

function commentOnLostSettings(child: OldBlock): string[] {
  const lines = settingsLostOnDelete(child, IS_LIFECYCLE_COPIED).flatMap((hcl) => hcl.split("\n"));
  if (lines.length === 0) return [];
  return [`# Until the provider's upgrade, ${child.address} had:`, ...lines.map((line) => `#   ${line.trim()}`)];
}

function addTodoForLostSettings(remarks: Remarks, { block, old }: BlockToConvert, { noun }: ChildLogic): void {
  const lostSettings = settingsLostOnDelete(old, IS_LIFECYCLE_COPIED);
  if (lostSettings.length === 0) return;
  const problem = `This ${noun} is now an item of its parent, and an item cannot have the settings below. They no longer apply. If you need them, give them to the parent, where they cover its other items too.`;
  remarks.addTodo({ place: block, near: "lifecycle", problem, hcl: lostSettings.join("\n") });
}
