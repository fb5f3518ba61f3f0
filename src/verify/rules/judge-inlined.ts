// Some resources of the old provider are now items in a list of another resource. For example, a v4
// `cloudflare_access_policy` (the child) is inlined into the `policies` of its Access application (the parent). If the
// configuration lacks such an item, the apply takes it away, and the Terraform plan's diff may not show that, because
// the parent's state entry never had the list. So this rule of `verify` compares each planned list with the original
// state, from before the upgrade.
import { groupBy } from "../../base/group-by.js";
import { isObject, type JsonObject } from "../../base/json.js";
import { formatList } from "../../base/text/words.js";
import type { InlineLogic } from "../../pack/inline-logic.js";
import { findInlinedChildren } from "../../playbook/inlined-children.js";
import type { Playbook } from "../../playbook/playbook.js";
import type { Instance } from "../../state/state.js";
import type { Change, Plan } from "../../terraform-plan/plan.js";
import { fingerprintOf } from "../acceptance.js";
import type { OriginalMatch } from "../match-originals.js";
import type { Assessment, FindDecision } from "../verification.js";

/** The lists that this rule has blocked or passed, by `listKey`. The plan's own diff of such a list is not reported. */
export type CheckedLists = ReadonlyMap<string, "blocked" | "passed">;

export const listKey = (change: Change, attribute: string): string => `${change.label} ${attribute}`;

interface InlinedContext {
  /** The instances of the original state. */
  readonly originals: readonly Instance[];
  /** Each of those instances, paired with the change that now manages its object. */
  readonly matches: readonly OriginalMatch[];
  readonly playbook: Playbook;
  readonly findDecision: FindDecision;
}

interface InlinedResult {
  readonly assessments: Assessment[];
  readonly checkedLists: CheckedLists;
}

/** An item that a parent's planned list must have. */
interface ExpectedItem {
  /** The planned change of the parent. */
  readonly change: Change;
  /** The name of the parent's list, such as `policies`. */
  readonly attribute: string;
  /** The provider-specific code that finds and compares items of this kind. */
  readonly logic: InlineLogic;
  /** The item as the state had it, converted to the form of the parent's list. */
  readonly item: JsonObject;
  /** The ID of the resource that the item used to be. */
  readonly id: unknown;
  /** The original state has all of the item's content, and not only its name. */
  readonly hasFullContent: boolean;
  /**
   * The attributes that the child had set, and that an item has no place for, such as a policy's `session_duration`.
   */
  readonly unsupportedAttributes?: readonly string[] | undefined;
}

export function judgeInlined(plan: Plan, context: InlinedContext): InlinedResult {
  const parents = plan.changes.filter(({ action }) => action === "update" || action === "no-op");
  const { expected, childrenWithoutParent } = itemsFromChildren(parents, context);
  addItemsListedByParents(expected, parents, context);

  const assessments = [...childrenWithoutParent];
  const checkedLists = new Map<string, "blocked" | "passed">();
  for (const [key, items] of groupBy(expected, ({ change, attribute }) => listKey(change, attribute))) {
    const [{ change, attribute }] = items;
    const listAssessments = judgeList(items);
    assessments.push(...listAssessments);
    if (listAssessments.length > 0) checkedLists.set(key, "blocked");
    // If the parent's state entry has the list already, the plan's diff can tell more, so the list stays unchecked.
    else if (!Array.isArray(change.before[attribute])) checkedLists.set(key, "passed");
  }
  return { assessments, checkedLists };
}

/**
 * Returns the items that the children become. It also returns an assessment of each child whose parent is in neither
 * the original state nor the plan, unless tfmend.yaml has a decision for that child.
 */
function itemsFromChildren(
  parents: readonly Change[],
  { originals, matches, playbook, findDecision }: InlinedContext,
): { expected: ExpectedItem[]; childrenWithoutParent: Assessment[] } {
  const changeByInstance = new Map(matches.map(({ instance, change }) => [instance, change]));
  const expected: ExpectedItem[] = [];
  const childrenWithoutParent: Assessment[] = [];

  for (const { child, parent, parentKey, logic, attribute, items } of findInlinedChildren(originals, playbook)) {
    // A child that the plan still manages as a resource does not belong in the list.
    if (changeByInstance.get(child)) continue;
    const isParent = ({ address, before }: Change): boolean =>
      logic.parentTypes.includes(address.type) && logic.keyOfParent(before) === parentKey;
    const change = (parent && changeByInstance.get(parent)) ?? parents.find(isParent);

    if (change && logic.parentTypes.includes(change.address.type)) {
      const { id } = child.attributes;
      const unsupportedAttributes = logic.unsupportedAttributes?.(child.attributes);
      for (const item of items)
        expected.push({ change, attribute, logic, item, id, hasFullContent: true, unsupportedAttributes });
    } else if (!parent && findDecision(child) === undefined) {
      const reason = `Its parent is not in this plan, so nothing here manages the ${logic.noun} any more. Check where the parent is managed.`;
      childrenWithoutParent.push({ address: child.label, level: "review", change: "missing", reason });
    }
  }
  return { expected, childrenWithoutParent };
}

