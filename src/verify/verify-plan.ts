import { groupBy } from "../base/group-by.js";
import { atMost, listed } from "../base/words.js";
import type { Playbook } from "../playbook/playbook.js";
import { hiddenTexts } from "../playbook/secrets.js";
import type { Acceptance } from "../settings/settings.js";
import { describeUnchecked, managedInstances, type State, uncheckedProviders } from "../state/state.js";
import type { Change, Plan } from "../terraform/plan/plan.js";
import { applyAcceptances } from "./acceptance.js";
import { hclLine, Wording } from "./describe-difference.js";
import type { Evidence } from "./evidence.js";
import { judgeActions } from "./judge-actions.js";
import { judgeChange } from "./judge-change.js";
import { judgeInlined } from "./judge-inlined.js";
import { judgeOrder, uncheckedOrder } from "./judge-order.js";
import { type Decided, judgeOriginals } from "./judge-originals.js";
import { judgeOutputs } from "./judge-outputs.js";
import type { Update } from "./judge-update.js";
import { listWrites } from "./list-writes.js";
import { matchOriginals } from "./match-originals.js";
import { TypeFacts } from "./type-facts.js";
import { type Detail, type Judgement, LEVELS, type Verification } from "./verification.js";

export interface Grounds {
  /** The state before the repair. Without it, only what the plan itself shows can be judged. */
  readonly original: State | undefined;
  readonly playbook: Playbook;
  readonly decided: Decided;
  readonly accepted: readonly Acceptance[];
  readonly evidence: Evidence;
}

const ERRORED: Judgement = {
  address: "(plan)",
  level: "blocked",
  change: "error",
  reason: "The plan errored, so it is not complete. `tfmend explain` reads Terraform's errors.",
};

/** It reads no disk or network, so it can be called again once the user has accepted something. */
export function verifyPlan(plan: Plan, grounds: Grounds): Verification {
  const { original, accepted, evidence } = grounds;
  const { judgements, uncompared, writes, applyFirst } = judgePlan(plan, grounds);
  const settled = judgements.map((judgement) => applyAcceptances(judgement, accepted));
  const changes = byAddress(plan.errored ? [ERRORED, ...settled] : settled);
  const worst = changes[0]?.level ?? "harmless";

  const warnings = [];
  if (!original) warnings.push("Without --state, lost objects, secrets, policies and routes cannot be seen.");
  const unchecked = original ? uncheckedProviders(original, grounds.playbook.pack.source) : [];
  if (unchecked.length > 0)
    warnings.push(
      `Not checked for lost objects and secrets: ${describeUnchecked(unchecked)}. Their planned changes were judged.`,
    );
  const orderNote = evidence.trials ? undefined : uncheckedOrder(plan, grounds.playbook);
  if (orderNote) warnings.push(orderNote);
  if (uncompared.length > 0)
    warnings.push(
      `The dry run cannot read uploads, so the plan alone was judged for ${listed(atMost(uncompared, 5))}.`,
    );
  return {
    formatVersion: 1,
    verdict: worst === "harmless" ? "clean" : worst,
    basis: evidence.trials ? "requests" : "plan",
    basisReason: evidence.basisReason,
    changes,
    writes,
    applyFirst,
    pending: pendingIn(plan),
    warnings,
    unchecked,
  };
}

interface Findings extends Pick<Verification, "writes" | "applyFirst"> {
  readonly judgements: Judgement[];
  readonly uncompared: string[];
}

function judgePlan(plan: Plan, grounds: Grounds): Findings {
  const { original, playbook, decided, evidence } = grounds;
  const originals = original ? managedInstances(original, playbook.pack.source) : [];
  const matches = matchOriginals(originals, plan, playbook);
  const originalOf = new Map(matches.map(({ change, instance }) => [change, instance]));
  const secrets = hiddenTexts(original?.instances ?? [], playbook);
  const toUpdate = (change: Change): Update => {
    const facts = new TypeFacts(playbook, evidence.schemaOf(change.address.type), change);
    return { facts, wording: new Wording(facts, secrets), plan, original: originalOf.get(change) };
  };

  const { judgements: inlined, explained } = judgeInlined(plan, originals, matches, playbook);
  const changes = plan.changes
    .filter((change) => change.action === "update" || evidence.trials?.has(change))
    .map((change) => {
      const known = { explained, hasOriginal: original !== undefined, trial: evidence.trials?.get(change) };
      return { label: change.label, ...judgeChange(toUpdate(change), known) };
    });
  const wasCompared = (change: Change): boolean => {
    const writes = evidence.trials?.get(change)?.writes ?? [];
    return writes.length > 0 && writes.every(({ live, body }) => live.kind === "found" && body !== undefined);
  };

  const order = judgeOrder(plan, evidence.spoiled ?? [], toUpdate);
  const judgements = [
    ...judgeActions(plan, { matches, originals, playbook, wasCompared }, (change) => toUpdate(change).wording),
    // A plan that stopped early leaves out whatever it did not reach.
    ...(plan.errored ? [] : [...judgeOriginals(originals, matches, playbook, decided), ...inlined]),
    ...changes.flatMap((change) => change.judgements),
    ...order.judgements,
    ...judgeOutputs(plan, secrets),
  ];
  return {
    judgements,
    uncompared: changes.filter(({ uncompared }) => uncompared > 0).map(({ label }) => label),
    writes: listWrites(plan, evidence, toUpdate),
    applyFirst: order.applyFirst,
  };
}

/** The worst first. */
function byAddress(judgements: readonly Judgement[]): Verification["changes"] {
  const sorted = judgements.toSorted((a, b) => LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level));
  return [...groupBy(sorted, ({ address }) => address)].map(([address, group]) => {
    const { level } = group[0];
    const reasons = new Set(group.filter((judgement) => judgement.level === level).map(({ reason }) => reason));
    return { address, level, reason: [...reasons].join(" "), details: group.map(toDetail) };
  });
}

function toDetail({ level, change, reason, values, remedy, spoils }: Judgement): Detail {
  return { level, change, reason, values, remedy, spoils, hcl: remedy && hclLine(remedy) };
}

function pendingIn({ changes, outputs = [] }: Plan): Verification["pending"] {
  if (changes.some(({ previous, isImport }) => previous !== undefined || isImport)) return "moves";
  return outputs.length > 0 || changes.some(({ action }) => action !== "no-op") ? "changes" : "nothing";
}
