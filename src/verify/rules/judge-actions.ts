// Judges whatever the plan destroys, replaces, forgets or creates. Updates are judged in judge-change.ts.
import { formatPath, type Path, pathsOverlap, valueAt } from "../../base/json.js";
import { formatList } from "../../base/text/words.js";
import type { Playbook } from "../../playbook/playbook.js";
import type { Instance } from "../../state/state.js";
import type { Change, Plan } from "../../terraform-plan/plan.js";
import type { Difference } from "../../type-facts/diff-values.js";
import { fingerprintOf } from "../acceptance.js";
import type { ChangeContext, GetChangeContext } from "../change-context.js";
import { hasNewParent } from "../dry-run/existing-object.js";
import type { ChangeDryRun } from "../dry-run/provider-process.js";
import { coveringInstanceFinder, type OriginalMatch } from "../match-originals.js";
import { isDrift } from "../values/drift.js";
import type { Assessment, Level } from "../verification.js";

export interface ActionsContext {
  readonly matches: readonly OriginalMatch[];
  readonly originals: readonly Instance[];
  readonly playbook: Playbook;
  readonly dryRunOf: (change: Change) => ChangeDryRun | undefined;
  readonly contextOf: GetChangeContext;
}

export function judgeActions(plan: Plan, context: ActionsContext): Assessment[] {
  const judgeCreate = judgeOfCreates(plan, context);
  return plan.changes.flatMap((change): Assessment[] => {
    switch (change.action) {
      case "delete": {
        const reason = `The plan destroys ${change.isDeposed ? "its deposed object" : "it"}.`;
        return [assessAction(change, "destroy", "blocked", reason)];
      }
      case "replace":
        return judgeReplacement(context.contextOf(change));
      case "forget": {
        const reason = "A `removed` block takes it out of the state. The object stays live.";
        return [assessAction(change, "forget", "review", reason)];
      }
      case "create":
        return [judgeCreate(change)];
      default:
        return [];
    }
  });
}

/** `name` is the word by which tfmend.yaml accepts the action, such as `destroy`. */
function assessAction(change: Change, name: string, level: Level, reason: string): Assessment {
  const values = fingerprintOf([name, change.before, change.after], change.sensitive.length > 0);
  return { address: change.label, level, change: name, reason, values };
}

/**
 * Blocks a replacement. It returns one assessment for each attribute that forces it and whose live value can be
 * advised, or a single general one if there is no such attribute.
 */
function judgeReplacement(context: ChangeContext): Assessment[] {
  const { describer, facts } = context;
  const { change } = facts;
  const general = assessAction(change, "replace", "blocked", `The plan replaces it${whyReplaced(change)}.`);
  // A value that is not known yet follows from another change, and that other change is the one to fix.
  const isKnown = (path: Path): boolean => !change.unknown.some((unknownPath) => pathsOverlap(unknownPath, path));

  const assessments: Assessment[] = [];
  for (const path of (change.replacePaths ?? []).filter(isKnown)) {
    const difference = differenceAt(change, path);
    const liveValue = describer.liveValueOf(difference);
    if (!liveValue) continue;
    if (isDrift(difference, context)) {
      const reason = `${general.reason} ${describer.assessDrift(difference).reason}`;
      assessments.push({ ...general, reason, remedy: liveValue, isDrift: true });
    } else {
      const reason = `${general.reason} ${describer.advice(difference, liveValue) ?? ""}`;
      assessments.push({ ...general, reason, remedy: liveValue });
    }
  }
  return assessments.length > 0 ? assessments : [general];
}

function differenceAt({ before, after }: Change, path: Path): Difference {
  return {
    kind: "value",
    path,
    before: valueAt(before, path) ?? null,
    after: valueAt(after, path) ?? null,
    oldParent: before,
  };
}

/** Returns the end of the sentence "The plan replaces it", such as ", forced by name". It may be empty. */
function whyReplaced({ replacePaths = [], reason }: Change): string {
  // Only the top-level attribute is named, because the keys of a map can be sensitive too.
  const names = [...new Set(replacePaths.map((path) => formatPath(path.slice(0, 1))))];
  if (names.length > 0) return `, forced by ${formatList(names)}`;
  return reason === "replace_because_tainted" ? ", because it is tainted" : "";
}

/**
 * Returns a function that blocks the create of an object that exists already, and leaves any other create to review.
 */
function judgeOfCreates(plan: Plan, context: ActionsContext): (change: Change) => Assessment {
  const { matches, originals, playbook, dryRunOf } = context;
  const originalByChange = new Map(matches.map(({ change, instance }) => [change, instance]));
  const findCoveringInstances = coveringInstanceFinder(originals, playbook);

  return (change) => {
    const block = (reason: string): Assessment => assessAction(change, "create", "blocked", reason);
    const review = (reason: string): Assessment => assessAction(change, "create", "review", reason);

    const original = originalByChange.get(change);
    if (original && plan.vanished.includes(change.label))
      return block(
        "The refresh no longer finds the original object, so the plan creates it again. Someone may have deleted it outside Terraform.",
      );
    if (original) {
      const asOldAddress = original.label === change.label ? "" : ` as ${original.label}`;
      return block(`The plan creates it, but the original state held it${asOldAddress}. Import it.`);
    }
    const [covering] = findCoveringInstances(change);
    if (covering) return block(`The plan creates it, but ${covering.label} covered it, so it exists. Import it.`);

    // Whatever the requests would change is blocked by `judgeWrites`, so the create itself need not be.
    if (wasComparedWithLive(dryRunOf(change)))
      return review("The plan creates it, and the dry run compared that with what is live.");
    if (overwritesSingleton(change, playbook))
      return block(
        "Its object always exists, so creating it writes over the live settings. Import it, and the plan shows what would change.",
      );
    if (originals.length === 0)
      return review("The plan creates it. With --state, tfmend can tell whether the state held it.");
    return review(
      "The plan creates it, and the original state did not hold it. `tfmend plan --from-plan` checks whether it exists.",
    );
  };
}

function wasComparedWithLive(dryRun: ChangeDryRun | undefined): boolean {
  const writes = dryRun?.writes ?? [];
  return writes.length > 0 && writes.every(({ live, body }) => live.kind === "found" && body !== undefined);
}

/** Returns whether a create is of an object that always exists, such as a setting of a zone that is not itself new. */
function overwritesSingleton(change: Change, playbook: Playbook): boolean {
  const requests = playbook.pack.releases?.requestsOf(change.address.type);
  return requests?.isSingleton === true && !hasNewParent(change, requests);
}
