import { findDecision } from "../../analysis/find-decision.js";
import { groupBy } from "../../base/group-by.js";
import { type JsonObject, textOf } from "../../base/json.js";
import { listed } from "../../base/text/words.js";
import { addressOf, type BlockConversion, deleteBlock } from "../../convert/conversions.js";
import { isInlined, parentChoices } from "../../convert/for-one-block.js";
import { addElement, find, setValue } from "../../editable/edit-block.js";
import type { EditableConfiguration } from "../../editable/editable-configuration.js";
import type { EditableBlock } from "../../editable/editable-file.js";
import { replace } from "../../editable/edits.js";
import { layOut } from "../../editable/layout.js";
import { Remarks } from "../../editable/remarks.js";
import { flat, render } from "../../editable/render.js";
import { isSpread, type Term, text } from "../../editable/term.js";
import { type BlockInstance, isAccepted } from "../../fix-inputs/block-instance.js";
import type { EnvironmentFacts } from "../../fix-inputs/environment-facts.js";
import { type Expression, literalOf, memberOf, squeezed } from "../../hcl/syntax.js";
import type { InlineLogic } from "../../pack/inline-logic.js";
import { findInlined, type Inlined } from "../../playbook/inline.js";
import type { InstanceCase } from "../../rules/case.js";
import { holdsOf } from "../../verify/holds.js";
import type { KeepLiveContext } from "../context.js";
import { type Family, itemsFor, storedItems } from "../values/inline-items.js";
import { blockThatSets } from "../values/keep-value.js";
import { differingItems, withoutPresent } from "../values/present-items.js";
import { flawIn, keysOf, showNeeds, unify } from "../values/unify.js";
import { nameFrom } from "./order-writes.js";
import { isFromOutside, passChildren } from "./pass-children.js";

type Context = Pick<
  KeepLiveContext,
  "configuration" | "target" | "environments" | "conversions" | "findOldBlock" | "remarks"
>;

/** One list of one parent block. */
interface Task {
  readonly block: EditableBlock;
  readonly logic: InlineLogic;
  readonly attribute: string;
}

/** Writes what the old release kept in resources of its own into the parents' lists. */
export function inlineChildren(inputs: Omit<Context, "remarks">): {
  deletedBlocks: BlockConversion[];
  remarks: Remarks;
} {
  const { configuration, environments } = inputs;
  const remarks = new Remarks();
  const context = { ...inputs, remarks };
  const found = environments.all.flatMap((environment) => inlinedIn(context, environment));
  const byParent = groupBy(found, ({ parent }) => parent);
  const placed = new Set<Inlined>();
  const unwritten = new Set<Inlined>();
  for (const [base, blockInstances] of environments.instancesByBlock()) {
    const childrenOf = ({ instance }: BlockInstance): Inlined[] => (instance && byParent.get(instance)) ?? [];
    for (const [attribute, group] of groupBy(blockInstances.flatMap(childrenOf), (one) => one.attribute)) {
      const families = blockInstances
        .filter(({ instance }) => instance)
        .map((blockInstance) => ({
          blockInstance,
          children: childrenOf(blockInstance).filter((one) => one.attribute === attribute),
        }));
      const block = blockInstances[0] ? blockThatSets(configuration, blockInstances[0], attribute, base) : base;
      const only = (isKept: (one: Inlined) => boolean): Family[] =>
        families.map(({ blockInstance, children }) => ({ blockInstance, children: children.filter(isKept) }));
      const isWritten = writeList(
        context,
        { block, logic: group[0].logic, attribute },
        only((one) => !isFromOutside(one)),
      );
      const isPassed = passChildren(context, block, attribute, only(isFromOutside));
      for (const one of group) ((isFromOutside(one) ? isPassed : isWritten) ? placed : unwritten).add(one);
      leaveUnsaid(remarks, block, families);
    }
  }
  for (const one of found.filter((other) => !placed.has(other) && !unwritten.has(other))) leaveOrphan(context, one);
  return { deletedBlocks: deleteChildren(context, found, placed), remarks };
}

function inlinedIn(context: Context, { cases }: EnvironmentFacts): Inlined[] {
  const { configuration, target, conversions } = context;
  const wasConverted = ({ instance: { address } }: InstanceCase): boolean => {
    const module = configuration.moduleAt(address.module);
    return module !== undefined && conversions.of(module, `${address.type}.${address.name}`) !== undefined;
  };
  const leaving = new Set(
    cases.filter((one) => one.route === "forget" && !wasConverted(one)).map(({ instance }) => instance),
  );
  const instances = cases.map(({ instance }) => instance);
  return findInlined(instances, target.playbook).filter(({ child }) => leaving.has(child));
}

