import { copyFileSync, cpSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { packageFile } from "../../src/base/files/package-file.js";
import type { JsonObject } from "../../src/base/json.js";
import { parseState } from "../../src/state/parse-state.js";
import { mirrorProvider, requireProvider } from "../loopback.js";
import { type Counted, CountedRuns } from "./counted-runs.js";
import { liveRecords, recordEstate } from "./estates.js";
import { report } from "./measure.js";

const RELEASE = "5.22.0";
const MOST_REQUESTS_AN_INSTANCE = 0.7;
const MOST_PLANS = 4;
const RECORDS = 5000;
const MOST_REQUESTS_FOR_RECORDS = 50;

const estate = (name: string): string => packageFile("fixtures", "estate", name);

interface Flow {
  readonly requests: number;
  readonly seconds: number;
  readonly hadDryRun: boolean;
  /** A plan of the pushed state, without the relay. */
  readonly plainPlan: Counted;
}

/** The largest environment of the estate, which has 64 types. */
export async function benchFlow(scratch: string, binary: string): Promise<void> {
  const cwd = mkdtempSync(join(scratch, "root-"));
  cpSync(estate("v5"), cwd, { recursive: true });
  copyFileSync(estate("prod.tfvars"), join(cwd, "terraform.tfvars"));
  copyFileSync(estate("prod.tfstate"), join(cwd, "terraform.tfstate"));
  const objects = JSON.parse(readFileSync(estate("prod.api.json"), "utf8")) as JsonObject;
  const flow = await measureFlow(await CountedRuns.open(cwd, mirrorProvider(cwd, binary, RELEASE), objects));

  const { length } = parseState(readFileSync(estate("prod.tfstate"))).instances;
  const each = flow.requests / length;
  const plans = flow.seconds / flow.plainPlan.seconds;
  report(
    `flow on ${length} instances, requests`,
    `${flow.requests}, which is ${each.toFixed(2)} an instance, ${flow.hadDryRun ? "with" : "WITHOUT"} the dry run`,
    flow.hadDryRun && each < MOST_REQUESTS_AN_INSTANCE,
  );
  report(
    `flow on ${length} instances, time`,
    `${flow.seconds.toFixed(1)} s, as long as ${plans.toFixed(1)} plans`,
    plans <= MOST_PLANS,
  );
}

/** One zone with many DNS records. */
export async function benchRecords(scratch: string, binary: string): Promise<void> {
  const cwd = mkdtempSync(join(scratch, "root-"));
  recordEstate(cwd, RECORDS);
  const runs = await CountedRuns.open(cwd, requireProvider(cwd, binary, RELEASE), liveRecords(RECORDS));
  const { requests, seconds, plainPlan } = await measureFlow(runs);
  report(
    `flow on ${RECORDS} records`,
    `${requests} requests in ${seconds.toFixed(0)} s; a plain plan makes ${plainPlan.requests}`,
    requests < MOST_REQUESTS_FOR_RECORDS,
  );
}

async function measureFlow(runs: CountedRuns): Promise<Flow> {
  try {
    const steps = await fromPullToPush(runs);
    const plainPlan = await comparePlans(runs);
    return {
      requests: steps.reduce((sum, { requests }) => sum + requests, 0),
      seconds: steps.reduce((sum, { seconds }) => sum + seconds, 0),
      hadDryRun: steps.some(({ stdout }) => /\d+ changes? in a dry run/.test(stdout.replace(/\s+/g, " "))),
      plainPlan,
    };
  } finally {
    await runs.close();
  }
}

async function fromPullToPush(runs: CountedRuns): Promise<Counted[]> {
  writeFileSync(join(runs.cwd, "tfmend.yaml"), `target: ${RELEASE}\n`);
  const digest = (): string =>
    /^Digest: (\w+)$/m.exec(readFileSync(join(runs.cwd, ".tfmend/default/repair/REVIEW.md"), "utf8"))?.[1] ?? "";
  await runs.terraform("init");
  return [
    await runs.tfmend("pull"),
    await runs.tfmend("analyse"),
    await runs.tfmend("plan"),
    await runs.tfmend("approve", "--digest", digest()),
    await runs.tfmend("run"),
    await runs.tfmend("verify"),
    await runs.tfmend("push", "--confirm", "default"),
  ];
}

/** Plans the pushed state without the relay and with it. Gives the plain plan's figures. */
async function comparePlans(runs: CountedRuns): Promise<Counted> {
  const plain = await runs.terraform("plan", "-out=plain.plan");
  await runs.tfmend("relay", "--", "terraform", "plan", "-out=relayed.plan");
  const contentOf = async (file: string): Promise<JsonObject> => {
    const content = JSON.parse((await runs.terraform("show", "-json", file)).stdout) as JsonObject;
    // Terraform lists `relevant_attributes` in another order each time.
    return { ...content, timestamp: null, relevant_attributes: null };
  };
  const isEqual = isDeepStrictEqual(await contentOf("plain.plan"), await contentOf("relayed.plan"));
  report("the plan through the relay", isEqual ? "equals the plain plan" : "DIFFERS from the plain plan", isEqual);
  return plain;
}
