// The rule of `verify` for whatever a Terraform plan destroys, replaces, forgets or creates. An upgrade should do none
// of that. For example, a create of `cloudflare_dns_record.www` is blocked with "The plan creates it, but the original
// state held it as cloudflare_record.www. Import it." The original state is the state from before the upgrade. Updates
// are judged in judge-change.ts.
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
  /** Each instance of the original state, paired with the change that now manages its object. */
  readonly matches: readonly OriginalMatch[];
  /** The instances of the original state. The list is empty if that state was not given. */
  readonly originals: readonly Instance[];
  readonly playbook: Playbook;
  /** Returns the requests that the provider sent when it applied the change against a local server, if it did. */
  readonly dryRunOf: (change: Change) => ChangeDryRun | undefined;
  readonly contextOf: GetChangeContext;
}

export function judgeActions(plan: Plan, context: ActionsContext): Assessment[] {
  const judgeCreate = makeCreateJudge(plan, context);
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
 * Blocks a replacement. Returns one assessment for each attribute that forces the replacement and whose live value can
 * be advised, with that value as its `remedy`. If there is no such attribute, it returns a single general assessment.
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
    // Drift is a change that someone made outside Terraform. It gets no advice, because the user must choose a value.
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
 * Returns a function that judges a create. It blocks the create of an object that exists already, and leaves any other
 * create to review. One exception is an object that the original state did not have, and whose requests were compared
 * with what is live.
 */
function makeCreateJudge(plan: Plan, context: ActionsContext): (change: Change) => Assessment {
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
    // A covering instance managed the object as a part of something larger, such as all of a zone's settings.
    const [covering] = findCoveringInstances(change);
    if (covering) return block(`The plan creates it, but ${covering.label} covered it, so it exists. Import it.`);

    // `judgeWrites` blocks whatever these requests would change, so the create itself need not be blocked.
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
