// Finds the parents of a child. A child is an old resource that becomes an item of another resource in v5, as an Access
// policy does in its application, or a secret in its Worker script. `logic` has the provider-specific facts about each
// kind of child, such as the argument that names the parent. These sources are tried in order:
//
//   1. a reference in the child, such as `application_id = cloudflare_access_application.wiki.id`
//   2. a decision in tfmend.yaml, such as `{ action: forget, into: cloudflare_worker_script.api }`
//   3. the states
//   4. a block with the name that the child has, such as the script for `script_name = "api"`
import { findDecision } from "../../analysis/find-decision.js";
import { valueIn } from "../../block-model/body.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import type { EditableModule } from "../../editable/editable-module.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { memberOf } from "../../hcl/syntax.js";
import type { ChildLogic } from "../../pack/inline-logic.js";
import { parentFinder } from "../../playbook/inlined-children.js";
import type { OldBlock } from "../block/old-block.js";
import type { ConvertContext } from "../context.js";
import { type ParentReference, parentReferencesOf, parseParentReference } from "./parent-references.js";
import { compareIdentity, compareValues } from "./same-parent.js";

type Context = Pick<ConvertContext, "configuration" | "target" | "environments" | "conversions">;

/** A block that this run converts. */
export interface BlockToConvert {
  readonly block: EditableBlock;
  /** The same block, as it was before any edit. */
  readonly old: OldBlock;
}

/**
 * The way from a child to one of its parents. With `application_id = module.wiki.id`, the blocks are `module "wiki"`
 * and the application inside that module. If the parent is in the child's module, the parent is the only block.
 */
export interface PathToParent {
  /** The `module` blocks on the way down to the parent, followed by the parent. The first is in the child's module. */
  readonly blocks: readonly [BlockToConvert, ...BlockToConvert[]];
  /** The reference that leads to each of those blocks. A parent that was found without a reference has undefined. */
  readonly references: readonly (ParentReference | undefined)[];
}

/** Returns the resources of a module that can take a child in this run, by their old addresses. */
export type CandidateFinder = (module: EditableModule) => ReadonlyMap<string, BlockToConvert>;

/** Returns a path to every block that the child's instances can belong to, or no path if the parents are not known. */
export function findParents(
  context: Context,
  child: BlockToConvert,
  logic: ChildLogic,
  candidatesIn: CandidateFinder,
): PathToParent[] {
  const paths = referencedParents(context, child.old, logic, candidatesIn);
  if (paths) return paths;
  const parents = parentsWithoutReference(context, child, logic, candidatesIn(child.old.module));
  return parents.map((parent) => ({ blocks: [parent], references: [undefined] }));
}

/** Returns the HCL of each element of a block's `depends_on`. */
export function dependsOnOf(block: OldBlock): string[] {
  const elements = memberOf(block.syntax, "depends_on")?.value.elements ?? [];
  return elements.map(({ text }) => text);
}

/**
 * Returns the paths to the parents that the child refers to. Returns undefined if the child has no reference, or if one
 * of its references does not lead to a parent.
 */
function referencedParents(
  context: Context,
  child: OldBlock,
  logic: ChildLogic,
  candidatesIn: CandidateFinder,
): PathToParent[] | undefined {
  const paths = parentReferencesOf(child, logic.linkArgument).map((reference) =>
    followReference(context, child.module, reference, logic, candidatesIn),
  );
  if (paths.length === 0 || !paths.every((path) => path !== undefined)) return undefined;

  // A secret can take its `script_name` from a script in another account. That script is not its parent.
  const onlySharesName = ({ blocks }: PathToParent): boolean => {
    const parent = blocks[0].old;
    const isInSameModule = blocks.length === 1;
    return (
      isInSameModule && compareIdentity(logic, child, parent) === "different" && isFoundByName(logic, child, parent)
    );
  };
  return paths.some(onlySharesName) ? undefined : paths;
}

/** Follows a reference to a parent. A reference such as `module.app.id` is followed through the module's output. */
function followReference(
  context: Context,
  module: EditableModule,
  reference: ParentReference,
  logic: ChildLogic,
  candidatesIn: CandidateFinder,
): PathToParent | undefined {
  const { configuration, target, conversions } = context;
  const parent = candidatesIn(module).get(reference.address);
  if (parent)
    return isParentType(target, logic, parent.old.type) ? { blocks: [parent], references: [reference] } : undefined;
  if (!reference.address.startsWith("module.")) return undefined;

  const [call] = module.blocksWithHeader(reference.address);
  const callee = call && configuration.calleeOf(module, call.label(0));
  // Passing items into a module means editing both the module and its call. tfmend does not edit a remote module, and
  // `lockedBecause` is set for a file that tfmend must not write.
  if (!call || !callee || callee.folder.isRemote || call.file.lockedBecause) return undefined;
  const [output] = callee.blocksWithHeader(`output.${reference.attribute}`);
  const innerReference = parseParentReference(callee, output?.argument("value") ?? "");
  const innerPath = innerReference && followReference(context, callee, innerReference, logic, candidatesIn);
  if (!innerPath) return undefined;
  return {
    blocks: [{ block: call, old: conversions.readOldBlock(module, call) }, ...innerPath.blocks],
    references: [reference, ...innerPath.references],
  };
}

