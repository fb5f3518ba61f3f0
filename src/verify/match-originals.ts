import { groupBy } from "../base/group-by.js";
import { holdsValue, textOf } from "../base/json.js";
import { objectKey, scopeOf } from "../playbook/import-id.js";
import { type Playbook, removalOf, successorsOf, withNewNames } from "../playbook/playbook.js";
import { formatAddress } from "../state/address.js";
import { type Instance, isProvider } from "../state/state.js";
import type { Change, Plan } from "../terraform-plan/plan.js";

/** One object of the original state, and the change that carries it on. An instance that the target splits has two. */
export interface Match {
  readonly instance: Instance;
  readonly type: string;
  /** A create here means that the plan makes the object a second time. */
  readonly change: Change | undefined;
  /** The address is the same, and the object behind it is not. */
  readonly isOtherObject: boolean;
}

/** Pairs by the plan's own moves, then by the object's ID, then by the address that the successor would have. */
export function matchOriginals(originals: readonly Instance[], plan: Plan, playbook: Playbook): Match[] {
  const current = plan.changes.filter(
    ({ isDeposed, provider }) => isProvider(provider, playbook.pack.source) && !isDeposed,
  );
  const byLabel = new Map(current.map((change) => [change.label, change]));
  const byOrigin = new Map(
    current
      .filter(({ action, isImport }) => action !== "create" && !isImport)
      .map((change) => [formatAddress(change.previous ?? change.address), change]),
  );
  const keyOf = ({ address, action, before, after }: Change): string | undefined =>
    objectKey(playbook, address.type, action === "create" ? after : before);
  const byObject = groupBy(current, (change) => `${change.address.type} ${keyOf(change) ?? ""}`);

  // Where no playbook knows a type, a decision may have imported its object as any other.
  const byId = groupBy(current, ({ before }) => textOf(before.id));
  const byIdAlone = ({ type, attributes }: Instance): Change | undefined => {
    const [only, second] = byId.get(textOf(attributes.id)) ?? [];
    return playbook.types.includes(type) || !holdsValue(attributes.id) || second ? undefined : only;
  };

  return originals.flatMap((instance) => {
    const typePlaybook = playbook.forType(instance.type);
    const carried = byOrigin.get(instance.label);
    if (removalOf(typePlaybook, instance.attributes) && !carried) return [];
    const attributes = withNewNames(typePlaybook, instance.attributes);
    const successors = successorsOf(typePlaybook, instance.attributes);
    const isUnconverted = carried?.address.type === instance.type || successors.length === 0;

    return (isUnconverted ? [{ type: instance.type, suffix: undefined }] : successors).map(
      ({ type, suffix = "" }): Match => {
        const key = objectKey(playbook, type, attributes);
        const at = (name: string, asType = type): Change | undefined =>
          byLabel.get(formatAddress({ ...instance.address, type: asType, name }));
        const named =
          at(instance.address.name + suffix) ?? at(instance.address.name) ?? at(instance.address.name, instance.type);
        const sameObject: Change[] = key === undefined ? [] : (byObject.get(`${type} ${key}`) ?? []);

        const moved = carried && (successors.length < 2 || carried.address.type === type) ? carried : undefined;
        const change =
          moved ?? sameObject.find((other) => other === named) ?? sameObject.at(0) ?? named ?? byIdAlone(instance);
        const found = change && change.action !== "create" ? keyOf(change) : undefined;
        return { instance, type, change, isOtherObject: key !== undefined && found !== undefined && found !== key };
      },
    );
  });
}

/** Finds the entries that managed an object as a part of something larger, as one entry did all of a zone's settings. */
export function coveringFinder(originals: readonly Instance[], playbook: Playbook): (change: Change) => Instance[] {
  const { scopes } = playbook.pack;
  const covering = originals.flatMap((instance) =>
    (removalOf(playbook.forType(instance.type), instance.attributes)?.coveredBy ?? []).map((type) => ({
      type,
      instance,
    })),
  );
  return ({ address, after }) => {
    const scope = scopeOf(scopes, after);
    // A scope that is known only after apply may be any.
    const isInScope = ({ attributes }: Instance): boolean =>
      scope === undefined || scope === scopeOf(scopes, attributes);
    return covering.flatMap(({ type, instance }) => (type === address.type && isInScope(instance) ? [instance] : []));
  };
}
