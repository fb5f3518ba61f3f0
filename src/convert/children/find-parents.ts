import { findDecision } from "../../analysis/find-decision.js";
import { valueIn } from "../../block-model/body.js";
import type { EditableModule } from "../../editable/editable-configuration.js";
import type { EditableBlock } from "../../editable/editable-file.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { memberOf } from "../../hcl/syntax.js";
import type { ChildLogic } from "../../pack/inline-logic.js";
import { parentFinder } from "../../playbook/inline.js";
import type { OldBlock } from "../block/old-block.js";
import type { ConvertContext } from "../context.js";
import { isSameObject, whetherEqual } from "./identity.js";
import { type Link, linkIn, linksOf } from "./links.js";

type Context = Pick<ConvertContext, "configuration" | "target" | "environments" | "conversions">;

/** A block that this run converts. */
export interface BlockToConvert {
  readonly block: EditableBlock;
  readonly old: OldBlock;
}

/** A parent, and how the child reaches it. */
export interface Route {
  /** The `module` blocks on the way down to the parent, and then the parent. */
  readonly blocks: readonly [BlockToConvert, ...BlockToConvert[]];
  /** For each of those, the reference that names its instance. There is none where the child gives a name. */
  readonly links: readonly (Link | undefined)[];
}

/** The resources that this run converts in a module, by their addresses. */
export type Candidates = (module: EditableModule) => ReadonlyMap<string, BlockToConvert>;

/** Every block that a child's instances can belong to. None where that cannot be shown. */
export function findParents(
  context: Context,
  child: BlockToConvert,
  logic: ChildLogic,
  candidates: Candidates,
): Route[] {
  const { module } = child.old;
  const linked = linksOf(child.old, logic.link).map((link) => routeOf(context, module, link, logic, candidates));
  const isOwn = ({ blocks: [first, second] }: Route): boolean =>
    second !== undefined || isSameObject(logic, child.old, first.old) !== false || !isFoundByName(logic, child, first);
  if (linked.length > 0 && linked.every((route) => route !== undefined) && linked.every(isOwn)) return linked;

  const decided = candidates(module).get(decidedParent(context, child) ?? "");
  const byName = [...candidates(module).values()].filter(
    (other) => isFoundByName(logic, child, other) && isSameObject(logic, child.old, other.old) !== false,
  );
  const parents = decided
    ? [decided]
    : (storedParents(context, child, logic, byName) ?? likelyParents(child, logic, byName));
  return parents.map((parent) => ({ blocks: [parent], links: [undefined] }));
}

function isFoundByName(logic: ChildLogic, child: BlockToConvert, { old }: BlockToConvert): boolean {
  return logic.sharedWith(old.type, old.body, child.old.body) !== undefined;
}

/** Follows a reference through the outputs of local modules. */
function routeOf(
  context: Context,
  module: EditableModule,
  link: Link,
  logic: ChildLogic,
  candidates: Candidates,
): Route | undefined {
  const { configuration, target, conversions } = context;
  const parent = candidates(module).get(link.address);
  if (parent) return isParentType(target, logic, parent.old.type) ? { blocks: [parent], links: [link] } : undefined;

  const [call] = link.address.startsWith("module.") ? module.named(link.address) : [];
  const callee = call && configuration.calleeOf(module, call.label(0));
  if (!call || !callee || callee.folder.isRemote || call.file.lockedBecause) return undefined;
  const [output] = callee.named(`output.${link.attribute}`);
  const [inner] = linkIn(callee, output?.argument("value") ?? "");
  const rest = inner && routeOf(context, callee, inner, logic, candidates);
  const first = { block: call, old: conversions.read(module, call) };
  return rest && { blocks: [first, ...rest.blocks], links: [link, ...rest.links] };
}

function isParentType(target: TargetProvider, { parentTypes }: ChildLogic, type: string): boolean {
  const successors = (target.playbook.forType(type).successors ?? []).map((one) => one.type);
  return [type, ...successors].some((one) => parentTypes.includes(one));
}

/** The block that `into` names in a decision for the child. */
function decidedParent({ configuration, environments }: Context, { block, old }: BlockToConvert): string | undefined {
  const address = { module: [], mode: "managed" as const, type: old.type, name: old.name };
  const withoutState =
    old.module === configuration.root ? findDecision(environments.sharedDecisions, address) : undefined;
  const decisions = [...environments.casesOf(block).map(({ decision }) => decision), withoutState];
  const [into] = decisions.flatMap((decision) => (decision?.action === "forget" && decision.into) || []);
  return into?.split(".").slice(-2).join(".");
}

/** The blocks that hold the parents of the child's stored instances. Undefined where no state has it. */
function storedParents(
  context: Context,
  child: BlockToConvert,
  logic: ChildLogic,
  candidates: readonly BlockToConvert[],
): BlockToConvert[] | undefined {
  const { configuration, target, environments } = context;
  const own = new Set(environments.casesOf(child.block));
  if (own.size === 0) return undefined;
  const parents = environments.all.flatMap(({ cases }) => {
    const parentOf = parentFinder(
      cases.map(({ instance }) => instance),
      target.playbook,
    );
    return cases.filter((one) => own.has(one)).map(({ instance }) => parentOf(instance, logic));
  });
  const blocks = new Set(parents.map((parent) => parent && configuration.resourceAt(parent.address)));
  const found = candidates.filter(({ block }) => blocks.has(block));
  if (found.length === blocks.size) return found;
  // The object that always exists has no entry until `plan` imports it.
  return logic.defaultParent && parents.every((parent) => !parent) ? undefined : [];
}

/** A block that spells its name and its account as the child does, or else those that spell the name so, or that it waits for. */
function likelyParents(
  { old: child }: BlockToConvert,
  logic: ChildLogic,
  blocks: readonly BlockToConvert[],
): BlockToConvert[] {
  const alike = blocks.filter(({ old }) => isSameObject(logic, child, old));
  if (alike.length > 0) return alike;
  const awaited = (memberOf(child.syntax, "depends_on")?.value.elements ?? []).map(({ text }) => text);
  return blocks.filter(({ old }) => {
    const ownName = logic.sharedWith(old.type, old.body, child.body)?.[logic.link];
    const [named, name] = [valueIn(child.body, logic.link), valueIn(old.body, ownName ?? "")];
    return !named || !name || whetherEqual(child.module, named, name) === true || awaited.includes(old.address);
  });
}
