import { groupBy } from "../base/group-by.js";
import type { Case } from "../rules/case.js";
import type { Estate } from "../rules/rule.js";
import type { Address } from "../state/address.js";
import type { Inputs } from "./analysis.js";
import { occupancyOf, placesAfterRepair, waitsForMove } from "./holders.js";

export function surveyEstate(
  cases: readonly Case[],
  { target, playbook, provider, strategy, importTrials }: Inputs,
): Estate {
  const claims = cases.flatMap((subject) => {
    const labels = subject.route === "forget" ? [] : subject.destinations.map(({ label }) => label);
    // A move finds its destination taken even by an entry that is itself about to move on.
    if (subject.route !== "forget" && subject.route !== "reimport") labels.push(subject.instance.label);
    return [...new Set(labels)].map((label) => ({ label, subject }));
  });
  const claimants = groupBy(claims, ({ label }) => label);
  let isOccupied: ((address: Address) => boolean) | undefined;
  return {
    target,
    pack: playbook.pack,
    playbook,
    trialOf: (label) => importTrials?.get(label),
    wasAsked: provider.basis === "provider",
    avoidsMoves: strategy !== "least",
    rivalsFor: (subject, label) =>
      (claimants.get(label) ?? [])
        .map((claim) => claim.subject)
        .filter((rival) => rival !== subject && !makesWayFor(rival, subject, label)),
    isMoveCancelled: (subject) => {
      const [first] = subject.destinations;
      if (!first || !waitsForMove(subject)) return false;
      isOccupied ??= occupancyOf(cases.map(placesAfterRepair).flatMap(({ entry, imports }) => [entry, ...imports]));
      return isOccupied(first.address);
    },
  };
}

/** Within the user's own `moved` blocks, Terraform vacates an address before it fills it. */
function makesWayFor(rival: Case, subject: Case, label: string): boolean {
  const leaves = rival.configured?.movedBy !== undefined && rival.destinations.every((other) => other.label !== label);
  return leaves && subject.route !== "reimport" && !subject.patch?.relocates;
}
