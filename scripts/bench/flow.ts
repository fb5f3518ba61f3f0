import { copyFileSync, cpSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { JsonObject } from "../../src/base/json.js";
import { packageFile } from "../../src/base/files/package-file.js";
import { parseState } from "../../src/state/parse-state.js";
import { mirrorProvider } from "../loopback.js";
import { BIN, describe, measure, type Measurement, report } from "./measure.js";

const MOST_REQUESTS = 1.6;
const MOST_PLANS = 4;
const RELEASE = "5.22.0";
const estate = (name: string): string => packageFile("fixtures", "estate", name);

interface Api {
  readonly env: Record<string, string>;
  readonly requests: readonly unknown[];
  close(): Promise<void>;
}

/** The tests' API, which lists and pages as the real one does. It has no types of its own. */
async function serveEstate(): Promise<Api> {
  const module = pathToFileURL(packageFile("test", "support", "api.ts")).href;
  const { startApi } = (await import(module)) as { startApi: (objects: JsonObject) => Promise<Api> };
  return startApi(JSON.parse(readFileSync(estate("prod.api.json"), "utf8")) as JsonObject);
}

function writeRootModule(scratch: string): string {
  const folder = mkdtempSync(join(scratch, "root-"));
  cpSync(estate("v5"), folder, { recursive: true });
  copyFileSync(estate("prod.tfvars"), join(folder, "terraform.tfvars"));
  copyFileSync(estate("prod.tfstate"), join(folder, "terraform.tfstate"));
  writeFileSync(join(folder, "tfmend.yaml"), `target: ${RELEASE}\n`);
  return folder;
}

/** From `pull` to `verify` on the largest environment of the estate, against a plain plan of the repaired state. */
export async function benchFlow(scratch: string, binary: string): Promise<void> {
  const api = await serveEstate();
  const cwd = writeRootModule(scratch);
  const options = { cwd, env: { ...mirrorProvider(scratch, binary, RELEASE), ...api.env } };
  const step = async (name: string, program: string, args: string[]): Promise<Measurement & { requests: number }> => {
    const before = api.requests.length;
    const measured = await measure(program, args, options);
    const requests = api.requests.length - before;
    report(`  ${name}`, `${describe(measured)}, ${requests} requests`);
    return { ...measured, requests };
  };
  const tfmend = (name: string, ...args: string[]): ReturnType<typeof step> =>
    step(name, process.execPath, [BIN, name, ...args]);
  const digest = (): string =>
    /^Digest: (\w+)$/m.exec(readFileSync(join(cwd, ".tfmend/default/repair/REVIEW.md"), "utf8"))?.[1] ?? "";

  try {
    await measure("terraform", ["init"], options);
    const steps = [
      await tfmend("pull"),
      await tfmend("analyse"),
      await tfmend("plan"),
      await tfmend("approve", "--digest", digest()),
      await tfmend("run"),
      await tfmend("verify"),
    ];
    // The pulled state cannot be planned: that is what the repair is for.
    copyFileSync(join(cwd, ".tfmend/default/working.tfstate"), join(cwd, "terraform.tfstate"));
    const plan = await step("terraform plan", "terraform", ["plan"]);

    const total = (figure: "seconds" | "processorSeconds" | "requests"): number =>
      steps.reduce((sum, measured) => sum + measured[figure], 0);
    const { length } = parseState(readFileSync(estate("prod.tfstate"))).instances;
    const each = total("requests") / length;
    const plans = total("seconds") / plan.seconds;
    const isDryRun = /\d+ changes in a dry run/.test(steps.at(-1)?.stdout.replace(/\s+/g, " ") ?? "");
    report(
      `flow on ${length} instances, requests`,
      `${total("requests")}, which is ${each.toFixed(2)} an instance, ${isDryRun ? "with" : "WITHOUT"} the dry run`,
      isDryRun && each <= MOST_REQUESTS,
    );
    const byProcessor = (total("processorSeconds") / plan.processorSeconds).toFixed(1);
    report(
      `flow on ${length} instances, time`,
      `${total("seconds").toFixed(1)} s, as long as ${plans.toFixed(1)} plans (${byProcessor} by processor time)`,
      plans <= MOST_PLANS,
    );
  } finally {
    await api.close();
  }
}
