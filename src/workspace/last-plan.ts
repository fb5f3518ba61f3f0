import { readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { writeAtomic } from "../base/files/write-atomic.js";
import { leaves, valueAt } from "../base/json.js";
import type { Change, Plan, Source } from "../terraform-plan/plan.js";
import type { Verification } from "../verify/verification.js";
import type { Workspace } from "./workspace.js";

/** last-plan.json. It goes with the rest of its round. */
interface Kept {
  readonly formatVersion: 1;
  readonly changes: readonly Change[];
  readonly vanished: readonly string[];
  /** For each value that is known only after apply, by "ADDRESS ATTRIBUTE". */
  readonly sources: Readonly<Record<string, Source>>;
  readonly judged?: Verification["changes"] | undefined;
}

const pathIn = ({ folder }: Workspace): string => join(folder, "last-plan.json");

/** Keeps a plan for `fix`, without its secrets. One that errored takes the earlier plan away, which is now out of date. */
export async function keepPlan(
  workspace: Workspace,
  plan: Plan,
  secrets: readonly string[],
  verification?: Verification,
): Promise<void> {
  if (plan.errored) return rm(pathIn(workspace), { force: true });
  const sources = plan.changes.flatMap((change) =>
    change.unknown.map(([name]) => [`${change.label} ${String(name)}`, plan.sourceOf(change, String(name))] as const),
  );
  const kept: Kept = {
    formatVersion: 1,
    changes: plan.changes.map((change) => withoutSecrets(change, secrets)),
    vanished: plan.vanished,
    sources: Object.fromEntries(sources),
    judged: verification?.changes,
  };
  await writeAtomic(pathIn(workspace), JSON.stringify(kept));
}

/** Undefined where there is none, or none that this tfmend can read: the next `verify` makes another. */
export async function lastPlan(workspace: Workspace): Promise<{ plan: Plan; judged: Kept["judged"] } | undefined> {
  const kept = await readFile(pathIn(workspace), "utf8")
    .then((text) => JSON.parse(text) as Partial<Kept> | null)
    .catch(() => undefined);
  if (kept?.formatVersion !== 1 || !Array.isArray(kept.changes)) return undefined;
  const { changes, vanished = [], sources = {}, judged } = kept;
  const sourceOf: Plan["sourceOf"] = ({ label }, attribute) => sources[`${label} ${attribute}`] ?? { kind: "opaque" };
  return { plan: { changes, vanished, errored: false, sourceOf }, judged };
}

function withoutSecrets(change: Change, secrets: readonly string[]): Change {
  const { before, after, sensitive } = change;
  const marked = sensitive.flatMap((path) => [before, after].flatMap((side) => leaves(valueAt(side, path))));
  const hidden = new Set<unknown>([...secrets, ...marked.map(({ value }) => value)]);
  const text = JSON.stringify({ before, after }, (_, value: unknown) =>
    typeof value === "string" && value && hidden.has(value) ? undefined : value,
  );
  return { ...change, ...(JSON.parse(text) as Pick<Change, "before" | "after">) };
}
