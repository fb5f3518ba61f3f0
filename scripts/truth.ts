import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { cloudflare } from "../src/cloudflare/pack.js";
import { parseState } from "../src/state/parse-state.js";
import { type Instance, managedInstances, type State } from "../src/state/state.js";

export interface Outcome {
  ok: boolean;
  error?: string;
  detail?: string;
  lostSecrets?: string[];
}

/** What the real provider did with one instance, in place and moved to each successor. */
export interface Recorded {
  instance: Instance;
  inPlace: Outcome;
  moves: Record<string, Outcome>;
}

export interface RecordedEstate {
  name: string;
  state: State;
  /** Empty where this release was not recorded on this estate. */
  verdicts: Recorded[];
}

export function readJson(...path: string[]): unknown {
  return JSON.parse(readFileSync(join(...path), "utf8"));
}

/** Every folder of the measurements that holds a state, with one release's verdicts on it. */
export function recordedEstates(truth: string, release: string): RecordedEstate[] {
  const folders = readdirSync(truth, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  return folders.flatMap(({ name }) => {
    const file = readdirSync(join(truth, name)).find((entry) => entry.endsWith(".tfstate"));
    if (!file) return [];
    const state = parseState(readFileSync(join(truth, name, file)), file);
    const instances = new Map(managedInstances(state, cloudflare.source).map((instance) => [instance.label, instance]));
    const path = join(truth, name, `verdicts-${release}.json`);
    const rows = (existsSync(path) ? readJson(path) : []) as (Omit<Recorded, "instance"> & { address: string })[];
    const verdicts = rows.map(({ address, inPlace, moves }) => {
      const instance = instances.get(address);
      if (!instance) throw new Error(`${path} has a verdict for ${address}, which is not in ${file}`);
      return { instance, inPlace, moves };
    });
    return [{ name, state, verdicts }];
  });
}
