import { groupBy } from "../../base/group-by.js";
import { isObject, type JsonObject } from "../../base/json.js";
import { listed } from "../../base/text/words.js";
import type { InlineLogic } from "../../pack/inline-logic.js";
import { findInlined } from "../../playbook/inline.js";
import type { Playbook } from "../../playbook/playbook.js";
import type { Instance } from "../../state/state.js";
import type { Change, Plan } from "../../terraform-plan/plan.js";
import { fingerprintOf } from "../acceptance.js";
import type { Match } from "../match-originals.js";
import type { Assessment, FindDecision } from "../verification.js";

/** The lists whose items were compared with the original state's, as "ADDRESS ATTRIBUTE". */
export type Explained = ReadonlyMap<string, "blocked" | "passed">;

/** An item that a parent must go on holding. `id` is that of the resource that held it. */
interface Expected {
  change: Change;
  attribute: string;
  logic: InlineLogic;
  item: JsonObject;
  id: unknown;
  /** The original state has all of its content, and not only its name. */
  isWhole: boolean;
  /** What it had set, and the inline form cannot hold. */
  unsaid?: readonly string[] | undefined;
}

/** What a diff does not show: whether each parent's planned list holds the policies and routes that it had. */
export function judgeInlined(
  plan: Plan,
  originals: readonly Instance[],
  matches: readonly Match[],
  { playbook, decided }: { playbook: Playbook; decided: FindDecision },
): { judgements: Assessment[]; explained: Explained } {
  const changeOf = new Map(matches.map(({ instance, change }) => [instance, change]));
  const parents = plan.changes.filter(({ action }) => action === "update" || action === "no-op");
  const assessments: Assessment[] = [];
  const expected: Expected[] = [];

  for (const { child, parent, parentKey, logic, attribute, items } of findInlined(originals, playbook)) {
    if (changeOf.get(child)) continue;
    const isParent = ({ address, before }: Change): boolean =>
      logic.parentTypes.includes(address.type) && logic.keyOfParent(before) === parentKey;
    const change = (parent && changeOf.get(parent)) ?? parents.find(isParent);
    if (change && logic.parentTypes.includes(change.address.type)) {
      expected.push(
        ...items.map((item) => ({
          change,
          attribute,
          logic,
          item,
          id: child.attributes.id,
          isWhole: true,
          unsaid: logic.cannotSay?.(child.attributes),
        })),
      );
    } else if (!parent && decided(child) === undefined) {
      const reason = `Its parent is not in this plan, so nothing here manages the ${logic.noun} any more. Check where the parent is managed.`;
      assessments.push({ address: child.label, level: "review", change: "missing", reason });
    }
  }
  const originalOf = new Map(matches.map(({ instance, change }) => [change, instance]));
  for (const change of parents) {
    const logic = Object.values(playbook.pack.logic.inline).find(({ parentTypes }) =>
      parentTypes.includes(change.address.type),
    );
    const own = logic?.own;
    if (!own) continue;
    for (const item of [...own.items(change.before), ...own.items(originalOf.get(change)?.attributes ?? {})]) {
      const isKnown = expected.some((other) => other.change === change && logic.isSame(item, other.item, other.id));
      if (!isKnown) expected.push({ change, attribute: own.attribute, logic, item, id: item.id, isWhole: false });
    }
  }

  const lists = groupBy(expected, ({ change, attribute }) => `${change.label} ${attribute}`);
  const explained = new Map<string, "blocked" | "passed">();
  for (const [key, group] of lists) {
    const found = judgeList(group);
    assessments.push(...found);
    // Where the state has the list already, its diff can tell more than this check does.
    if (found.length > 0) explained.set(key, "blocked");
    else if (!Array.isArray(group[0].change.before[group[0].attribute])) explained.set(key, "passed");
  }
  return { judgements: assessments, explained };
}

function judgeList(group: readonly [Expected, ...Expected[]]): Assessment[] {
  const [{ change, attribute, logic }] = group;
  const list = change.after[attribute];
  const planned = (Array.isArray(list) ? list : []).filter(isObject);
  const pairs = group.map((one) => ({ ...one, twin: planned.find((other) => logic.isSame(other, one.item, one.id)) }));
  const isHidden = change.sensitive.some(([name]) => name === attribute);
  const values = fingerprintOf([attribute, group.map(({ item }) => item), planned], isHidden);
  const judge = (items: readonly JsonObject[], sentence: (names: string) => string): Assessment[] => {
    const names = isHidden ? `${items.length} of them` : listed(items.map((item) => logic.describe(item)));
    return items.length
      ? [
          {
            address: change.label,
            level: "blocked",
            change: attribute,
            reason: sentence(`${logic.noun} ${names}`),
            values,
          },
        ]
      : [];
  };
  const lacking = pairs.filter(({ twin }) => !twin);
  const differing = pairs.filter(({ twin, item, isWhole }) => twin && isWhole && logic.differs?.(twin, item));
  const weakened = pairs.filter(({ twin, unsaid }) => twin?.name && unsaid?.length);
  const ranks = pairs.flatMap(({ twin, item }) =>
    twin && typeof item.precedence === "number"
      ? [{ item, was: item.precedence, is: Number(twin.precedence ?? planned.indexOf(twin) + 1) }]
      : [],
  );
  const overtaking = ranks.filter((one) => ranks.some((other) => other.was < one.was && other.is >= one.is));
  const added = planned.filter((other) => !pairs.some(({ twin }) => twin === other));
  return [
    ...judge(
      lacking.map(({ item }) => item),
      (names) =>
        `In the plan, \`${attribute}\` lacks the ${names}, which an apply would take away. \`tfmend fix\` writes it in, and REVIEW.md has the HCL.`,
    ),
    ...judge(
      differing.map(({ item }) => item),
      (names) => `In \`${attribute}\`, the ${names} is not as it was.`,
    ),
    ...judge(
      Array.isArray(change.before[attribute]) ? [] : added,
      (names) => `In the plan, \`${attribute}\` gains the ${names}.`,
    ),
    ...judge(
      overtaking.map(({ item }) => item),
      (names) => `In \`${attribute}\`, the order changes: the ${names} comes earlier than it did.`,
    ),
    ...weakened.flatMap(({ item, unsaid = [] }) =>
      judge([item], (names) => `Written inline, the ${names} has no place for its ${listed(unsaid)}.`),
    ),
  ];
}
