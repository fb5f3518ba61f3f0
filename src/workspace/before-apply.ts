// The workspace's record of the objects that the upgrade's apply writes.
import { rm } from "node:fs/promises";
import { join } from "node:path";
import type { Playbook } from "../playbook/playbook.js";
import { type ApplyRecord, readApplyRecord, withLaterWrites, writeApplyRecord } from "../verify/apply-record.js";
import { checkApplied } from "../verify/check-applied.js";
import type { AfterApply } from "../verify/verification.js";
import type { Workspace } from "./workspace.js";

export const BEFORE_APPLY = "before-apply.json";

const pathIn = ({ folder }: Workspace): string => join(folder, BEFORE_APPLY);

/** Before the push, each verification replaces the record. One without a dry run leaves none. */
export function replaceRecord(workspace: Workspace, record: ApplyRecord | undefined): Promise<void> {
  return record ? writeApplyRecord(pathIn(workspace), record) : rm(pathIn(workspace), { force: true });
}

/**
 * After the push, an apply may have begun, so no old reply is given up. `isApplied` keeps a record from being started
 * too late, when it would pass for a check of that apply.
 */
export async function extendRecord(
  workspace: Workspace,
  later: ApplyRecord | undefined,
  isApplied: boolean,
): Promise<void> {
  const first = await readApplyRecord(pathIn(workspace));
  if (!later || first?.passedAt !== undefined) return;
  if (first) await writeApplyRecord(pathIn(workspace), withLaterWrites(first, later.objects));
  else if (!isApplied) await writeApplyRecord(pathIn(workspace), later);
}

/** What the apply has really done, or why that cannot be told. Undefined for a provider whose API tfmend cannot read. */
export async function compareWithRecord(
  workspace: Workspace,
  playbook: Playbook,
  say: (line: string) => void,
): Promise<AfterApply | undefined> {
  if (!workspace.pack.service) return undefined;
  const record = await readApplyRecord(pathIn(workspace));
  if (!record) {
    const why = "the last `verify` before the apply had no dry run, or its file is gone";
    const summary = `There is no record of the objects from before the apply: ${why}. What the apply did to fields that the provider does not read was not checked.`;
    return { assessments: [], summary };
  }
  if (record.passedAt === undefined) return checkApplied(record, playbook, say);
  return { assessments: [], summary: `The written objects were as expected at ${record.passedAt}.` };
}

/** Later changes to these objects are no longer the upgrade's. */
export async function closeRecord(workspace: Workspace): Promise<void> {
  const record = await readApplyRecord(pathIn(workspace));
  if (record)
    await writeApplyRecord(pathIn(workspace), { ...record, passedAt: record.passedAt ?? new Date().toISOString() });
}
