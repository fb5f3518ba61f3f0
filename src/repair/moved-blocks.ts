import { occupancyOf, placesAfterRepair, resourceLabel, waitsForMove } from "../analysis/holders.js";
import { groupBy } from "../base/group-by.js";
import { type Address, formatAddress, parseAddress } from "../state/address.js";
import type { Plan } from "../terraform-plan/plan.js";
import { type InstanceRepair, type Repair, type Step, stepsOf } from "./repair.js";

interface Move {
  from: Address;
  to: Address;
  /** The resource that holds the entry now. */
  origin: string;
  replaces: string | undefined;
}

/**
 * The `moved` blocks that the configuration lacks. Terraform drops a whole-resource move when anything is in the
 * destination already, so a resource whose instances fare differently gets a block for each.
 */
export function planMovedBlocks(
  outcomes: readonly InstanceRepair[],
  steps: readonly Step[],
  plan: Plan | undefined,
): Repair["movedBlocks"] {
  const entries = outcomes.map((outcome) =>
    "steps" in outcome ? placesAfterRepair(outcome.case).entry : outcome.case.instance.address,
  );
  // The steps also hold the imports that a plan added, and say which of them a block makes later.
  const imported = stepsOf({ steps }, "import").filter(({ byBlock }) => !byBlock);
  const isOccupied = occupancyOf([...entries, ...imported.map(({ address }) => parseAddress(address))]);

  const moving = outcomes.flatMap((outcome) => {
    const { case: instanceCase } = outcome;
    const to = instanceCase.destinations[0]?.address;
    return "steps" in outcome && to && (instanceCase.route === "move" || waitsForMove(instanceCase))
      ? [{ subject: instanceCase, to }]
      : [];
  });
  // Once the user deletes a block, everything that it moved needs a new one, in every instance of its module.
  const cancelled = new Set(
    moving.flatMap(({ subject: instanceCase, to }) =>
      isOccupied(to) ? (instanceCase.configured?.wholeMove ?? []) : [],
    ),
  );
  // A plan shows which moves the user has written, even where the configuration was not read.
  const written = new Set(plan?.changes.flatMap(({ previous }) => (previous ? [formatAddress(previous)] : [])));
  const moves = moving.flatMap(({ subject: { instance, configured }, to }): Move[] => {
    if (written.has(instance.label) && !configured && !isOccupied(to)) return [];
    const replaces = cancelled.has(configured?.wholeMove ?? "") ? configured?.wholeMove : undefined;
    const from = replaces ? instance.address : (configured?.movedTo ?? instance.address);
    return formatAddress(from) === formatAddress(to)
      ? []
      : [{ from, to, origin: resourceLabel(instance.address), replaces }];
  });

  const siblings = groupBy(outcomes, (outcome) => resourceLabel(outcome.case.instance.address));
  return [...groupBy(moves, ({ origin }) => origin)].flatMap(([origin, group]) => {
    const [{ from, to, replaces }] = group;
    const isUniform = (move: Move): boolean =>
      move.from.key === move.to.key &&
      resourceLabel(move.from) === resourceLabel(from) &&
      resourceLabel(move.to) === resourceLabel(to);
    const isWhole = group.length === siblings.get(origin)?.length && group.every(isUniform) && !isOccupied(to);
    if (isWhole) return [{ from: resourceLabel(from), to: resourceLabel(to), replaces }];
    return group.map((move) => ({
      from: formatAddress(move.from),
      to: formatAddress(move.to),
      replaces: move.replaces,
    }));
  });
}
