// Keeps .tfmend/ENV/before-apply.json: what the API returned, before the apply, for each live object that the apply
// writes. After the apply, `verify` reads those objects again and compares, which shows changes that no plan shows.
import { rm } from "node:fs/promises";
import { join } from "node:path";
import type { Playbook } from "../playbook/playbook.js";
import { type ApplyRecord, readApplyRecord, withLaterWrites, writeApplyRecord } from "../verify/apply-record.js";
import { checkApplied } from "../verify/check-applied.js";
import type { AfterApplyResult } from "../verify/verification.js";
import type { Workspace } from "./workspace.js";

export const BEFORE_APPLY_FILE = "before-apply.json";

const recordPath = ({ folder }: Workspace): string => join(folder, BEFORE_APPLY_FILE);

/**
 * Replaces the record, as each `verify` before the push does. A `verify` without a dry run has no record to save, and
 * deletes the earlier one.
 */
export function replaceApplyRecord(workspace: Workspace, record: ApplyRecord | undefined): Promise<void> {
  return record ? writeApplyRecord(recordPath(workspace), record) : rm(recordPath(workspace), { force: true });
}

/**
 * Adds to the record, as each `verify` after the push does. An apply may have begun by then, so the API replies that
 * are already recorded are kept.
 *
 * No new record is started if `isApplied`. It would hold the objects from after the apply, and a comparison with it
 * would look like a check of that apply.
 */
export async function extendApplyRecord(
  workspace: Workspace,
  newRecord: ApplyRecord | undefined,
  isApplied: boolean,
): Promise<void> {
  const path = recordPath(workspace);
  const savedRecord = await readApplyRecord(path);
  const isClosed = savedRecord?.passedAt !== undefined;
  if (!newRecord || isClosed) return;
  if (savedRecord) await writeApplyRecord(path, withLaterWrites(savedRecord, newRecord.objects));
  else if (!isApplied) await writeApplyRecord(path, newRecord);
}

/**
 * Returns what the apply has done to the recorded live objects, or a summary that says why they were not compared.
 * Returns undefined for a provider whose API tfmend cannot read.
 */
export async function compareWithApplyRecord(
  workspace: Workspace,
  playbook: Playbook,
  say: (line: string) => void,
): Promise<AfterApplyResult | undefined> {
  if (!workspace.pack.service) return undefined;
  const record = await readApplyRecord(recordPath(workspace));
  if (!record) {
    const cause = "the last `verify` before the apply had no dry run, or its file is gone";
    const summary = `There is no record of the objects from before the apply: ${cause}. What the apply did to fields that the provider does not read was not checked.`;
    return { assessments: [], summary };
  }
  if (record.passedAt === undefined) return checkApplied(record, playbook, say);
  return { assessments: [], summary: `The written objects were as expected at ${record.passedAt}.` };
}

/** Marks the record as passed. It is not compared again, because later changes are not caused by the upgrade. */
export async function closeApplyRecord(workspace: Workspace): Promise<void> {
  const path = recordPath(workspace);
  const record = await readApplyRecord(path);
  if (record) await writeApplyRecord(path, { ...record, passedAt: record.passedAt ?? new Date().toISOString() });
}
