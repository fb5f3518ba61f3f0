import { formatPath, overlaps, valueAt } from "../../base/json.js";
import { listed } from "../../base/text/words.js";
import type { Playbook } from "../../playbook/playbook.js";
import type { TypeRequests } from "../../provider/catalog.js";
import type { Instance } from "../../state/state.js";
import type { Change, Plan } from "../../terraform-plan/plan.js";
import { fingerprintOf } from "../acceptance.js";
import { coveringFinder, type Match } from "../match-originals.js";
import type { Update } from "../update.js";
import { isDrift } from "../values/drift.js";
import type { Assessment, Level } from "../verification.js";

export interface ActionGrounds {
  readonly matches: readonly Match[];
  readonly originals: readonly Instance[];
  readonly playbook: Playbook;
  /** Whether the dry run compared a create with what is live, so that its own judgement stands. */
  readonly wasCompared: (change: Change) => boolean;
}

/** Whatever the plan destroys, replaces, forgets or creates. */
export function judgeActions(plan: Plan, context: ActionGrounds, toUpdate: (change: Change) => Update): Assessment[] {
  const judgeCreate = createJudge(plan, context);
  return plan.changes.flatMap((change): Assessment[] => {
    const { label: address, action, before, after } = change;
    const judge = (name: string, [level, reason]: Ruling): Assessment[] => [
      {
        address,
        level,
        change: name,
        reason,
        values: fingerprintOf([name, before, after], change.sensitive.length > 0),
      },
    ];
    switch (action) {
      case "delete":
        return judge("destroy", ["blocked", `The plan destroys ${change.isDeposed ? "its deposed object" : "it"}.`]);
      case "replace":
        return judgeReplacement(
          toUpdate(change),
          judge("replace", ["blocked", `The plan replaces it${whyReplaced(change)}.`]),
        );
      case "forget":
        return judge("forget", ["review", "A `removed` block takes it out of the state. The object stays live."]);
      case "create":
        return judge("create", judgeCreate(change));
      default:
        return [];
    }
  });
}

type Ruling = [Level, string];

/** One judgement for each attribute that forces the replacement, with the value that would not. */
function judgeReplacement(update: Update, general: Assessment[]): Assessment[] {
  const { wording, facts } = update;
  const { replacePaths = [], before, after, unknown } = facts.change;
  // A value that is not known yet follows from another change, which is the one to mend.
  const known = replacePaths.filter((path) => !unknown.some((other) => overlaps(other, path)));
  const remedied = known.flatMap((path) => {
    const difference = {
      kind: "value" as const,
      path,
      before: valueAt(before, path) ?? null,
      after: valueAt(after, path) ?? null,
      holder: before,
    };
    const remedy = wording.remedy(difference);
    if (!remedy) return [];
    if (isDrift(difference, update))
      return general.map((one) => ({
        ...one,
        reason: `${one.reason} ${wording.drift(difference).reason}`,
        remedy,
        isDrift: true as const,
      }));
    return general.map((one) => ({
      ...one,
      reason: `${one.reason} ${wording.advice(difference, remedy) ?? ""}`,
      remedy,
    }));
  });
  return remedied.length ? remedied : general;
}

function createJudge(
  plan: Plan,
  { matches, originals, playbook, wasCompared }: ActionGrounds,
): (change: Change) => Ruling {
  const heldBy = new Map(matches.map(({ change, instance }) => [change, instance]));
  const coveringOf = coveringFinder(originals, playbook);
  return (change) => {
    const holder = heldBy.get(change);
    if (holder && plan.vanished.includes(change.label))
      return [
        "blocked",
        "The refresh no longer finds the original object, so the plan creates it again. Someone may have deleted it outside Terraform.",
      ];
    if (holder) {
      const as = holder.label === change.label ? "" : ` as ${holder.label}`;
      return ["blocked", `The plan creates it, but the original state held it${as}. Import it.`];
    }
    const [cover] = coveringOf(change);
    if (cover) return ["blocked", `The plan creates it, but ${cover.label} covered it, so it exists. Import it.`];
    if (wasCompared(change)) return ["review", "The plan creates it, and the dry run compared that with what is live."];
    if (writesOver(change, playbook))
      return [
        "blocked",
        "Its object always exists, so creating it writes over the live settings. Import it, and the plan shows what would change.",
      ];
    if (originals.length === 0)
      return ["review", "The plan creates it. With --state, tfmend can tell whether the state held it."];
    return [
      "review",
      "The plan creates it, and the original state did not hold it. `tfmend plan --from-plan` looks whether it exists.",
    ];
  };
}

function writesOver(change: Change, playbook: Playbook): boolean {
  const requests = playbook.pack.releases?.requestsOf(change.address.type);
  return requests?.isSingleton === true && !hasNewParent(change, requests);
}

/** What a request's path names is known only after apply, so the same apply makes it. */
export function hasNewParent({ unknown }: Change, { notSent = [] }: TypeRequests): boolean {
  return unknown.some(([name]) => name !== "id" && notSent.includes(String(name)));
}

function whyReplaced({ replacePaths = [], reason }: Change): string {
  // Only the attribute is named, since a map's keys can be sensitive too.
  const names = [...new Set(replacePaths.map((path) => formatPath(path.slice(0, 1))))];
  if (names.length) return `, forced by ${listed(names)}`;
  return reason === "replace_because_tainted" ? ", because it is tainted" : "";
}
