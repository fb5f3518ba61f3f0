import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../../base/group-by.js";
import type { Playbook } from "../../playbook/playbook.js";
import type { Change, Plan } from "../../terraform-plan/plan.js";
import { aroundSpoiler, canSpoil, outlineOf } from "../spoilers.js";
import type { Bench, Trial } from "./bench.js";
import type { Write } from "./recorder.js";

/** A change whose requests are other than they should be, where the same process applied a spoiler before it. */
export interface Spoiled {
  readonly spoiler: Change;
  readonly victim: Change;
  readonly writes: readonly Write[];
  /** Its requests where nothing came before it. */
  readonly proper: readonly Write[];
}

/**
 * Tries each spoiler as early as the configuration allows, in a fresh process, and everything else after it. The first
 * request to need an encoder settles it, so no order loses a value that none of these does.
 */
export async function tryWorstOrders(
  plan: Plan,
  writes: readonly Change[],
  trials: ReadonlyMap<Change, Trial>,
  bench: Bench,
  playbook: Playbook,
): Promise<Spoiled[]> {
  const orders = writes
    .filter((change) => canSpoil(change, playbook))
    .map((spoiler) => ({ spoiler, ...aroundSpoiler(spoiler, writes, plan) }))
    .filter(({ later }) => later.length > 0);
  if (orders.length === 0) return [];

  const proper = new Map([...trials].map(([change, trial]): [Change, readonly Write[]] => [change, trial.writes]));
  await bench.spread([writes.filter((change) => !proper.has(change))], async (creates, lane) => {
    if (creates.length > 0) lane.startAfresh();
    for (const change of creates) proper.set(change, await lane.writesOf(change));
  });

  const outlines = new Map(writes.map((change) => [change, outlineOf(change)]));
  const alike = groupBy(orders, ({ spoiler, earlier, later }) =>
    JSON.stringify([outlines.get(spoiler), earlier.map(({ label }) => label), later.length]),
  );
  const spoiled: Spoiled[] = [];
  await bench.spread([...alike.values()], async (group, lane) => {
    const [{ spoiler, earlier, later }] = group;
    lane.startAfresh();
    for (const change of [...earlier, spoiler]) await lane.writesOf(change);
    // Another spoiler could add harm of its own, so those come last.
    const inTurn = later.toSorted((a, b) => Number(canSpoil(a, playbook)) - Number(canSpoil(b, playbook)));
    for (const victims of groupBy(inTurn, (change) => outlines.get(change)).values()) {
      for (const victim of victims) {
        const sent = { victim, writes: await lane.writesOf(victim), proper: proper.get(victim) ?? [] };
        if (areSame(sent.writes, sent.proper)) break;
        const causes = group.filter((order) => order.later.includes(victim));
        spoiled.push(...causes.map((order) => ({ ...sent, spoiler: order.spoiler })));
      }
    }
  });
  return spoiled.sort((a, b) => writes.indexOf(a.spoiler) - writes.indexOf(b.spoiler));
}

function areSame(some: readonly Write[], others: readonly Write[]): boolean {
  const requests = (writes: readonly Write[]): unknown[] =>
    writes.map(({ method, path, body }) => [method, path, body]);
  return isDeepStrictEqual(requests(some), requests(others));
}
