import type { MeasuredUpgrader, MeasuredUpgraders } from "../../src/provider/catalog.js";

/** Puts a reader in its place among those of its target type. */
export function fileReader(
  all: Map<string, MeasuredUpgraders>,
  at: { to: string; type: string; version: number; generation: string },
  reader: MeasuredUpgrader,
): void {
  const ofTarget = all.get(at.to) ?? {};
  const versions = (ofTarget[at.type] ??= {});
  versions[at.version] = { ...versions[at.version], [at.generation]: reader };
  all.set(at.to, ofTarget);
}