/**
 * Adds to `expected` the items that a parent lists without any child, such as an application's reusable policies. They
 * come from the present state and from the original one. An item that is already expected is not added again.
 */
function addItemsListedByParents(
  expected: ExpectedItem[],
  parents: readonly Change[],
  { matches, playbook }: InlinedContext,
): void {
  const originalByChange = new Map(matches.map(({ instance, change }) => [change, instance]));
  const inlineLogics = Object.values(playbook.pack.logic.inline);
  for (const change of parents) {
    const logic = inlineLogics.find(({ parentTypes }) => parentTypes.includes(change.address.type));
    const parentList = logic?.listedByParent;
    if (!parentList) continue;
    const originalAttributes = originalByChange.get(change)?.attributes ?? {};
    for (const item of [...parentList.items(change.before), ...parentList.items(originalAttributes)]) {
      const isExpected = expected.some(
        (expectedItem) => expectedItem.change === change && logic.isSameItem(item, expectedItem.item, expectedItem.id),
      );
      if (isExpected) continue;
      expected.push({ change, attribute: parentList.attribute, logic, item, id: item.id, hasFullContent: false });
    }
  }
}

/** An expected item with the same item in the planned list, if that list has it. */
interface PairedItem extends ExpectedItem {
  readonly plannedItem: JsonObject | undefined;
}

/** Blocks one planned list for each way in which it differs from the items that it must have. */
function judgeList(expected: readonly [ExpectedItem, ...ExpectedItem[]]): Assessment[] {
  const [{ change, attribute, logic }] = expected;
  const plannedValue = change.after[attribute];
  const plannedItems = Array.isArray(plannedValue) ? plannedValue.filter(isObject) : [];
  const pairs = expected.map((expectedItem): PairedItem => {
    const plannedItem = plannedItems.find((candidate) =>
      logic.isSameItem(candidate, expectedItem.item, expectedItem.id),
    );
    return { ...expectedItem, plannedItem };
  });
  const isSensitive = change.sensitive.some(([name]) => name === attribute);
  // This is the hash by which tfmend.yaml accepts exactly these two lists.
  const values = fingerprintOf([attribute, itemsOf(expected), plannedItems], isSensitive);

  const assessments: Assessment[] = [];
  const blockIfAny = (items: readonly JsonObject[], toReason: (names: string) => string): void => {
    if (items.length === 0) return;
    const names = isSensitive ? `${items.length} of them` : formatList(items.map((item) => logic.describe(item)));
    const reason = toReason(`${logic.noun} ${names}`);
    assessments.push({ address: change.label, level: "blocked", change: attribute, reason, values });
  };

  const missing = pairs.filter(({ plannedItem }) => !plannedItem);
  blockIfAny(
    itemsOf(missing),
    (names) =>
      `In the plan, \`${attribute}\` lacks the ${names}, which an apply would take away. \`tfmend fix\` writes it in, and REVIEW.md has the HCL.`,
  );

  const edited = pairs.filter(
    ({ plannedItem, item, hasFullContent }) =>
      plannedItem && hasFullContent && logic.hasOtherContent?.(plannedItem, item),
  );
  blockIfAny(itemsOf(edited), (names) => `In \`${attribute}\`, the ${names} is not as it was.`);

  // If the parent's state entry has the list already, the plan's diff shows what the list gains.
  if (!Array.isArray(change.before[attribute])) {
    const added = plannedItems.filter((candidate) => !pairs.some(({ plannedItem }) => plannedItem === candidate));
    blockIfAny(added, (names) => `In the plan, \`${attribute}\` gains the ${names}.`);
  }

  blockIfAny(
    itemsMovedEarlier(pairs, plannedItems),
    (names) => `In \`${attribute}\`, the order changes: the ${names} comes earlier than it did.`,
  );

  for (const { item, plannedItem, unsupportedAttributes = [] } of pairs) {
    // A planned item with a name is written inline. One without a name only refers to an object by its ID, and that
    // object keeps its attributes.
    if (!plannedItem?.name || unsupportedAttributes.length === 0) continue;
    blockIfAny(
      [item],
      (names) => `Written inline, the ${names} has no place for its ${formatList(unsupportedAttributes)}.`,
    );
  }
  return assessments;
}

function itemsOf(expected: readonly ExpectedItem[]): JsonObject[] {
  return expected.map(({ item }) => item);
}

/** Returns the items that used to come after another item, by `precedence`, and no longer do. */
function itemsMovedEarlier(pairs: readonly PairedItem[], plannedItems: readonly JsonObject[]): JsonObject[] {
  const ranked: { item: JsonObject; oldRank: number; newRank: number }[] = [];
  for (const { item, plannedItem } of pairs) {
    if (!plannedItem || typeof item.precedence !== "number") continue;
    // A planned item without a precedence is ranked by its position in the list.
    const newRank = Number(plannedItem.precedence ?? plannedItems.indexOf(plannedItem) + 1);
    ranked.push({ item, oldRank: item.precedence, newRank });
  }
  const moved = ranked.filter(({ oldRank, newRank }) =>
    ranked.some((peer) => peer.oldRank < oldRank && peer.newRank >= newRank),
  );
  return moved.map(({ item }) => item);
}
