// To tell whether an upgrade loses an object or creates it twice, `verify` must find each instance of the original
// state, which is the state from before the upgrade, in the Terraform plan. Its address may have changed. For example,
// `cloudflare_record.www` is matched with the change of `cloudflare_dns_record.www`, whose type is the successor of
// `cloudflare_record`.
import { groupBy } from "../base/group-by.js";
import { hasNonZeroValue, textOf } from "../base/json.js";
import { liveObjectKey, scopeOf } from "../playbook/import-id.js";
import { type Playbook, removalOf, successorsOf, withNewNames } from "../playbook/playbook.js";
import { formatAddress } from "../state/address.js";
import { type Instance, isSameProvider } from "../state/state.js";
import type { Change, Plan } from "../terraform-plan/plan.js";

/**
 * An original instance and the change that now manages its object. An instance has two matches if it becomes two
 * resources, as a `cloudflare_argo` can.
 */
export interface OriginalMatch {
  readonly instance: Instance;
  /** The type that the object is expected to have in the plan. */
  readonly type: string;
  /** Undefined if the plan lacks the object. A create here means that the plan makes the object a second time. */
  readonly change: Change | undefined;
  /** The change was matched by a move or by its address, but it manages an object with another ID. */
  readonly isOtherObject: boolean;
}

/** The plan's changes for the provider that is being upgraded, indexed in each way that an instance is matched by. */
interface ChangeIndex {
  readonly byAddress: ReadonlyMap<string, Change>;
  /** The key is the address in the state, before any `moved` block. Creates and imports have none. */
  readonly byStateAddress: ReadonlyMap<string, Change>;
  /** The key is the type and the IDs that identify the live object, such as `cloudflare_dns_record ZONE/RECORD`. */
  readonly byObject: ReadonlyMap<string, readonly Change[]>;
  /** The key is the `id` attribute alone. */
  readonly byId: ReadonlyMap<string, readonly Change[]>;
}

/**
 * Matches by the plan's own moves, then by the object's IDs, then by the address that the successor would have. An
 * instance that has no resource of its own after the upgrade, such as a split tunnel, gets no match, unless the plan
 * still has its state entry.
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
  // This is the change that continues the instance's state entry, at the same address or after a move.
  const changeOfEntry = index.byStateAddress.get(instance.label);
  if (removalOf(typePlaybook, instance.attributes) && !changeOfEntry) return [];

  const attributes = withNewNames(typePlaybook, instance.attributes);
  const successors = successorsOf(typePlaybook, instance.attributes);
  const keepsType = changeOfEntry?.address.type === instance.type || successors.length === 0;
  const expectedTypes = keepsType ? [{ type: instance.type, suffix: undefined }] : successors;

  return expectedTypes.map(({ type, suffix = "" }): OriginalMatch => {
    const originalKey = liveObjectKey(playbook, type, attributes);
    // If the instance is split in two, its state entry can move to only one of the successors.
    const isEntryOfThisType = successors.length < 2 || changeOfEntry?.address.type === type;
    const byMove = isEntryOfThisType ? changeOfEntry : undefined;
    const byAddress = findByAddress(instance, type, suffix, index);
    const sameObject = originalKey === undefined ? [] : (index.byObject.get(`${type} ${originalKey}`) ?? []);
    // Several resources can manage one live object. The one at the expected address is then preferred.
    const byObject = sameObject.find((candidate) => candidate === byAddress) ?? sameObject.at(0);
    const change = byMove ?? byObject ?? byAddress ?? findByIdAlone(instance, index, playbook);

    const plannedKey = change && change.action !== "create" ? objectKeyOfChange(change, playbook) : undefined;
    const isOtherObject = originalKey !== undefined && plannedKey !== undefined && plannedKey !== originalKey;
    return { instance, type, change, isOtherObject };
  });
}

/**
 * Looks for a change at the successor's address, with and then without `suffix`, and last at the old address. The
 * second resource of a split gets a suffix: `cloudflare_argo.a` becomes `cloudflare_argo_tiered_caching.a_tiered`.
 */
function findByAddress(instance: Instance, newType: string, suffix: string, index: ChangeIndex): Change | undefined {
  const { name } = instance.address;
  const changeAt = (type: string, resourceName: string): Change | undefined =>
    index.byAddress.get(formatAddress({ ...instance.address, type, name: resourceName }));
  return changeAt(newType, name + suffix) ?? changeAt(newType, name) ?? changeAt(instance.type, name);
}

/**
 * If no playbook describes a type, its successor is not known, and the user may have imported its object as any type.
 * The match is then the only change with the same `id`.
 */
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
 * For example, a v4 `cloudflare_zone_settings_override` covers each `cloudflare_zone_setting` of its zone.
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
    // The scope is the zone or account that the object belongs to.
    const scope = scopeOf(scopes, after);
    // A zone or account that is known only after apply may be any of them.
    const isInScope = ({ attributes }: Instance): boolean =>
      scope === undefined || scope === scopeOf(scopes, attributes);
    const covering = candidates.filter(({ type, instance }) => type === address.type && isInScope(instance));
    return covering.map(({ instance }) => instance);
  };
}
