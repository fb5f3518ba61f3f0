// Enforces `after` in tfmend.yaml. With `prod: { after: test }`, prod may run and push its repair only once test has
// been pushed, applied and verified clean. Either of two things shows that:
// - The history in .tfmend/test/workspace.json has "confirmed" as its last event about the backend.
// - There is a valid receipt, tfmend-receipts/test.json, which `verify` wrote and which may come from another machine.
import { UserError } from "../base/user-error.js";
import { findReceiptMismatch, readReceipt, receiptPath } from "./receipt.js";
import type { HistoryEvent } from "./workspace-record.js";
import type { Workspace } from "./workspace.js";

interface ReceiptCheck {
  /** Why the receipt does not count, such as "is for the environment dev". It is undefined for a valid receipt. */
  readonly mismatch: string | undefined;
}

/** Returns the last thing that happened to the real backend, such as "pushed", as far as this machine knows. */
export function lastBackendEventName(workspace: Workspace): HistoryEvent["event"] | undefined {
  return lastBackendEvent(workspace)?.event;
}

/** "approved" and "override" are skipped, because they say nothing about what the backend holds. */
function lastBackendEvent({ record }: Workspace): HistoryEvent | undefined {
  return record.history.findLast(({ event }) => event !== "approved" && event !== "override");
}

/**
 * Checks whether the receipt of the environment `issuer`, such as test, is valid for the environment `reader`, such as
 * prod. Returns undefined if there is no receipt, or if the issuer's history on this machine has a later event, such as
 * a rollback.
 */
export async function checkReceipt(issuer: Workspace, reader: Workspace): Promise<ReceiptCheck | undefined> {
  const receipt = await readReceipt(issuer);
  if (!receipt) return undefined;
  // ISO times can be compared as text. Without any event, "" makes the receipt the later of the two.
  const isOutdated = receipt.at < (lastBackendEvent(issuer)?.at ?? "");
  if (isOutdated) return undefined;
  return { mismatch: await findReceiptMismatch(receipt, issuer, reader) };
}

/** Returns why this environment must wait for the one that its `after` names, or undefined if it need not wait. */
export async function findReasonToWait(workspace: Workspace): Promise<{ reason: string; help: string } | undefined> {
  const { name, after: earlierName } = workspace.environment;
  if (earlierName === undefined) return undefined;
  const earlier = await workspace.openOtherEnvironment(earlierName);
  const lastEvent = lastBackendEventName(earlier);
  if (lastEvent === "confirmed") return undefined;

  const runVerify = `run \`${earlier.commandLine("verify")}\``;
  const receiptCheck = await checkReceipt(earlier, workspace);
  if (receiptCheck) {
    if (!receiptCheck.mismatch) return undefined;
    return {
      reason: `${name} comes after ${earlierName}, whose receipt ${receiptCheck.mismatch}`,
      help: `Apply this configuration in ${earlierName}, ${runVerify}, and bring the new ${receiptPath(earlier)} here.`,
    };
  }

  // "unconfirmed" means that the environment was clean once, and a later `verify` found that it no longer is.
  if (lastEvent === "pushed" || lastEvent === "unconfirmed") {
    return {
      reason: `${name} comes after ${earlierName}, which has not been applied and verified clean`,
      help: `Apply in ${earlierName}, then ${runVerify}.`,
    };
  }
  const receiptHint = lastEvent ? "" : ` If that was done on another machine, bring its ${receiptPath(earlier)} here.`;
  return {
    reason: `${name} comes after ${earlierName}, which has not been pushed`,
    help: `Push and apply in ${earlierName}, then ${runVerify}.${receiptHint}`,
  };
}

/**
 * Throws if this environment must wait for another. With `--override REASON` it does not throw, and adds the reason to
 * the history. `command` is the step that is about to start: "run" or "push".
 */
export async function checkEnvironmentOrder(
  workspace: Workspace,
  command: string,
  overrideReason: string | undefined,
): Promise<void> {
  const wait = await findReasonToWait(workspace);
  if (!wait) return;
  if (!overrideReason?.trim()) {
    throw new UserError("out-of-order", `${wait.reason}.`, {
      help: `${wait.help} To go ahead all the same, add --override "REASON".`,
    });
  }
  const detail = `${command} before ${workspace.environment.after ?? ""}: ${overrideReason.trim()}`;
  await workspace.update({}, { event: "override", detail });
}