/** Whether the list holds the items afterwards. */
function writeList(context: Context, task: Task, all: readonly Family[]): boolean {
  const { environments, remarks } = context;
  const { block, logic, attribute } = task;
  const found = find(block, [attribute]);
  const current = found.kind === "set" && found.value.text !== "null" ? found.value : undefined;
  const families = current?.elements ? all.map((family) => withoutPresent(logic, family, current)) : all;
  if (current?.elements && leaveDiffering(context, task, all, current)) return false;
  const lacking = families.filter(
    ({ blockInstance, children }) => children.length > 0 && !isAccepted(blockInstance, attribute),
  );
  if (lacking.length === 0) return true;

  const lists = itemsFor(context, block, families, attribute);
  const needs = families.map(({ blockInstance }, at) => {
    const items = lists[at] ?? [];
    return {
      blockInstance,
      term: items.length > 0 || current ? ({ kind: "list", items } satisfies Term) : text("null"),
    };
  });
  const flaw = flawIn(needs);
  const term = flaw ? undefined : unify(needs, keysOf(context, block, attribute));
  const leave = (why: string): false => {
    const problem = `\`${attribute}\` of ${block.label(0)}.${block.label(1)} must hold each ${logic.noun} below, or an apply takes it away. ${why}`;
    const hcl = term ? layOut(`${attribute} = ${render(term, "")}`) : showNeeds(environments, attribute, needs);
    remarks.addTodo({ place: block, near: attribute, problem, hcl });
    return false;
  };

  if (found.kind === "computed") return leave(`Put it in place of \`${found.source}\`, which tfmend does not rewrite.`);
  if (current && !current.elements)
    return mayHold(remarks, task, current, lacking, term) || leave("The list is computed, so add them to it.");
  if (!term) return leave(flaw ?? "No expression in the block tells its instances or environments apart.");
  if (!current?.elements?.length) block.edit(setValue(block, [attribute], term) ?? []);
  else if (ranksClash(current, lacking))
    return leave("The list has an item of the same `precedence`, so settle their order.");
  else addItems(task, current, term);
  return true;
}

/** Whether a computed list has the items, as far as a plan or its own text shows. */
function mayHold(
  remarks: Remarks,
  { block, logic, attribute }: Task,
  list: Expression,
  lacking: readonly Family[],
  term: Term | undefined,
): boolean {
  if (term && squeezed(list.text).includes(squeezed(flat(term)))) return true;
  const isPlanned = ({ blockInstance, children }: Family): boolean => {
    const planned = blockInstance.change?.after[attribute];
    const holds = (one: Inlined, item: JsonObject): boolean =>
      Array.isArray(planned) &&
      planned.some((other) => logic.isSame(other as JsonObject, item, one.child.attributes.id));
    return children.every((one) => one.items.every((item) => holds(one, item)));
  };
  const open = lacking.filter((family) => !isPlanned(family));
  const isSpelled = (item: JsonObject): boolean => {
    const [[name, value] = ["", ""]] = Object.entries(item);
    const isComputed = new RegExp(String.raw`\b${name}\s*= (?!"[^"$]*")`).test(list.text);
    return isComputed || list.text.includes(JSON.stringify(textOf(value)));
  };
  if (!open.every(({ children }) => children.every(({ items }) => items.every(isSpelled)))) return false;
  if (open.length > 0)
    remarks.addWarning(
      `\`${attribute}\` at ${block.file.name}:${block.line} is computed, so only \`tfmend verify\` can tell whether it is complete.`,
    );
  return true;
}

/** Lists a list that has an item in another form than some state, as one written for another environment may. */
function leaveDiffering(
  context: Context,
  { block, logic, attribute }: Task,
  families: readonly Family[],
  list: Expression,
): boolean {
  const { environments, remarks } = context;
  const differing = families.flatMap((family) =>
    isAccepted(family.blockInstance, attribute) ? [] : differingItems(logic, family, list),
  );
  const [first] = differing;
  if (!first) return false;
  const lists = itemsFor(context, block, families, attribute);
  const needs = families.map(({ blockInstance }, at) => ({
    blockInstance,
    term: { kind: "list", items: lists[at] ?? [] } as const,
  }));
  const problem = `In \`${attribute}\`, the ${logic.noun} ${logic.describe(first)} is not as the state has it. To keep it:`;
  remarks.addTodo({ place: block, near: attribute, problem, hcl: showNeeds(environments, attribute, needs) });
  return true;
}

function rankIn(element: Expression): number | undefined {
  const member = memberOf(element, "precedence");
  const rank = member && literalOf(member.value);
  return typeof rank === "number" ? rank : undefined;
}

function ranksClash(list: Expression, families: readonly Family[]): boolean {
  const taken = new Set<unknown>(list.elements?.flatMap((element) => rankIn(element) ?? []));
  return families.some(({ children }) =>
    children.some(({ items }) => items.some((item) => taken.has(item.precedence))),
  );
}

