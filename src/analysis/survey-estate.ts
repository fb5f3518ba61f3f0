import type { Case } from "../rules/case.js";
import type { Estate } from "../rules/rule.js";
import type { Address } from "../state/address.js";
import type { Inputs } from "./analysis.js";
import { occupancyOf, placesAfterRepair, waitsForMove } from "./holders.js";

export function surveyEstate(
  cases: readonly Case[],
  { target, playbook, provider, strategy, importTrials }: Inputs,
): Estate {
  const claimants = findClaimants(cases);
  let isOccupied: ((address: Address) => boolean) | undefined;
  return {
    target,
    pack: playbook.pack,
    playbook,
    trialOf: (label) => importTrials?.get(label),
    wasAsked: provider.basis === "provider",
    avoidsMoves: strategy !== "least",
    rivalsFor: (subject, label) =>
      (claimants.get(label) ?? []).filter((rival) => rival !== subject && !makesWayFor(rival, subject, label)),
    isMoveCancelled: (subject) => {
      const [first] = subject.destinations;
      if (!first || !waitsForMove(subject)) return false;
      isOccupied ??= occupancyOf(cases.map(placesAfterRepair).flatMap(({ entry, imports }) => [entry, ...imports]));
      return isOccupied(first.address);
    },
  };
}

/** The cases that have or want each address. */
function findClaimants(cases: readonly Case[]): Map<string, Case[]> {
  const claimants = new Map<string, Case[]>();
  const claim = (label: string, subject: Case): void => {
    const others = claimants.get(label);
    if (!others) claimants.set(label, [subject]);
    else if (others.at(-1) !== subject) others.push(subject);
  };
  for (const subject of cases) {
    if (subject.route === "forget") continue;
    for (const { label } of subject.destinations) claim(label, subject);
    // A move finds its destination taken even by an entry that is itself about to move on.
    if (subject.route !== "reimport") claim(subject.instance.label, subject);
  }
  return claimants;
}

/** Within the user's own `moved` blocks, Terraform vacates an address before it fills it. */
function makesWayFor(rival: Case, subject: Case, label: string): boolean {
  const leaves = rival.configured?.movedBy !== undefined && rival.destinations.every((other) => other.label !== label);
  return leaves && subject.route !== "reimport" && !subject.patch?.relocates;
}
