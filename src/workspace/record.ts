import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { hostname, userInfo } from "node:os";
import * as z from "zod";
import { UserError } from "../base/user-error.js";

const Signed = z.object({ by: z.string(), at: z.string() });

/** One pull, and how far its repair has come. */
const UpgradeProgress = z.object({
  pulled: Signed.extend({
    lineage: z.string(),
    serial: z.number(),
    sha256: z.string(),
    workspace: z.string(),
    /** The fingerprint of the backend and its state. */
    backend: z.string().optional(),
  }),
  /** The provider that the repair was planned for, so that later commands need no --for. */
  provider: z.string().optional(),
  /** `plan` wrote a repair, but met an obstacle and must be run again. */
  isPlanUnfinished: z.boolean().optional(),
  /** What the user must do about that. */
  obstacle: z.string().optional(),
  /** The hash of the decisions that the repair was planned with. */
  decided: z.string().optional(),
  approval: Signed.extend({ digest: z.string() }).optional(),
  /** `copy` is the hash of the working copy after the last script that finished. */
  journal: z
    .object({ digest: z.string(), done: z.array(z.string()), copy: z.string(), finished: z.boolean() })
    .optional(),
  /** `inputs` is the hash of the configuration that was planned. */
  verification: Signed.extend({
    copy: z.string(),
    verdict: z.enum(["clean", "review", "blocked"]),
    inputs: z.string().optional(),
  }).optional(),
  /** A command has seen that someone else has written to the backend since the pull. */
  backendMoved: z.boolean().optional(),
  /** By the last verification, the addresses to apply one at a time before the rest. */
  applyFirst: z.array(z.string()).optional(),
  /** The last verification after the push found what no apply mends. */
  awaitsMending: z.boolean().optional(),
  /** Written before the push, so that an interrupted one is recognised. `serial` is set once it has been read back. */
  push: Signed.extend({ content: z.string(), serial: z.number().optional() }).optional(),
});

const Event = Signed.extend({
  event: z.enum(["approved", "pushed", "confirmed", "unconfirmed", "rolled-back", "override"]),
  detail: z.string().optional(),
});

/** workspace.json. The history outlives `reset` and later pulls. */
const WorkspaceRecord = z.object({
  formatVersion: z.literal(1),
  round: UpgradeProgress.optional(),
  history: z.array(Event),
});

export type UpgradeProgress = z.output<typeof UpgradeProgress>;
export type Event = z.output<typeof Event>;
export type WorkspaceRecord = z.output<typeof WorkspaceRecord>;

export async function readRecord(path: string): Promise<WorkspaceRecord> {
  if (!existsSync(path)) return { formatVersion: 1, history: [] };
  const text = await readFile(path, "utf8");
  try {
    return WorkspaceRecord.parse(JSON.parse(text));
  } catch (cause) {
    const isNewer = /"formatVersion":\s*(?!1\b)\d/.test(text);
    throw new UserError("workspace-damaged", `${path} ${isNewer ? "comes from a newer tfmend" : "is damaged"}.`, {
      help: isNewer ? "Upgrade tfmend." : "Move its folder aside, which keeps the pulled state, and pull again.",
      cause,
    });
  }
}

export function signature(): z.output<typeof Signed> {
  let user = process.env.USER ?? "unknown";
  try {
    user = userInfo().username;
  } catch {
    // A container's user may have no name.
  }
  return { by: `${user}@${hostname()}`, at: new Date().toISOString() };
}
