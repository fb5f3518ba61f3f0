// Takes v4 folders from a real apply to an empty v5 plan on loopback, and compares their objects and outputs.
import { existsSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { compareOnOtherInputs } from "./other-inputs.js";
import { openRig, Stopped } from "./rig.js";
import { tryUpgrade } from "./upgrade.js";

const USAGE = `usage: npm run trial -- DIR... [--choose TITLE]... [--other-inputs FILE] [--keep FOLDER]
--choose gives the start of an answer to prefer, such as "Stop managing".
TFMEND_TEST_PREVIOUS_PROVIDER names a binary of 4.52.5, and TFMEND_TEST_PROVIDER one of 5.22.0.
TFMEND_TEST_MIRROR may name a mirror of other providers.`;

const { values: options, positionals: folders } = parseArgs({
  allowPositionals: true,
  options: { choose: { type: "string", multiple: true }, "other-inputs": { type: "string" }, keep: { type: "string" } },
});
const {
  TFMEND_TEST_PREVIOUS_PROVIDER: previous,
  TFMEND_TEST_PROVIDER: target,
  TFMEND_TEST_MIRROR: others,
} = process.env;
if (folders.length === 0 || !previous || !target) {
  console.error(USAGE);
  process.exit(1);
}

for (const source of folders) {
  const name = basename(resolve(source));
  const into = options.keep ? resolve(options.keep, name) : mkdtempSync(join(tmpdir(), "tfmend-trial-"));
  if (options.keep) emptyEarlierTrial(into);
  const lines = await trial(source, into).catch((error) => {
    if (!(error instanceof Stopped)) throw error;
    process.exitCode = 1;
    return [`stopped at ${error.message}`];
  });
  console.log(`${name}: ${lines.join("\n  ")}`);
  if (!options.keep) rmSync(into, { recursive: true });
}

function emptyEarlierTrial(into) {
  if (existsSync(join(into, "terraformrc"))) rmSync(into, { recursive: true });
  mkdirSync(into, { recursive: true });
}

async function trial(source, into) {
  const rig = await openRig(source, { previous, target, others, into });
  const outcome = await tryUpgrade(rig, { prefers: options.choose }).finally(rig.close);
  const { instances, requests, verdict, judged, writes, decisions, faults } = outcome;
  const lines = writes.map((request) => `sent ${request}`);
  const toReview = judged.filter(({ level }) => level === "review");
  lines.push(...toReview.map(({ address, reason }) => `review ${address}: ${reason}`));
  lines.push(...decisions.map((decision) => `decided ${decision}`));
  const inputs = options["other-inputs"] && join(resolve(source), options["other-inputs"]);
  if (inputs) {
    const compared = await compareOnOtherInputs(source, rig.folder, {
      previous,
      target,
      others,
      into,
      variables: [`-var-file=${inputs}`],
    });
    lines.push(`other inputs make ${compared.objects} objects`);
    faults.push(...compared.faults.map((fault) => `with other inputs, ${fault}`));
  }
  if (faults.length > 0) process.exitCode = 1;
  const summary = `${faults.length > 0 ? "FAILS" : "finishes"}; ${instances} instances, ${requests} requests, ${writes.length} writes, ${decisions.length} decisions, ${verdict}`;
  return [summary, ...lines, ...faults];
}