function isParentType(target: TargetProvider, { parentTypes }: ChildLogic, oldType: string): boolean {
  const successors = target.playbook.forType(oldType).successors ?? [];
  return parentTypes.includes(oldType) || successors.some(({ type }) => parentTypes.includes(type));
}

/** Tries sources 2 to 4 from the list at the top of this file, among the resources of the child's own module. */
function parentsWithoutReference(
  context: Context,
  child: BlockToConvert,
  logic: ChildLogic,
  candidates: ReadonlyMap<string, BlockToConvert>,
): BlockToConvert[] {
  const decidedParent = candidates.get(decidedParentAddress(context, child) ?? "");
  if (decidedParent) return [decidedParent];
  const possibleParents = [...candidates.values()].filter(
    ({ old }) => isFoundByName(logic, child.old, old) && compareIdentity(logic, child.old, old) !== "different",
  );
  return parentsInStates(context, child, logic, possibleParents) ?? likelyParents(child.old, logic, possibleParents);
}

/** Whether the child can identify this block without its ID, as a secret identifies a script by name and account. */
function isFoundByName(logic: ChildLogic, child: OldBlock, parent: OldBlock): boolean {
  return logic.argumentsToMatch(parent.type, parent.body, child.body) !== undefined;
}

/** Returns the `TYPE.NAME` that `into` names in a decision for the child, if there is such a decision. */
function decidedParentAddress(
  { configuration, environments }: Context,
  { block, old }: BlockToConvert,
): string | undefined {
  // Each of the block's instances in the states has a case, which is all that the analysis knows of the instance.
  const decisions = environments.casesOf(block).map(({ decision }) => decision);
  if (old.module === configuration.root) {
    // A block of the root module has a known address, so its decision is found even without a state.
    const address = { module: [], mode: "managed" as const, type: old.type, name: old.name };
    decisions.push(findDecision(environments.sharedDecisions, address));
  }
  for (const decision of decisions) {
    // `into` may start with a module's address. Only its last two names, the type and the name, are needed.
    if (decision?.action === "forget" && decision.into) return decision.into.split(".").slice(-2).join(".");
  }
  return undefined;
}

/**
 * Finds the parent's state entry for each of the child's state entries, and returns the blocks of those parents.
 * Returns no block if one of the parents is not among `possibleParents`, and undefined if the states cannot tell.
 */
function parentsInStates(
  { configuration, target, environments }: Context,
  child: BlockToConvert,
  logic: ChildLogic,
  possibleParents: readonly BlockToConvert[],
): BlockToConvert[] | undefined {
  const childCases = new Set(environments.casesOf(child.block));
  if (childCases.size === 0) return undefined;

  const parentEntries = environments.all.flatMap(({ cases }) => {
    const entries = cases.map(({ instance }) => instance);
    const parentOf = parentFinder(entries, target.playbook);
    return cases
      .filter((instanceCase) => childCases.has(instanceCase))
      .map(({ instance }) => parentOf(instance, logic));
  });
  const parentBlocks = new Set(parentEntries.map((entry) => entry && configuration.resourceAt(entry.address)));
  const parents = possibleParents.filter(({ block }) => parentBlocks.has(block));
  if (parents.length === parentBlocks.size) return parents;

  // A default parent, such as the default device profile, has no state entry until `tfmend plan` imports it.
  const mayBelongToDefaultParent = logic.defaultParent && parentEntries.every((entry) => !entry);
  return mayBelongToDefaultParent ? undefined : [];
}

/**
 * Returns the blocks that write both the name and the account as the child does. If there are none, this returns the
 * blocks that write the name as the child does, that have no name to compare, or that are in the child's `depends_on`.
 */
function likelyParents(
  child: OldBlock,
  logic: ChildLogic,
  possibleParents: readonly BlockToConvert[],
): BlockToConvert[] {
  const exactMatches = possibleParents.filter(({ old }) => compareIdentity(logic, child, old) === "same");
  if (exactMatches.length > 0) return exactMatches;

  const dependsOn = dependsOnOf(child);
  const nameInChild = valueIn(child.body, logic.linkArgument);
  return possibleParents.filter(({ old: parent }) => {
    // This is the parent's argument that the child's link argument must equal, such as `name` for `script_name`.
    const nameArgument = logic.argumentsToMatch(parent.type, parent.body, child.body)?.[logic.linkArgument];
    const nameInParent = valueIn(parent.body, nameArgument ?? "");
    if (!nameInChild || !nameInParent) return true;
    return compareValues(child.module, nameInChild, nameInParent) === true || dependsOn.includes(parent.address);
  });
}
