import { groupBy } from "../base/group-by.js";
import type { Playbook } from "../playbook/playbook.js";
import { hiddenTexts } from "../playbook/secrets.js";
import { namesFor, parseAddress } from "../state/address.js";
import { managedInstances, type State } from "../state/state.js";
import type { Plan } from "../terraform/plan/plan.js";
import { judgeActions } from "./judge-actions.js";
import { judgeInlined } from "./judge-inlined.js";
import { type Decided, judgeOriginals } from "./judge-originals.js";
import { judgeUpdate } from "./judge-update.js";
import { matchOriginals } from "./match-originals.js";
import { type Judgement, LEVELS, type Verification } from "./verification.js";

export interface Grounds {
  /** The state before the repair. Without it, only what the plan itself shows can be judged. */
  readonly original: State | undefined;
  readonly playbook: Playbook;
  readonly decided: Decided;
  readonly accepted: readonly { readonly address: string; readonly change: string; readonly reason: string }[];
}

export function verifyPlan(plan: Plan, grounds: Grounds): Verification {
  const { original, accepted } = grounds;
  const found = judgePlan(plan, grounds);
  const judgements = found.map((judgement): Judgement => {
    const acceptance = judgement.level === "harmless" ? undefined : findAcceptance(accepted, judgement);
    return acceptance
      ? { ...judgement, level: "harmless", reason: `${judgement.reason} Accepted: ${acceptance.reason}` }
      : judgement;
  });
  if (plan.errored) {
    judgements.unshift({
      address: "(plan)",
      level: "blocked",
      change: "error",
      reason: "The plan errored, so it is not complete. `tfmend explain` reads Terraform's errors.",
    });
  }

  const rank = ({ level }: Pick<Judgement, "level">): number => LEVELS.indexOf(level);
  const changes = [
    ...groupBy(
      judgements.sort((a, b) => rank(a) - rank(b)),
      ({ address }) => address,
    ),
  ].map(([address, group]) => {
    const { level } = group[0];
    const reasons = new Set(group.filter((judgement) => judgement.level === level).map(({ reason }) => reason));
    return {
      address,
      level,
      reason: [...reasons].join(" "),
      details: group.map((one) => ({ level: one.level, change: one.change, reason: one.reason })),
    };
  });
  const worst = changes[0]?.level ?? "harmless";
  const hasMoves = plan.changes.some(({ previous, isImport }) => previous !== undefined || isImport);
  return {
    formatVersion: 1,
    verdict: worst === "harmless" ? "clean" : worst,
    changes,
    pending: hasMoves ? "moves" : plan.changes.some(({ action }) => action !== "no-op") ? "changes" : "nothing",
    warnings: original ? [] : ["Without --state, lost objects, secrets, policies and routes cannot be seen."],
  };
}

function judgePlan(plan: Plan, { original, playbook, decided }: Grounds): Judgement[] {
  const originals = original ? managedInstances(original, playbook.pack.source) : [];
  const matches = matchOriginals(originals, plan, playbook);
  const secrets = hiddenTexts(original?.instances ?? [], playbook);
  const inlined = judgeInlined(plan, originals, matches, playbook);
  const updates = plan.changes
    .filter(({ action }) => action === "update")
    .flatMap((change) =>
      judgeUpdate({ change, entry: playbook.entry(change.address.type), plan, pack: playbook.pack, secrets }),
    )
    .filter(({ address, change }) => !inlined.explained.has(`${address} ${change.split(".")[0] ?? ""}`));
  return [
    ...judgeActions(plan, matches, originals, playbook),
    // A plan that stopped early leaves out whatever it did not reach.
    ...(plan.errored ? [] : [...judgeOriginals(originals, matches, playbook, decided), ...inlined.judgements]),
    ...updates,
  ];
}

/** An acceptance names an instance, or a resource for all of its instances. */
function findAcceptance(accepted: Grounds["accepted"], judgement: Judgement): Grounds["accepted"][number] | undefined {
  const instance = parseAddress(judgement.address);
  const names = instance ? namesFor(instance) : [];
  return accepted.find(({ address, change }) => names.includes(address) && change === judgement.change);
}
