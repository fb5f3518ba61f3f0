// A rule checks one case at a time, which is all that the analysis knows of one instance. This file gives the rules
// what they need to know of the other cases. For example, `cloudflare_record.a` cannot go to its destination (new
// address) `cloudflare_dns_record.a` if the state already has an entry there. A case's `route` is the action chosen for
// it.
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
    // `least` is the only strategy that changes a type with a `moved` block.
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
    // A case that keeps its address is added twice in a row, and is listed only once.
    if (!casesAtAddress) casesByAddress.set(label, [instanceCase]);
    else if (casesAtAddress.at(-1) !== instanceCase) casesAtAddress.push(instanceCase);
  };
  for (const instanceCase of cases) {
    if (instanceCase.route === "forget") continue;
    for (const { label } of instanceCase.destinations) add(label, instanceCase);
    // An entry's present address counts as taken even if the entry is about to move away from it. Only a removal frees
    // the address, because the scripts make all removals first.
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
