import type { Reader, Readers } from "../../src/provider/catalog.js";

/** Puts a reader in its place among those of its target type. */
export function fileReader(
  all: Map<string, Readers>,
  at: { to: string; type: string; version: number; generation: string },
  reader: Reader,
): void {
  const ofTarget = all.get(at.to) ?? {};
  const versions = (ofTarget[at.type] ??= {});
  versions[at.version] = { ...versions[at.version], [at.generation]: reader };
  all.set(at.to, ofTarget);
}
