// Replays the API replies that cloudflare/cf-terraforming recorded, and asks the built CLI about a plan that would
// create each recorded object. None that exists may be called new.
import { existsSync, readdirSync } from "node:fs";
import { basename } from "node:path";
import { groupBy } from "../../src/base/group-by.js";
import { Repair } from "../../src/repair/repair.js";
import { lookUpRecorded } from "./look-up-recorded.js";
import { holdsOnlyDeleted } from "./replay.js";

const STATUSES = ["found", "called new", "not checked", "not unique", "deleted"] as const;

interface Outcome {
  readonly status: (typeof STATUSES)[number];
  readonly reason: string;
}

/** A recording is found only if every resource of its configuration is. */
function judge({ created, steps, existing = [], notChecked = [], unresolved }: Repair, total: number): Outcome {
  if (created[0]) return { status: "called new", reason: created[0].reason };
  if (steps.length + existing.length === total) return { status: "found", reason: "" };
  if (notChecked[0]) return { status: "not checked", reason: notChecked[0].reason };
  return { status: "not unique", reason: unresolved[0]?.reason ?? "" };
}

async function check(folder: string, name: string): Promise<Outcome> {
  const found = await lookUpRecorded(folder, name);
  if (typeof found === "string") return { status: "not checked", reason: found };
  const outcome = judge(found.repair, found.resources.length);
  const isRightlyNew = outcome.status === "called new" && holdsOnlyDeleted(found.recording);
  return isRightlyNew ? { status: "deleted", reason: "Every recorded object has a deleted_at." } : outcome;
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
