import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { applySteps } from "../../src/terraform/apply-steps.js";
import { judgeOutputs } from "../../src/verify/judge-outputs.js";
import { inOneOrder, meaningOf } from "../support/meaning.js";
import { Stopped } from "./rig.js";

const MOST_ROUNDS = 4;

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

/** Where v5 has lost a feature, it takes the first decision that tfmend offers. A ruleset is adopted where the API has one. */
async function decideWhatIsLost(rig) {
  const { instances } = JSON.parse((await rig.tfmend(["analyse", "--format", "json"], [0, 2])).stdout);
  const hasRuleset = Object.values(rig.api.store).some(({ phase }) => phase === "http_request_firewall_custom");
  const decisions = instances.flatMap(({ address, findings }) => {
    const rule = findings.find(
      (finding) => finding.blocks && ["retired-product", "removed-type"].includes(finding.rule),
    )?.rule;
    const into = rule === "retired-product" && hasRuleset ? ", into: cloudflare_ruleset" : "";
    return rule ? [`'${address}': { action: forget${into} }`] : [];
  });
  if (decisions.length > 0)
    appendFileSync(join(rig.folder, "tfmend.yaml"), `decisions:\n${decisions.map((line) => `  ${line}\n`).join("")}`);
  return decisions;
}

/** From the v4 state to the push, by tfmend alone. Gives the last verification, and what was decided. */
export async function upgradeToPush(rig) {
  const plan = async () => {
    await rig.tfmend(["plan"]);
    const review = readFileSync(join(rig.folder, ".tfmend/default/repair/REVIEW.md"), "utf8");
    await rig.tfmend(["approve", "--digest", /^Digest: (\w+)$/m.exec(review)[1]]);
    await rig.tfmend(["run"]);
  };
  await rig.tfmend(["pull"]);
  const decisions = await decideWhatIsLost(rig);
  const { exitCode } = await rig.tfmend(["fix", "--install"], [0, 2]);
  // What the conversion cannot keep, such as a child's `lifecycle`, it asks the user to look at once.
  if (exitCode === 2) await rig.tfmend(["fix", "--install"]);
  await plan();
  for (let round = 1; ; round++) {
    const verification = JSON.parse((await rig.tfmend(["verify", "--format", "json"], [0, 2])).stdout);
    const isDone = verification.verdict !== "blocked" && verification.writes.length === 0;
    const hasEdited = !isDone && round < MOST_ROUNDS && (await rig.tfmend(["fix", "--write"], [0, 2])).stdout !== "";
    if (hasEdited) continue;
    const blocked = verification.changes.filter(({ level }) => level === "blocked");
    if (blocked.length > 0)
      throw new Stopped(`blocked: ${blocked.map(({ address, reason }) => `${address}: ${reason}`).join("\n")}`);
    await rig.tfmend(["push", "--confirm", "default"]);
    return { verification, decisions };
  }
}

/** The whole trial. Gives what the apply wrote, and every way in which the objects and the outputs are not as they were. */
export async function tryUpgrade(rig) {
  await applyUnderV4(rig);
  const outputs = async () => JSON.parse((await rig.terraform(["output", "-json"])).stdout);
  const before = { objects: structuredClone(rig.api.store), outputs: await outputs(), writes: rig.api.writes().length };
  const instances = (await rig.terraform(["state", "list"])).stdout
    .split("\n")
    .filter((line) => /(?<!data\.)\bcloudflare_\w+\./.test(line));

  const { verification, decisions } = await upgradeToPush(rig);
  if (rig.api.writes().length > before.writes) throw new Stopped("tfmend wrote to the API.");
  for (const step of applySteps(verification.applyFirst))
    await rig.terraform([...step.replaceAll("'", "").split(" "), "-auto-approve", ...rig.variables]);
  const { exitCode, stdout } = await rig.terraform(["plan", "-detailed-exitcode", ...rig.variables], [0, 2]);

  const faults = [
    ...(exitCode === 0
      ? []
      : [`the plan after the apply is not empty:\n${stdout.slice(stdout.indexOf("  # ")).slice(0, 2000)}`]),
    ...differences(
      ...[before.objects, rig.api.store].map((store) => inOneOrder(meaningOf(withItemsInLists(store)))),
    ).map((one) => `object ${one}`),
    ...changedOutputs(before.outputs, await outputs()).map((one) => `output ${one}`),
  ];
  return { instances: instances.length, verification, decisions, faults };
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
