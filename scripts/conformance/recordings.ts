// Replays the API replies that cloudflare/cf-terraforming recorded, and asks the built CLI about a plan that would
// create each recorded object. None that exists may be called new.
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { execa } from "execa";
import { groupBy } from "../../src/base/group-by.js";
import { packageFile } from "../../src/base/package-file.js";
import { oneLine } from "../../src/base/words.js";
import { Repair } from "../../src/repair/repair.js";
import { type LiteralResource, literalResources } from "./literal-resources.js";
import { holdsOnlyDeleted, readRecording, replaying } from "./replay.js";

const STATUSES = ["found", "called new", "not checked", "not unique", "deleted"] as const;

interface Outcome {
  readonly status: (typeof STATUSES)[number];
  readonly reason: string;
}

function planThatCreates(resources: readonly LiteralResource[]): string {
  const changes = resources.map(({ type, name, attributes }) => ({
    address: `${type}.${name}`,
    mode: "managed",
    type,
    name,
    provider_name: "registry.terraform.io/cloudflare/cloudflare",
    change: { actions: ["create"], before: null, after: attributes, after_unknown: attributes.id ? {} : { id: true } },
  }));
  return JSON.stringify({ format_version: "1.2", resource_changes: changes });
}

/** A recording is found only if every resource of its configuration is. */
function judge({ created, steps, existing = [], notChecked = [], unresolved }: Repair, total: number): Outcome {
  if (created[0]) return { status: "called new", reason: created[0].reason };
  if (steps.length + existing.length === total) return { status: "found", reason: "" };
  if (notChecked[0]) return { status: "not checked", reason: notChecked[0].reason };
  return { status: "not unique", reason: unresolved[0]?.reason ?? "" };
}

async function check(folder: string, name: string): Promise<Outcome> {
  const configuration = join(folder, "../../terraform/v5", name, "test.tf");
  const resources = existsSync(configuration) ? await literalResources(readFileSync(configuration, "utf8")) : [];
  if (resources.length === 0) return { status: "not checked", reason: "The recording has no configuration." };

  const recording = readRecording(readFileSync(join(folder, `${name}.yaml`), "utf8"));
  const cwd = mkdtempSync(join(tmpdir(), "tfmend-recording-"));
  try {
    const { exitCode, stderr } = await replaying(recording, (url) =>
      execa(process.execPath, [packageFile("bin", "tfmend.js"), "plan", "--from-plan", "-"], {
        cwd,
        input: planThatCreates(resources),
        env: { CLOUDFLARE_BASE_URL: url, CLOUDFLARE_API_TOKEN: "0".repeat(40) },
        reject: false,
      }),
    );
    if (exitCode === 1) return { status: "not checked", reason: oneLine(stderr) };
    const repair = Repair.parse(JSON.parse(readFileSync(join(cwd, "tfmend-repair/repair.json"), "utf8")));
    const outcome = judge(repair, resources.length);
    const isRightlyNew = outcome.status === "called new" && holdsOnlyDeleted(recording);
    return isRightlyNew ? { status: "deleted", reason: "Every recorded object has a deleted_at." } : outcome;
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

const [folder, only = ""] = process.argv.slice(2);
if (folder === undefined || !existsSync(folder)) {
  console.error("Usage: tsx scripts/conformance/recordings.ts CF_TERRAFORMING/testdata/cloudflare/v5 [NAME_PATTERN]");
  process.exit(1);
}

const outcomes: Outcome[] = [];
for (const file of readdirSync(folder).filter((name) => name.endsWith(".yaml") && new RegExp(only).test(name))) {
  const name = basename(file, ".yaml");
  const outcome = await check(folder, name);
  if (outcome.status !== "found") console.log(`${name}: ${outcome.status}. ${outcome.reason}`);
  outcomes.push(outcome);
}
const byStatus = groupBy(outcomes, ({ status }) => status);
const counts = STATUSES.map((status) => `${byStatus.get(status)?.length ?? 0} ${status}`);
console.log(`${outcomes.length} recordings: ${counts.join(", ")}.`);
process.exitCode = byStatus.has("called new") ? 1 : 0;
