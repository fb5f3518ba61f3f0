// The format of .tfmend/ENV/workspace.json, in which each step records what it has done, so that a later command can
// resume from there. `pull` sets `round.pulled`, for example, `approve` adds `round.approval`, and `run` adds
// `round.journal`. Files from earlier releases must stay readable, so no key here can be renamed.
//
// The "working copy" below is working.tfstate, the copy of the pulled state that the repair edits.
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { hostname, userInfo } from "node:os";
import * as z from "zod";
import { UserError } from "../base/user-error.js";

/** Who did something, as "USER@HOST", and when, as an ISO time. */
const UserAndTime = z.object({ by: z.string(), at: z.string() });

/** How far `tfmend run` has come with the scripts of one repair. */
const RunJournal = z.object({
  /** The digest of the repair: a hash of its files and of the pulled state. */
  digest: z.string(),
  /** The names of the scripts that have finished, such as "01-state-rm.sh". */
  done: z.array(z.string()),
  /** The hash of the working copy after the last script that finished. */
  copy: z.string(),
  /** True once every script has finished. */
  finished: z.boolean(),
});

/** One pull of the state, and how far its repair has come. Each new pull starts this afresh. */
const UpgradeProgress = z.object({
  pulled: UserAndTime.extend({
    lineage: z.string(),
    serial: z.number(),
    /** The hash of the file pulled.tfstate, by which an edit of that file is noticed. */
    sha256: z.string(),
    /** The Terraform workspace that the state was pulled from. */
    workspace: z.string(),
    /** A hash of the backend's location and the lineage, from `backendFingerprint`. A local state has none. */
    backend: z.string().optional(),
  }),
  /** The provider that the repair was planned for, so that later commands need no --for. */
  provider: z.string().optional(),
  /** True if `tfmend plan` wrote only a draft of the repair, because it could not rehearse that draft. */
  isPlanUnfinished: z.boolean().optional(),
  /** What the user must do before they run `tfmend plan` again, such as "fix what stopped the rehearsal". */
  obstacle: z.string().optional(),
  /** A hash of the `decisions` in tfmend.yaml that the repair was planned with, from `hashDecisions`. */
  decided: z.string().optional(),
  /** Who approved the repair. The approval holds only for the repair with this digest. */
  approval: UserAndTime.extend({ digest: z.string() }).optional(),
  journal: RunJournal.optional(),
  /** The result of the last `verify` before the push. */
  verification: UserAndTime.extend({
    /** The hash of the working copy that was verified. */
    copy: z.string(),
    verdict: z.enum(["clean", "review", "blocked"]),
    /** A hash of the configuration, variable files and tfmend.yaml that were verified, from `hashInputs`. */
    inputs: z.string().optional(),
  }).optional(),
  /** True once a command has seen that someone else has written to the backend since the pull. */
  backendMoved: z.boolean().optional(),
  /** The addresses that must be applied one at a time before the rest, according to the last `verify`. */
  applyFirst: z.array(z.string()).optional(),
  /** True if the last `verify` after the push found a problem that an apply would not fix. */
  awaitsMending: z.boolean().optional(),
  /** This is saved before the push starts, so that a later command can recognise an interrupted push. */
  push: UserAndTime.extend({
    /** A hash of the pushed state that leaves out the serial, from `contentHash`. */
    content: z.string(),
    /** The serial in the backend. It is set only once the pushed state has been read back. */
    serial: z.number().optional(),
  }).optional(),
});

const HistoryEvent = UserAndTime.extend({
  /**
   * "confirmed" means that `verify` found the upgrade applied and clean, and "unconfirmed" that a later `verify` did
   * not. "override" means that the user went ahead of an earlier environment with --override.
   */
  event: z.enum(["approved", "pushed", "confirmed", "unconfirmed", "rolled-back", "override"]),
  detail: z.string().optional(),
});

const WorkspaceRecord = z.object({
  formatVersion: z.literal(1),
  /** The progress since the last pull. Read it as `workspace.progress` or `workspace.progressIfPulled`. */
  round: UpgradeProgress.optional(),
  /** The history is never cleared, not even by `reset` or a new pull. */
  history: z.array(HistoryEvent),
});

export type RunJournal = z.output<typeof RunJournal>;
export type UpgradeProgress = z.output<typeof UpgradeProgress>;
export type HistoryEvent = z.output<typeof HistoryEvent>;
export type WorkspaceRecord = z.output<typeof WorkspaceRecord>;

/** Reads workspace.json. Returns an empty record if the file does not exist. */
export async function readWorkspaceRecord(path: string): Promise<WorkspaceRecord> {
  if (!existsSync(path)) return { formatVersion: 1, history: [] };
  const text = await readFile(path, "utf8");
  try {
    return WorkspaceRecord.parse(JSON.parse(text));
  } catch (cause) {
    const isNewer = hasNewerFormatVersion(text);
    throw new UserError("workspace-damaged", `${path} ${isNewer ? "comes from a newer tfmend" : "is damaged"}.`, {
      help: isNewer ? "Upgrade tfmend." : "Move its folder aside, which keeps the pulled state, and pull again.",
      cause,
    });
  }
}

/** Returns true if a file that could not be parsed has a `formatVersion` other than 1. */
export function hasNewerFormatVersion(text: string): boolean {
  return /"formatVersion":\s*(?!1\b)\d/.test(text);
}

export function currentUserAndTime(): z.output<typeof UserAndTime> {
  let user = process.env.USER ?? "unknown";
  try {
    user = userInfo().username;
  } catch {
    // A container's user may have no name.
  }
  return { by: `${user}@${hostname()}`, at: new Date().toISOString() };
}
