// `verify` saves its Terraform plan in .tfmend/ENV/last-plan.json, so that `fix` can read the live values without
// planning again. If the plan would change a live `ttl` from 300 to 1, for example, this file is where `fix` finds the
// 300. The next `pull` or `reset` deletes the file.
import { readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { writeAtomic } from "../base/files/write-atomic.js";
import { leafValues, valueAt } from "../base/json.js";
import type { AttributeSource, Change, Plan } from "../terraform-plan/plan.js";
import type { Verification } from "../verify/verification.js";
import type { Workspace } from "./workspace.js";

/** The content of last-plan.json. */
interface LastPlanFile {
  readonly formatVersion: 1;
  readonly changes: readonly Change[];
  /** The addresses of the instances whose live object the refresh found deleted. */
  readonly vanished: readonly string[];
  /**
   * For each attribute that is known only after apply, where the configuration gets its value from, such as the `id` of
   * another resource. The key is "ADDRESS ATTRIBUTE". These are the results of `Plan.sourceOf`, which is a function and
   * cannot be saved itself.
   */
  readonly sources: Readonly<Record<string, AttributeSource>>;
  /** What `verify` said of each change: whether it is blocked, for review or harmless, and why. */
  readonly judged?: Verification["changes"] | undefined;
}

interface LastPlan {
  readonly plan: Plan;
  /** The file's `judged`. */
  readonly assessedChanges: Verification["changes"] | undefined;
}

const lastPlanPath = ({ folder }: Workspace): string => join(folder, "last-plan.json");

/** Saves a plan without its secrets. If the plan errored, this only deletes the earlier plan, which is out of date. */
export async function saveLastPlan(
  workspace: Workspace,
  plan: Plan,
  secrets: readonly string[],
  verification?: Verification,
): Promise<void> {
  if (plan.errored) return rm(lastPlanPath(workspace), { force: true });
  const sources: Record<string, AttributeSource> = {};
  for (const change of plan.changes) {
    // `unknown` has paths such as ["rules", 0, "id"], whose first step is the top-level attribute.
    for (const [firstStep] of change.unknown) {
      const attribute = String(firstStep);
      sources[`${change.label} ${attribute}`] = plan.sourceOf(change, attribute);
    }
  }
  const file: LastPlanFile = {
    formatVersion: 1,
    changes: plan.changes.map((change) => withoutSecrets(change, secrets)),
    vanished: plan.vanished,
    sources,
    judged: verification?.changes,
  };
  await writeAtomic(lastPlanPath(workspace), JSON.stringify(file));
}

/**
 * Returns the saved plan, or undefined if the file is missing, damaged or in another format. An unreadable file is no
 * error, because the next `verify` writes a new one.
 */
export async function readLastPlan(workspace: Workspace): Promise<LastPlan | undefined> {
  const file = await readFile(lastPlanPath(workspace), "utf8")
    .then((text) => JSON.parse(text) as Partial<LastPlanFile> | null)
    .catch(() => undefined);
  if (file?.formatVersion !== 1 || !Array.isArray(file.changes)) return undefined;
  const { changes, vanished = [], sources = {}, judged: assessedChanges } = file;
  // "opaque" means that nothing is known about where the value comes from.
  const sourceOf: Plan["sourceOf"] = ({ label }, attribute) => sources[`${label} ${attribute}`] ?? { kind: "opaque" };
  return { plan: { changes, vanished, errored: false, sourceOf }, assessedChanges };
}

/** Removes each string from `before` and `after` that is among `secrets`, or equals a value marked as sensitive. */
function withoutSecrets(change: Change, secrets: readonly string[]): Change {
  const { before, after, sensitive } = change;
  const sensitiveLeaves = sensitive.flatMap((path) => [
    ...leafValues(valueAt(before, path)),
    ...leafValues(valueAt(after, path)),
  ]);
  const secretValues = new Set<unknown>([...secrets, ...sensitiveLeaves.map(({ value }) => value)]);
  // An unset sensitive attribute may be "". That must not remove every other empty string.
  const isSecret = (value: unknown): boolean => typeof value === "string" && value !== "" && secretValues.has(value);
  const text = JSON.stringify({ before, after }, (_, value: unknown) => (isSecret(value) ? undefined : value));
  return { ...change, ...(JSON.parse(text) as Pick<Change, "before" | "after">) };
}
