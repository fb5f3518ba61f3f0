// A rule checks one instance at a time. This file gives it what it needs to know of all the others, such as whether
// two of them want the same address.
import type { InstanceCase } from "../rules/case.js";
import type { RuleContext } from "../rules/rule.js";
import type { Address } from "../state/address.js";
import { addressesAfterRepair, occupiedResourceChecker, waitsForMove } from "./addresses-after-repair.js";
import type { AnalysisInputs } from "./analysis.js";

export function buildRuleContext(
  cases: readonly InstanceCase[],
  { target, playbook, provider, strategy, importTrials }: AnalysisInputs,
): RuleContext {
  const casesByAddress = indexByAddress(cases);
  // This is built at its first use, since it is needed only if the user has written a whole-resource `moved` block.
  let isResourceOccupied: ((address: Address) => boolean) | undefined;
  return {
    target,
    pack: playbook.pack,
    playbook,
    importTrialOf: (label) => importTrials?.get(label),
    wasBinaryAsked: provider.basis === "provider",
    avoidsMovesBetweenTypes: strategy !== "least",
    conflictingCasesAt: (label, instanceCase) =>
      (casesByAddress.get(label) ?? []).filter(
        (otherCase) => otherCase !== instanceCase && !movesAwayFirst(otherCase, instanceCase, label),
      ),
    isMoveCancelled: (instanceCase) => {
      const [destination] = instanceCase.destinations;
      if (!destination || !waitsForMove(instanceCase)) return false;
      isResourceOccupied ??= occupiedResourceChecker(
        cases.map(addressesAfterRepair).flatMap(({ entry, imports }) => [entry, ...imports]),
      );
      return isResourceOccupied(destination.address);
    },
  };
}

/** Returns, for each address, the cases that are there now or are going there. */
function indexByAddress(cases: readonly InstanceCase[]): Map<string, InstanceCase[]> {
  const casesByAddress = new Map<string, InstanceCase[]>();
  const add = (label: string, instanceCase: InstanceCase): void => {
    const casesAtAddress = casesByAddress.get(label);
    if (!casesAtAddress) casesByAddress.set(label, [instanceCase]);
    else if (casesAtAddress.at(-1) !== instanceCase) casesAtAddress.push(instanceCase);
  };
  for (const instanceCase of cases) {
    if (instanceCase.route === "forget") continue;
    for (const { label } of instanceCase.destinations) add(label, instanceCase);
    // An entry's present address counts as taken even if the entry is about to move away from it.
    if (instanceCase.route !== "reimport") add(instanceCase.instance.label, instanceCase);
  }
  return casesByAddress;
}

/**
 * Whether `occupant` leaves the address `label` before `arriving` gets there. Terraform orders the user's `moved`
 * blocks so that an address is vacated before it is filled. An import or a patch runs before any of those blocks.
 */
function movesAwayFirst(occupant: InstanceCase, arriving: InstanceCase, label: string): boolean {
  const hasMovedBlock = occupant.configured?.movedBy !== undefined;
  const movesAway = hasMovedBlock && occupant.destinations.every((destination) => destination.label !== label);
  const arrivesByScript = arriving.route === "reimport" || arriving.patch?.relocates;
  return movesAway && !arrivesByScript;
}
