// The old release kept some secrets in resources of their own, and the new one in a list of their parent. Whose each is
// comes from the original state alone, instance by instance.
import { groupBy } from "../../base/group-by.js";
import { overlaps } from "../../base/json.js";
import { listed } from "../../base/text/words.js";
import type { JoinLogic, Secret } from "../../pack/inline-logic.js";
import type { Playbook } from "../../playbook/playbook.js";
import type { Instance } from "../../state/state.js";
import type { Change, Plan } from "../../terraform-plan/plan.js";
import { fingerprintOf } from "../acceptance.js";
import type { Assessment } from "../verification.js";

/** The list of one planned object, and the secrets that resources of their own gave that very object. */
export interface Joined {
  readonly logic: JoinLogic;
  readonly secrets: readonly Secret[];
}

export function joinedFinder(
  originals: readonly Instance[],
  playbook: Playbook,
): (change: Change) => Joined | undefined {
  const kinds = Object.entries(playbook.pack.logic.joins).map(([name, logic]) => {
    const children = originals.filter(({ type }) => playbook.forType(type).removed?.joins === name);
    return { logic, byParent: groupBy(children, ({ attributes }) => logic.keyOfChild(attributes)) };
  });
  return ({ address, before }) => {
    const kind = kinds.find(({ logic }) => logic.parentTypes.includes(address.type));
    const children = kind?.byParent.get(kind.logic.keyOfParent(before)) ?? [];
    return kind && { logic: kind.logic, secrets: children.map(({ attributes }) => kind.logic.secretOf(attributes)) };
  };
}

/** Blocks a secret that has no value, one that has another's value, and one that its parent's list lacks. */
export function judgeJoined(plan: Plan, joinedOf: (change: Change) => Joined | undefined): Assessment[] {
  const living = plan.changes.filter(({ action }) => action === "update" || action === "no-op");
  return living.flatMap((change) => {
    const joined = joinedOf(change);
    return joined ? judgeParent(change, joined) : [];
  });
}

function judgeParent({ label, after, unknown }: Change, { logic, secrets }: Joined): Assessment[] {
  const { attribute } = logic;
  if (unknown.some((path) => path.length <= 2 && path[0] === attribute)) return [];
  const planned = logic.secretsIn(after);
  const blocked = (found: readonly Secret[], sentence: (names: string) => string): Assessment[] => {
    const names = found.map(({ name }) => name);
    const values = fingerprintOf([attribute, sentence(""), names], false);
    return names.length > 0
      ? [{ address: label, level: "blocked", change: attribute, reason: sentence(listed(names)), values }]
      : [];
  };

  const isKnown = ({ path }: (typeof planned)[number]): boolean => !unknown.some((other) => overlaps(other, path));
  const empty = planned.filter((secret) => secret.value === undefined && isKnown(secret));
  const changed = planned.filter(
    ({ name, value }) => value !== undefined && secrets.some((own) => own.name === name && own.value !== value),
  );
  const lacking = logic.keepsOthers(after)
    ? []
    : secrets.filter((own) => !planned.some(({ name }) => name === own.name));
  return [
    ...blocked(
      empty,
      (names) =>
        `In \`${attribute}\`, the secret ${names} has no value, so an upload would not keep the live one. Give it its value.`,
    ),
    ...blocked(
      changed,
      (names) =>
        `In \`${attribute}\`, the secret ${names} does not have the value that the original state held for this object.`,
    ),
    ...blocked(
      lacking,
      (names) => `\`${attribute}\` lacks the secret ${names}, which this object had. The next upload takes it away.`,
    ),
  ];
}
