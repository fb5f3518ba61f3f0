import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { groupBy } from "../../src/base/group-by.js";
import { writeFiles } from "../support/files.js";
import { openRig } from "../trial/rig.js";
import { scopeId } from "./write-sample.js";

const CRASH = /Plugin did not respond|Request cancelled|Plugin error|plugin crashed/i;
const PARALLELISM = 12;
/** Some resources of v4 wait for a status that the test API never gives. None of v5 does, and it is slower. */
const LONGEST_APPLY = { previous: 60_000, target: 600_000 };

/** The number of the sample that a path, an address or a message is about. */
export function numberIn(text) {
  const [, byScope, byTag] = /\b(?:acc|20e)(\d{28})\d\b|(?<![a-z\d])s(\d+)x/.exec(text) ?? [];
  return (byScope ?? byTag) && Number(byScope ?? byTag);
}

/**
 * Applies samples to an API that holds only their accounts and zones. `filesOf` maps each sample's number to its files.
 * Gives for each number its `objects` by their paths, or the `error` that it met.
 */
export async function applySamples(filesOf, release, options, parallelism = PARALLELISM) {
  if (filesOf.size === 0) return new Map();
  const files = Object.assign({}, ...filesOf.values());
  const { errors, failed, hasStarted, completed, store } = await applyOnce(files, [...filesOf.keys()], release, {
    ...options,
    parallelism,
  });
  const results = new Map();
  for (const { number, text } of errors.toReversed()) if (!CRASH.test(text)) results.set(number, { error: text });
  const hasCrashed = errors.some(({ text }) => CRASH.test(text));
  if (hasCrashed && !hasStarted) return applyInHalves(filesOf, release, options);
  const crashed = hasCrashed ? failed.filter((number) => !results.has(number)) : [];
  if (crashed.length > 0 && parallelism === 1) results.set(crashed[0], { error: "The provider crashes." });
  if (results.has(undefined) && !hasStarted) throw new Error(`Terraform fails: ${results.get(undefined).error}`);

  const objectsOf = groupBy(
    Object.entries(store),
    ([path, object]) => numberIn(path) ?? numberIn(JSON.stringify(object)),
  );
  for (const number of [...filesOf.keys()].filter((one) => hasStarted && !results.has(one))) {
    if (completed(number)) results.set(number, { objects: Object.fromEntries(objectsOf.get(number) ?? []) });
    else if (crashed.length === 0) results.set(number, { error: "The apply does not finish." });
  }

  // A crash takes every open request with it, so only a run of one request at a time shows whose it is.
  const suspects = parallelism === 1 ? [] : crashed.slice(0, parallelism);
  const open = [...filesOf].filter(([number]) => !results.has(number));
  const again = (isSuspect) => new Map(open.filter(([number]) => suspects.includes(number) === isSuspect));
  const later = [
    await applySamples(again(true), release, options, 1),
    await applySamples(again(false), release, options, parallelism),
  ];
  return new Map([...results, ...later.flatMap((one) => [...one])]);
}

/** Nothing tells whose validation or plan makes the provider crash. */
async function applyInHalves(filesOf, release, options) {
  const all = [...filesOf];
  if (all.length === 1) return new Map([[all[0][0], { error: "The provider crashes." }]]);
  const first = await applySamples(new Map(all.slice(0, all.length / 2)), release, options);
  return new Map([...first, ...(await applySamples(new Map(all.slice(all.length / 2)), release, options))]);
}

async function applyOnce(files, numbers, release, { parallelism, ...options }) {
  const into = mkdtempSync(join(options.into, "apply-"));
  writeFiles(join(into, "source"), { ...files, "api.json": JSON.stringify(scopesOf(numbers)) });
  const rig = await openRig(join(into, "source"), { ...options, into });
  try {
    await (release === "previous" ? rig.installPrevious() : rig.terraform(["init"]));
    const apply = ["apply", "-auto-approve", "-json", `-parallelism=${parallelism}`];
    const { stdout } = await rig.terraform(apply, [0, 1], {
      timeout: LONGEST_APPLY[release],
      forceKillAfterDelay: false,
    });
    const events = stdout.split("\n").flatMap((line) => (line.startsWith("{") ? [JSON.parse(line)] : []));
    const ofType = (wanted) => events.filter(({ type }) => type === wanted);
    const count = (type, number) =>
      ofType(type).filter(({ hook, change }) => numberIn((hook ?? change).resource.addr) === number).length;
    return {
      errors: errorsIn(ofType("diagnostic")),
      failed: [...new Set(ofType("apply_errored").map(({ hook }) => numberIn(hook.resource.addr)))],
      hasStarted: ofType("change_summary").length > 0 && !isPlanRefused(events),
      completed: (number) => count("apply_complete", number) >= count("planned_change", number),
      store: rig.api.store,
    };
  } finally {
    await rig.close();
    rmSync(into, { recursive: true });
  }
}

/** Terraform prints the part of a plan that it reached, and then its errors. */
function isPlanRefused(events) {
  const afterPlan = events.slice(events.findIndex(({ type }) => type === "change_summary"));
  const hasError = events.some(({ diagnostic }) => diagnostic?.severity === "error");
  return hasError && !afterPlan.some(({ type }) => type === "apply_start");
}

function errorsIn(events) {
  const errors = events.map(({ diagnostic }) => diagnostic).filter(({ severity }) => severity === "error");
  return errors.map(({ summary, detail, range, address }) => ({
    number: numberIn(`${range?.filename} ${address} ${detail} ${summary}`),
    text: `${summary}: ${detail}`,
  }));
}

export function scopesOf(numbers) {
  const objects = numbers.flatMap((number) =>
    ["0", "1"].flatMap((instance) => {
      const [account, zone] = ["account_id", "zone_id"].map((scope) => scopeId(scope, number, instance));
      const plan = { name: "Free Website", legacy_id: "free" };
      return [
        [`/accounts/${account}`, { id: account, name: "Example", type: "standard", settings: {} }],
        [`/zones/${zone}`, { id: zone, name: "example.com", account: { id: account }, status: "active", plan }],
      ];
    }),
  );
  return Object.fromEntries(objects);
}
