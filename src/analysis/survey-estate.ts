import type { InstanceCase } from "../rules/case.js";
import type { Estate } from "../rules/rule.js";
import type { Address } from "../state/address.js";
import type { Inputs } from "./analysis.js";
import { occupancyOf, placesAfterRepair, waitsForMove } from "./holders.js";

export function surveyEstate(
  cases: readonly InstanceCase[],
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
    rivalsFor: (instanceCase, label) =>
      (claimants.get(label) ?? []).filter(
        (rival) => rival !== instanceCase && !makesWayFor(rival, instanceCase, label),
      ),
    isMoveCancelled: (instanceCase) => {
      const [first] = instanceCase.destinations;
      if (!first || !waitsForMove(instanceCase)) return false;
      isOccupied ??= occupancyOf(cases.map(placesAfterRepair).flatMap(({ entry, imports }) => [entry, ...imports]));
      return isOccupied(first.address);
    },
  };
}

/** The cases that have or want each address. */
function findClaimants(cases: readonly InstanceCase[]): Map<string, InstanceCase[]> {
  const claimants = new Map<string, InstanceCase[]>();
  const claim = (label: string, instanceCase: InstanceCase): void => {
    const others = claimants.get(label);
    if (!others) claimants.set(label, [instanceCase]);
    else if (others.at(-1) !== instanceCase) others.push(instanceCase);
  };
  for (const instanceCase of cases) {
    if (instanceCase.route === "forget") continue;
    for (const { label } of instanceCase.destinations) claim(label, instanceCase);
    // A move finds its destination taken even by an entry that is itself about to move on.
    if (instanceCase.route !== "reimport") claim(instanceCase.instance.label, instanceCase);
  }
  return claimants;
}

/** Within the user's own `moved` blocks, Terraform vacates an address before it fills it. */
function makesWayFor(rival: InstanceCase, instanceCase: InstanceCase, label: string): boolean {
  const leaves = rival.configured?.movedBy !== undefined && rival.destinations.every((other) => other.label !== label);
  return leaves && instanceCase.route !== "reimport" && !instanceCase.patch?.relocates;
}
