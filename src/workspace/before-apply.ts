// An apply can change a live field that the provider never reads, and no Terraform plan then shows that change. So
// before the apply, `verify` saves the API's reply for each live object that the apply will write. After the apply,
// `verify` reads those objects again and compares the replies. The saved replies are called the apply record, and are
// kept in .tfmend/ENV/before-apply.json.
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
 * Replaces the saved record, as each `verify` before the push does. `record` is undefined if that `verify` had no dry
 * run, which is what reads the live objects. The saved record is then deleted.
 */
export function replaceApplyRecord(workspace: Workspace, record: ApplyRecord | undefined): Promise<void> {
  return record ? writeApplyRecord(recordPath(workspace), record) : rm(recordPath(workspace), { force: true });
}

/**
 * Adds to the saved record, as each `verify` after the push does. An apply may have begun by then, so the API replies
 * that are already saved are kept.
 *
 * No new record is started if the backend has been written since the push, as by an apply. Such a record would hold the
 * objects from after the apply, and a later comparison would only seem to check that apply.
 */
export async function extendApplyRecord(
  workspace: Workspace,
  newRecord: ApplyRecord | undefined,
  isWrittenSincePush: boolean,
): Promise<void> {
  const path = recordPath(workspace);
  const savedRecord = await readApplyRecord(path);
  const isClosed = savedRecord?.passedAt !== undefined;
  if (!newRecord || isClosed) return;
  if (savedRecord) await writeApplyRecord(path, withLaterWrites(savedRecord, newRecord.objects));
  else if (!isWrittenSincePush) await writeApplyRecord(path, newRecord);
}

/**
 * Returns what the apply has done to the recorded live objects, or a summary that says why they were not compared.
 * Returns undefined if tfmend has no API client (`service`) for the provider.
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

/**
 * Sets `passedAt`, once `verify` has found the upgrade applied and clean. A record with `passedAt` is closed: it is not
 * extended or compared again, because later changes to the objects are not caused by the upgrade.
 */
export async function closeApplyRecord(workspace: Workspace): Promise<void> {
  const path = recordPath(workspace);
  const record = await readApplyRecord(path);
  if (record) await writeApplyRecord(path, { ...record, passedAt: record.passedAt ?? new Date().toISOString() });
}
