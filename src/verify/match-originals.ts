// Finds, for each instance of the original state, the planned change that manages its object after the upgrade.
// For example, `cloudflare_record.www` is matched with the change of `cloudflare_dns_record.www`.
import { groupBy } from "../base/group-by.js";
import { hasNonZeroValue, textOf } from "../base/json.js";
import { liveObjectKey, scopeOf } from "../playbook/import-id.js";
import { type Playbook, removalOf, successorsOf, withNewNames } from "../playbook/playbook.js";
import { formatAddress } from "../state/address.js";
import { type Instance, isSameProvider } from "../state/state.js";
import type { Change, Plan } from "../terraform-plan/plan.js";

/** An original instance and the change that now manages its object. An instance that the target splits has two. */
export interface OriginalMatch {
  readonly instance: Instance;
  /** The type that the object is expected to have in the plan. */
  readonly type: string;
  /** It is undefined if the plan lacks the object. A create here means that the plan makes the object a second time. */
  readonly change: Change | undefined;
  /** The change was matched by its address, but it manages an object with another ID. */
  readonly isOtherObject: boolean;
}

/** The plan's changes for the pack's provider, indexed in each way by which an original instance can find its own. */
interface ChangeIndex {
  readonly byAddress: ReadonlyMap<string, Change>;
  /** The key is the address in the state, before any `moved` block. Creates and imports have none. */
  readonly byStateAddress: ReadonlyMap<string, Change>;
  /** The key is the type and the object's key, with a space between them. */
  readonly byObject: ReadonlyMap<string, readonly Change[]>;
  readonly byId: ReadonlyMap<string, readonly Change[]>;
}

/**
 * Matches by the plan's own moves, then by the object's ID, then by the address that the successor would have.
 * An instance whose type the target has removed gets no match, unless the plan still has its state entry.
 */
export function matchOriginals(originals: readonly Instance[], plan: Plan, playbook: Playbook): OriginalMatch[] {
  const index = indexChanges(plan, playbook);
  return originals.flatMap((instance) => matchInstance(instance, index, playbook));
}

function indexChanges(plan: Plan, playbook: Playbook): ChangeIndex {
  const changes = plan.changes.filter(
    ({ isDeposed, provider }) => isSameProvider(provider, playbook.pack.source) && !isDeposed,
  );
  const inState = changes.filter(({ action, isImport }) => action !== "create" && !isImport);
  return {
    byAddress: new Map(changes.map((change) => [change.label, change])),
    byStateAddress: new Map(inState.map((change) => [formatAddress(change.previous ?? change.address), change])),
    byObject: groupBy(changes, (change) => `${change.address.type} ${objectKeyOfChange(change, playbook) ?? ""}`),
    byId: groupBy(changes, ({ before }) => textOf(before.id)),
  };
}

function matchInstance(instance: Instance, index: ChangeIndex, playbook: Playbook): OriginalMatch[] {
  const typePlaybook = playbook.forType(instance.type);
  const changeOfEntry = index.byStateAddress.get(instance.label);
  if (removalOf(typePlaybook, instance.attributes) && !changeOfEntry) return [];

  const attributes = withNewNames(typePlaybook, instance.attributes);
  const successors = successorsOf(typePlaybook, instance.attributes);
  const keepsType = changeOfEntry?.address.type === instance.type || successors.length === 0;
  const expectedTypes = keepsType ? [{ type: instance.type, suffix: undefined }] : successors;

  return expectedTypes.map(({ type, suffix = "" }): OriginalMatch => {
    const key = liveObjectKey(playbook, type, attributes);
    // If the instance is split in two, its state entry can move to only one of the successors.
    const isEntryOfThisType = successors.length < 2 || changeOfEntry?.address.type === type;
    const byMove = isEntryOfThisType ? changeOfEntry : undefined;
    const byAddress = findByAddress(instance, type, suffix, index);
    const sameObject = key === undefined ? [] : (index.byObject.get(`${type} ${key}`) ?? []);
    const byObject = sameObject.find((candidate) => candidate === byAddress) ?? sameObject.at(0);
    const change = byMove ?? byObject ?? byAddress ?? findByIdAlone(instance, index, playbook);

    const plannedKey = change && change.action !== "create" ? objectKeyOfChange(change, playbook) : undefined;
    const isOtherObject = key !== undefined && plannedKey !== undefined && plannedKey !== key;
    return { instance, type, change, isOtherObject };
  });
}

/**
 * Looks for a change at the successor's address, with and then without its name suffix, and last at the old address.
 */
function findByAddress(instance: Instance, newType: string, suffix: string, index: ChangeIndex): Change | undefined {
  const { name } = instance.address;
  const changeAt = (type: string, resourceName: string): Change | undefined =>
    index.byAddress.get(formatAddress({ ...instance.address, type, name: resourceName }));
  return changeAt(newType, name + suffix) ?? changeAt(newType, name) ?? changeAt(instance.type, name);
}

/** If no playbook knows a type, a decision may have imported its object as any type. The ID must then be unique. */
function findByIdAlone({ type, attributes }: Instance, index: ChangeIndex, playbook: Playbook): Change | undefined {
  if (playbook.types.includes(type) || !hasNonZeroValue(attributes.id)) return undefined;
  const candidates = index.byId.get(textOf(attributes.id)) ?? [];
  return candidates.length === 1 ? candidates[0] : undefined;
}

function objectKeyOfChange({ address, action, before, after }: Change, playbook: Playbook): string | undefined {
  return liveObjectKey(playbook, address.type, action === "create" ? after : before);
}

/**
 * Returns a function that finds the original instances that managed a change's object as a part of something larger.
 * Under v4, for example, one instance managed all of a zone's settings.
 */
export function coveringInstanceFinder(
  originals: readonly Instance[],
  playbook: Playbook,
): (change: Change) => Instance[] {
  const { scopes } = playbook.pack;
  const candidates = originals.flatMap((instance) => {
    const coveredTypes = removalOf(playbook.forType(instance.type), instance.attributes)?.coveredBy ?? [];
    return coveredTypes.map((type) => ({ type, instance }));
  });
  return ({ address, after }) => {
    const scope = scopeOf(scopes, after);
    // A zone or account that is known only after apply may be any of them.
    const isInScope = ({ attributes }: Instance): boolean =>
      scope === undefined || scope === scopeOf(scopes, attributes);
    const covering = candidates.filter(({ type, instance }) => type === address.type && isInScope(instance));
    return covering.map(({ instance }) => instance);
  };
}
