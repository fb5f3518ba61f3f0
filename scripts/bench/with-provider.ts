import { copyFileSync, mkdtempSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { cloudflare } from "../../src/cloudflare/pack.js";
import { releaseInPath } from "../../src/provider/find-installed.js";
import { compareStates } from "../../src/state/compare-states.js";
import { parseState } from "../../src/state/parse-state.js";
import { requireProvider, serveApi } from "../loopback.js";
import { mixedState, recordEstate, recordId, ZONE } from "./estates.js";
import { BIN, measureOwn, report, seconds } from "./measure.js";

const IMPORTS = 300;
/** For each size, the most seconds that probing may take. */
const PROBE_GOALS = [
  { size: 500, most: 3 },
  { size: 5000, most: 5 },
];

export async function initialised(
  scratch: string,
  binary: string,
  size: number,
  env: Record<string, string>,
): Promise<{ cwd: string; env: Record<string, string> }> {
  const cwd = mkdtempSync(join(scratch, "root-"));
  recordEstate(cwd, size);
  const options = {
    cwd,
    env: { ...requireProvider(cwd, binary, releaseInPath(binary) ?? cloudflare.releases.newest), ...env },
  };
  await seconds(1, "terraform", ["init"], options);
  return options;
}

export async function benchProbe(scratch: string, binary: string): Promise<void> {
  const api = await serveApi(() => undefined);
  const options = await initialised(scratch, binary, 500, api.env);
  const probing = (state: string): string[] => ["analyse", state, "--provider", binary];
  const records = await seconds(3, process.execPath, [BIN, ...probing("terraform.tfstate")], options);
  const plan = await seconds(1, "terraform", ["plan", "-refresh=false"], options);
  api.close();
  report(
    "probe 500 records",
    `${records.toFixed(2)} s; terraform plan -refresh=false ${plan.toFixed(2)} s`,
    records < 3 && records < plan,
  );

  for (const { size, most } of PROBE_GOALS) {
    const probed = await measureOwn(probing(mixedState(scratch, size)));
    const inProvider = probed.processorSeconds - probed.ownSeconds;
    // What the provider would need with every core to itself, were tfmend to cost nothing.
    const floor = inProvider / availableParallelism();
    const figures = [
      `${probed.seconds.toFixed(2)} s, ${probed.megabytes} MB`,
      `processor time ${inProvider.toFixed(2)} s in the provider and ${probed.ownSeconds.toFixed(2)} s in tfmend`,
      `the provider alone needs ${floor.toFixed(2)} s on these cores`,
    ];
    report(`probe ${size} mixed instances`, figures.join("; "), floor > most ? undefined : probed.seconds <= most);
  }
}

export async function benchImports(scratch: string, binary: string): Promise<void> {
  const api = await serveApi((path) => {
    const id = path.split("/").at(-1) ?? "";
    return { id, name: `h${Number(id)}.example.com`, type: "A", content: "192.0.2.1", ttl: 1, proxied: false };
  });
  const options = await initialised(scratch, binary, IMPORTS, api.env);
  const [single, batch] = [join(options.cwd, "terraform.tfstate"), join(scratch, "batch.tfstate")];
  await seconds(
    1,
    process.execPath,
    [BIN, "plan", single, "--offline", "--strategy", "reimport", "--out", "out"],
    options,
  );
  await seconds(1, "bash", ["out/01-state-rm.sh", single], options);
  copyFileSync(single, batch);

  const together = await seconds(1, "bash", ["out/02-import.sh", batch], options);
  const requests = api.paths.length;
  let oneByOne = 0;
  for (let index = 0; index < IMPORTS; index++) {
    oneByOne += await seconds(
      1,
      "terraform",
      ["import", `cloudflare_dns_record.r[${index}]`, `${ZONE}/${recordId(index)}`],
      options,
    );
  }
  api.close();
  const states = [parseState(readFileSync(single)), parseState(readFileSync(batch))] as const;
  const isSame = states[1].instances.length === IMPORTS && Object.values(compareStates(...states)).flat().length === 0;
  const figures = `${together.toFixed(1)} s and ${requests} requests in a batch, ${oneByOne.toFixed(0)} s one by one: ${(oneByOne / together).toFixed(0)} times; ${isSame ? "the same" : "DIFFERENT"} instances`;
  report(`${IMPORTS} imports`, figures, isSame && oneByOne / together >= 25);
}
