import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { parseState } from "../../src/state/parse-state.js";
import { managedInstances } from "../../src/state/state.js";
import { applySteps } from "../../src/terraform/apply-steps.js";
import { judgeOutputs } from "../../src/verify/rules/judge-outputs.js";
import { inOneOrder, meaningOf } from "../support/meaning.js";
import { Stopped } from "./rig.js";

/** Creates the folder's objects with the real v4. */
export async function applyUnderV4(rig) {
  await rig.installPrevious();
  const first = await rig.terraform(["apply", "-auto-approve", ...rig.variables], [0, 1]);
  // A `for_each` over IDs can be planned only once their objects exist.
  if (first.all.includes("Invalid for_each argument"))
    await rig.terraform([
      "apply",
      "-auto-approve",
      ...rig.singleResources.map((one) => `-target=${one}`),
      ...rig.variables,
    ]);
  if (first.exitCode !== 0) await rig.terraform(["apply", "-auto-approve", ...rig.variables]);
  await rig.terraform(["apply", "-auto-approve", "-refresh-only", ...rig.variables]);
}

/** Changes the API's objects as the folder's between.mjs says, as the dashboard or wrangler would. */
export async function changeOutsideTerraform(rig) {
  const script = join(rig.folder, "between.mjs");
  if (existsSync(script)) (await import(pathToFileURL(script).href)).default(rig.api.store);
}

/** From the v4 state to the push, by one run of `upgrade`. Gives what was decided, and the last verdict. */
export async function upgradeToPush(rig, answers) {
  appendFileSync(join(rig.folder, ".gitignore"), "\n*.tfstate*\n");
  const { choices } = await rig.answering(["upgrade"], [0], answers);
  const stored = (name) => JSON.parse(readFileSync(join(rig.folder, ".tfmend/default", name), "utf8"));
  const { verification, applyFirst = [] } = stored("workspace.json").round;
  return { decisions: choices, verdict: verification.verdict, applyFirst, judged: stored("last-plan.json").judged };
}

/** The whole trial. Gives what the apply wrote, and every way in which the objects and the outputs are not as they were. */
export async function tryUpgrade(rig, answers) {
  await applyUnderV4(rig);
  await changeOutsideTerraform(rig);
  const state = () => parseState(readFileSync(join(rig.folder, "terraform.tfstate")));
  const outputs = () => JSON.parse(state().text).outputs;
  const before = { objects: structuredClone(rig.api.store), outputs: outputs(), writes: rig.api.writes().length };
  const instances = managedInstances(state(), "cloudflare");

  const requestsBefore = rig.api.requests.length;
  const { applyFirst, ...outcome } = await upgradeToPush(rig, answers);
  const requests = rig.api.requests.length - requestsBefore;
  if (rig.api.writes().length > before.writes) throw new Stopped("tfmend wrote to the API.");
  for (const step of applySteps(applyFirst))
    await rig.terraform([...step.replaceAll("'", "").split(" "), "-auto-approve", ...rig.variables]);
  const { exitCode, stdout } = await rig.terraform(["plan", "-detailed-exitcode", ...rig.variables], [0, 2]);

  const faults = [
    ...(exitCode === 0
      ? []
      : [`the plan after the apply is not empty:\n${stdout.slice(stdout.indexOf("  # ")).slice(0, 2000)}`]),
    ...differences(
      ...[before.objects, rig.api.store].map((store) => inOneOrder(meaningOf(withItemsInLists(store)))),
    ).map((one) => `object ${one}`),
    ...changedOutputs(before.outputs, outputs()).map((one) => `output ${one}`),
    ...(await alarmsAfterApply(rig)),
  ];
  const writes = rig.api.writes().slice(before.writes);
  return {
    ...outcome,
    instances: instances.length,
    requests,
    writes: writes.map(({ method, path }) => `${method} ${path}`),
    faults,
  };
}

/** What tfmend's own check of the written objects finds. */
async function alarmsAfterApply(rig) {
  const { changes } = JSON.parse((await rig.tfmend(["verify", "--format", "json"], [0, 2])).stdout);
  return changes.flatMap(({ address, details }) =>
    details
      .filter(({ isAfterApply, level }) => isAfterApply && level !== "harmless")
      .map(({ reason }) => `after the apply, ${address}: ${reason}`),
  );
}

/** A list's items get new IDs whenever it is written. */
function withItemsInLists(store) {
  const objects = structuredClone(store);
  for (const [path, item] of Object.entries(store)) {
    const list = objects[/^(.*\/rules\/lists\/[^/]+)\/items\//.exec(path)?.[1]];
    if (!list) continue;
    list.items = [...(list.items ?? []), { ...item, id: null }];
    Reflect.deleteProperty(objects, path);
  }
  return objects;
}

/** An output that is a whole object may gain and lose attributes. What it had before and still has must be the same. */
function changedOutputs(before, after) {
  const outputs = Object.entries(before).map(([name, { value }]) => ({
    name,
    before: value,
    after: after[name]?.value ?? null,
    unknown: [],
    isSensitive: false,
    isDeleted: !after[name],
  }));
  const judgements = judgeOutputs({ outputs }, []).filter(({ level }) => level === "blocked");
  return judgements.map(({ address, reason }) => `${address}: ${reason}`);
}

export function differences(before, after, path = "") {
  if (isDeepStrictEqual(before, after)) return [];
  const isNested = [before, after].every((value) => typeof value === "object" && value !== null);
  if (!isNested) return [`${path}: ${JSON.stringify(before)} became ${JSON.stringify(after)}`];
  const keys = new Set([...Object.keys(before), ...Object.keys(after)]);
  return [...keys].flatMap((key) => differences(before[key], after[key], `${path} ${key}`.trim()));
}
