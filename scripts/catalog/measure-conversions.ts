import { isDeepStrictEqual } from "node:util";
import { type Playbook, successorsOf } from "../../src/playbook/playbook.js";
import type { Probe } from "../../src/provider/open-probe.js";
import type { Instance } from "../../src/state/state.js";
import { predecessorsOf } from "./measure-readers.js";

/** The old types whose every sample, filed under `to` as it is, comes out as its move does. */
export async function measureConversions(
  probe: Probe,
  to: string,
  samples: readonly Instance[],
  playbook: Playbook,
): Promise<string[]> {
  const alike: string[] = [];
  for (const from of predecessorsOf(to, playbook)) {
    const own = samples.filter(
      ({ type, attributes }) => type === from && successorsOf(playbook.forType(type), attributes)[0]?.type === to,
    );
    const outcomes: boolean[] = [];
    for (const object of own) {
      const { after: moved } = await probe.tryUpgradeWithAttributes({ object, to, watch: [] });
      const { after: retyped } = await probe.tryUpgradeWithAttributes({
        object: { ...object, type: to },
        to,
        watch: [],
      });
      if (moved) outcomes.push(isDeepStrictEqual(moved, retyped));
    }
    if (outcomes.length > 0 && outcomes.every(Boolean)) alike.push(from);
  }
  return alike;
}
