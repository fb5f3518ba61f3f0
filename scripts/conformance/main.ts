import { existsSync } from "node:fs";
import { parseArgs } from "node:util";
import { cloudflare } from "../../src/cloudflare/pack.js";
import { loadPlaybook } from "../../src/playbook/load-playbook.js";
import { releaseInPath } from "../../src/provider/find-installed.js";
import { checkActions, checkCoverage } from "./actions.js";
import { checkFix } from "./fix.js";
import { checkImports } from "./imports.js";
import { checkPlans } from "./plans.js";
import { checkProbe } from "./probe.js";
import { failures } from "./tally.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { provider: { type: "string", multiple: true } },
});
const [truth] = positionals;
if (!truth || !existsSync(truth)) {
  console.error("usage: npm run conformance -- MEASUREMENTS [--provider BINARY]...");
  process.exit(1);
}

const playbook = await loadPlaybook(cloudflare);
checkCoverage(truth, playbook);
for (const { release } of cloudflare.releases.index.releases) await checkActions(truth, release, playbook);
await checkPlans(truth, playbook);

const binaries = values.provider ?? [process.env.TFMEND_TEST_PROVIDER ?? []].flat();
if (binaries.length === 0) console.log("No provider binary was given, so the probe was not checked.");
for (const binary of binaries) {
  const release = releaseInPath(binary) ?? cloudflare.releases.newest;
  await checkProbe(truth, binary, release, playbook);
  await checkImports(truth, binary, release, playbook);
  if (release === cloudflare.releases.newest) await checkFix(truth, binary, release);
}

for (const failure of failures) console.error(`FAILED: ${failure}`);
console.log(
  failures.length ? `${failures.length} departures from the measurements.` : "Everything agrees with the measurements.",
);
process.exitCode = failures.length ? 1 : 0;
