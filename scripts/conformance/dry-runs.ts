// Imports each object that cloudflare/cf-terraforming recorded, under its recorded configuration and with a real provider,
// and dry-runs it as an update. It lists what `verify` blocks, for a person to hold against the recording.
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { execa } from "execa";
import { packageFile } from "../../src/base/files/package-file.js";
import { isObject, type Json, type JsonObject, objectsIn, textOf, valueAt } from "../../src/base/json.js";
import { mapConcurrently } from "../../src/base/map-concurrently.js";
import { oneLine } from "../../src/base/text/words.js";
import { cloudflare } from "../../src/cloudflare/pack.js";
import { importBlock } from "../../src/repair/hcl.js";
import type { Verification } from "../../src/verify/verification.js";
import { requireProvider } from "../loopback.js";
import { type LookedUp, lookUpRecorded, scopeMark } from "./look-up-recorded.js";
import { recordedIds } from "./recorded-ids.js";
import { replaying } from "./replay.js";

const [folder, binary] = process.argv.slice(2);
if (!folder || !binary || !existsSync(folder) || !existsSync(binary)) {
  console.error("Usage: tsx scripts/conformance/dry-runs.ts CF_TERRAFORMING/testdata/cloudflare/v5 PROVIDER_BINARY");
  process.exit(1);
}

const root = mkdtempSync(join(tmpdir(), "tfmend-dry-runs-"));
const notRun = new Map<string, string>();
const found = new Map<string, LookedUp>();
const names = readdirSync(folder).flatMap((file) => (file.endsWith(".yaml") ? basename(file, ".yaml") : []));
await mapConcurrently(names, 2, async (name) => {
  const result = await lookUpRecorded(folder, name);
  if (typeof result === "string") notRun.set(name, result);
  else found.set(name, result);
});
for (const [name, one] of found) {
  const ids = recordedIds(one);
  if (typeof ids === "string") leaveOut(name, ids);
  else writeFileSync(join(root, `${name}.tf`), withImports(name, one.configuration, ids));
}

const replies = new Map([...found.values()].flatMap(({ recording }) => [...recording]));
const verification = await replaying(replies, (url) => importAndVerify(url, binary));
rmSync(root, { recursive: true });

const at = (level: string): Verification["changes"] =>
  // An order that spoils a request is a matter between two recordings.
  verification.changes.filter((change) => change.details.some((one) => one.level === level && one.change !== "order"));
const blocked = new Set(at("blocked").map(({ address }) => recordingOf(address)));
for (const [name, why] of [...notRun].sort()) console.log(`not run ${name}: ${why}`);
for (const { level, address, reason } of [...at("review"), ...at("blocked")])
  console.log(`${level} ${address}: ${reason}`);
console.log(
  `${names.length} recordings: ${found.size} dry-run, of which ${blocked.size} blocked; ${notRun.size} not run.`,
);

/** All recordings share one root module, so each resource's name starts with its recording's. */
function withImports(name: string, configuration: string, ids: ReadonlyMap<string, string>): string {
  const imports = [...ids].map(([address, id]) => importBlock(address.replace(".", `.${name}-`), id));
  return [configuration.replace(/^(resource "\w+" ")/gm, `$1${name}-`), ...imports].join("\n");
}

function recordingOf(address: string): string {
  return /\.(\w+)-/.exec(address)?.[1] ?? "";
}

async function importAndVerify(url: string, provider: string): Promise<Verification> {
  const env = {
    ...requireProvider(root, provider, cloudflare.releases.newest),
    CLOUDFLARE_BASE_URL: url,
    CLOUDFLARE_API_TOKEN: "0".repeat(40),
    XDG_CACHE_HOME: root,
  };
  const run = async (program: string, ...args: string[]): Promise<string> =>
    (await execa(program, args, { cwd: root, env, reject: false })).stdout;
  await run("terraform", "init");
  while (dropFailures(await run("terraform", "plan", "-json", "-out=tfplan")));

  const plan = JSON.parse(await run("terraform", "show", "-json", "tfplan")) as JsonObject;
  for (const { change } of objectsIn(plan.resource_changes))
    if (isObject(change) && textOf(valueAt(change, ["actions", 0])) === "no-op") change.actions = ["update"];
  // An error that names no recording leaves its resources out of the plan.
  const planned = new Set(objectsIn(plan.resource_changes).map(({ address }) => recordingOf(textOf(address))));
  for (const name of [...found.keys()].filter((one) => !planned.has(one)))
    leaveOut(name, "The provider cannot import it.");
  writeFileSync(join(root, "plan.json"), JSON.stringify({ ...plan, errored: false }));
  const verdict = await run(
    process.execPath,
    packageFile("bin", "tfmend.js"),
    "verify",
    "plan.json",
    "--format",
    "json",
  );
  return JSON.parse(verdict) as Verification;
}

/** Takes out the recordings that a plan's errors name. False where it names none. */
function dropFailures(log: string): boolean {
  const before = found.size;
  for (const line of log.split("\n").filter((one) => one.includes('"@level":"error"'))) {
    const diagnostic = valueAt(JSON.parse(line) as Json, ["diagnostic"]);
    const words = oneLine(`${textOf(valueAt(diagnostic, ["summary"]))}: ${textOf(valueAt(diagnostic, ["detail"]))}`);
    const file = basename(textOf(valueAt(diagnostic, ["range", "filename"])), ".tf");
    const isNamed = (name: string): boolean =>
      name === file || words.includes(`.${name}-`) || words.includes(scopeMark(name));
    for (const name of [...found.keys()].filter(isNamed)) leaveOut(name, words.replace(/"http.*?"/, "").slice(0, 160));
  }
  return found.size < before;
}

function leaveOut(name: string, why: string): void {
  found.delete(name);
  notRun.set(name, why);
  rmSync(join(root, `${name}.tf`), { force: true });
}