/** Each item goes before the first that ranks after it. What is not a plain list is joined on. */
function addItems({ block, attribute }: Task, list: Expression, term: Term): void {
  if (term.kind !== "list" || term.items.some(isSpread)) {
    block.edit([replace(list, `concat(${list.text}, ${render(term, "  ")})`)]);
    return;
  }
  for (const item of term.items) {
    const now = memberOf(block.syntax, attribute)?.value ?? list;
    const [, rank] = (item.kind === "object" && item.members.find(([key]) => key.hcl === "precedence")) || [];
    const later = now.elements?.findIndex((element) => (rankIn(element) ?? 0) > Number(rank && flat(rank))) ?? -1;
    block.edit(addElement(block.text, now, later < 0 ? (now.elements?.length ?? 0) : later, item));
  }
}

function leaveUnsaid(remarks: Remarks, block: EditableBlock, families: readonly Family[]): void {
  for (const { blockInstance, children } of families) {
    for (const { child, logic, attribute } of children) {
      const unsaid = logic.cannotSay?.(child.attributes) ?? [];
      const isHeld = holdsOf(blockInstance.address, blockInstance.environment.answers.hold).length > 0;
      if (unsaid.length === 0 || isAccepted(blockInstance, attribute) || isHeld) continue;
      const problem = `${child.type}.${child.address.name} also sets ${listed(unsaid)}, which the inline form has no place for. \`tfmend upgrade\` asks whether to hold \`${attribute}\`, which keeps that, or to do without.`;
      remarks.addTodo({ place: block, near: attribute, problem });
    }
  }
}

/** Whether an earlier run gave the child's items to the default parent, which it declared, and which no state has yet. */
function isInDefaultParent(
  configuration: EditableConfiguration,
  { child, parent, logic, attribute }: Inlined,
): boolean {
  const belongsToDefault = !parent && !textOf(child.attributes[logic.link]);
  if (!logic.defaultParent || !belongsToDefault || configuration.resourceAt(child.address)) return false;
  const { name } = logic.defaultParent;
  const module = configuration.moduleAt(child.address.module);
  return logic.parentTypes.some((type) => module?.resource({ type, name })?.argument(attribute) !== undefined);
}

function leaveOrphan(context: Context, one: Inlined): void {
  const { configuration, environments, remarks } = context;
  if (isInDefaultParent(configuration, one)) return;
  const { child, parent, logic, attribute } = one;
  const environment = environments.all.find(({ cases }) => cases.some(({ instance }) => instance === child));
  if (!environment || environment.hasOtherRootModule || findDecision(environment.decisions, child.address)) return;
  const blockInstance = { environment, address: child.address, label: child.label, instance: child, change: undefined };
  const owner = parent
    ? `the block that succeeds ${parent.label}, which was not found`
    : `the resource for ${one.parentKey}, which is not in this state`;
  const hcl = layOut(`${attribute} = ${render({ kind: "list", items: storedItems(context, blockInstance, one) }, "")}`);
  remarks.addTodo({ place: child.label, problem: `Each ${logic.noun} below belongs in ${owner}.`, hcl });
}

/** A child's own block goes once all of its instances are in their parents. */
function deleteChildren(context: Context, found: readonly Inlined[], placed: ReadonlySet<Inlined>): BlockConversion[] {
  const { configuration, target, environments, conversions, remarks } = context;
  const deleted: BlockConversion[] = [];
  const childrenOf = groupBy(found, ({ child }) => configuration.resourceAt(child.address));
  for (const module of configuration.modules) {
    for (const block of module.blocks("resource").filter((other) => isInlined(target, other))) {
      const isPlaced = childrenOf.get(block)?.every((one) => placed.has(one)) === true;
      const problem = `${target.playbook.forType(block.label(0)).removed?.content ?? ""} Once it is there, delete this block and what refers to it. ${parentChoices(addressOf(block))}`;
      if (!isPlaced && !environments.isForgottenEverywhere(block)) {
        remarks.addTodo({ place: block, problem });
        const isOrphan = childrenOf.get(block)?.some(({ parent }) => !parent) === true;
        const cause = isOrphan ? "Its parent is managed elsewhere" : "tfmend could not write it there";
        remarks.addRefusal({
          block,
          problem: `${target.playbook.forType(block.label(0)).removed?.content ?? ""} ${cause}.`,
        });
        continue;
      }
      const parents = childrenOf
        .get(block)
        ?.flatMap(({ child, parent }) => (parent && nameFrom(child.address, parent.address)) ?? []);
      deleted.push(deleteBlock(block, conversions.read(module, block), [...new Set(parents)]));
    }
  }
  return deleted;
}
