import { readFileSync } from "node:fs";
import { join } from "node:path";
import { cloudflare } from "../../src/cloudflare/pack.js";
import { parseState } from "../../src/state/parse-state.js";
import { type Instance, managedInstances } from "../../src/state/state.js";
import { recordedEstates } from "../truth.js";

const FIXTURES = join(import.meta.dirname, "../../fixtures");
const OWN_STATES = ["edge/v4.tfstate", "early-v5/5.8.4.tfstate", "estate/test.tfstate"];

/** Entries that a real provider wrote: those of the repository's estates, and of the measurements where there are any. */
export function storedSamples(measurements: string | undefined, release: string): Instance[] {
  const recorded = measurements ? recordedEstates(measurements, release).map(({ state }) => state) : [];
  const own = OWN_STATES.map((file) => parseState(readFileSync(join(FIXTURES, file)), file));
  const added = own.filter(({ lineage }) => !recorded.some((state) => state.lineage === lineage));
  return [...recorded, ...added].flatMap((state) => managedInstances(state, cloudflare.source));
}
