import { formatPath, type JsonObject } from "../base/json.js";
import { listed } from "../base/words.js";
import { scopeOf } from "../playbook/import-id.js";
import type { Scopes } from "../playbook/pack.js";
import { type Playbook, removalOf } from "../playbook/playbook.js";
import type { Instance } from "../state/state.js";
import type { Change, Plan } from "../terraform/plan/plan.js";
import type { Match } from "./match-originals.js";
import type { Judgement } from "./verification.js";

/** Whatever the plan destroys, replaces, forgets or creates. */
export function judgeActions(
  plan: Plan,
  matches: readonly Match[],
  originals: readonly Instance[],
  playbook: Playbook,
): Judgement[] {
  const heldBy = new Map(matches.map(({ change, instance }) => [change, instance]));
  const covering = originals.flatMap((instance) =>
    (removalOf(playbook.entry(instance.type), instance.attributes)?.coveredBy ?? []).map((type) => ({
      type,
      instance,
    })),
  );
  const coveredBy = ({ address, after }: Change): Instance | undefined =>
    covering.find(
      ({ type, instance }) => type === address.type && isSameScope(playbook.pack.scopes, instance.attributes, after),
    )?.instance;

  return plan.changes.flatMap((change): Judgement[] => {
    const { label: address, action } = change;
    if (action === "delete") {
      return [
        {
          address,
          level: "blocked",
          change: "destroy",
          reason: `The plan destroys ${change.isDeposed ? "its deposed object" : "it"}.`,
        },
      ];
    }
    if (action === "replace")
      return [{ address, level: "blocked", change: "replace", reason: `The plan replaces it${whyReplaced(change)}.` }];
    if (action === "forget") {
      return [
        {
          address,
          level: "review",
          change: "forget",
          reason: "A `removed` block takes it out of the state. The object stays live.",
        },
      ];
    }
    if (action !== "create") return [];

    const create = (level: Judgement["level"], reason: string): Judgement[] => [
      { address, level, change: "create", reason },
    ];
    const holder = heldBy.get(change);
    const cover = coveredBy(change);
    if (holder && plan.vanished.includes(address))
      return create("blocked", "The refresh no longer finds the original object, so the plan creates it again.");
    if (holder)
      return create(
        "blocked",
        `The plan creates it, but the original state held it${holder.label === address ? "" : ` as ${holder.label}`}. Import it.`,
      );
    if (cover) return create("blocked", `The plan creates it, but ${cover.label} covered it, so it exists. Import it.`);
    return create(
      "review",
      originals.length
        ? "It is new: the original state did not hold it."
        : "The plan creates it. With --state, tfmend can tell whether it exists.",
    );
  });
}

/** A scope that is known only after apply may be any. */
function isSameScope(scopes: Scopes, original: JsonObject, planned: JsonObject): boolean {
  const scope = scopeOf(scopes, planned);
  return scope === undefined || scope === scopeOf(scopes, original);
}

function whyReplaced({ replacePaths = [], reason }: Change): string {
  // Only the attribute is named, since a map's keys can be sensitive too.
  const names = [...new Set(replacePaths.map((path) => formatPath(path.slice(0, 1))))];
  if (names.length) return `, forced by ${listed(names)}`;
  return reason === "replace_because_tainted" ? ", because it is tainted" : "";
}
