// Enforces `after` in tfmend.yaml. With `prod: { after: test }`, prod may run and push its repair only once test has
// been pushed, applied and verified clean, as shown by test's history on this machine or by its receipt.
import { UserError } from "../base/user-error.js";
import { findReceiptMismatch, readReceipt, receiptPath } from "./receipt.js";
import type { HistoryEvent } from "./workspace-record.js";
import type { Workspace } from "./workspace.js";

interface ReceiptCheck {
  /** Why the receipt does not count, as the end of a sentence. It is undefined for a valid receipt. */
  readonly mismatch: string | undefined;
}

/** Returns the last thing that happened to the real backend, such as "pushed", as far as this machine knows. */
export function lastBackendEventName(workspace: Workspace): HistoryEvent["event"] | undefined {
  return lastBackendEvent(workspace)?.event;
}

function lastBackendEvent({ record }: Workspace): HistoryEvent | undefined {
  return record.history.findLast(({ event }) => event !== "approved" && event !== "override");
}

/**
 * Checks whether the receipt of the environment `issuer` is valid for the environment `reader`. Returns undefined if
 * there is no receipt, or if this machine has recorded a later event for the issuer's backend.
 */
export async function checkReceipt(issuer: Workspace, reader: Workspace): Promise<ReceiptCheck | undefined> {
  const receipt = await readReceipt(issuer);
  if (!receipt) return undefined;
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

/** Throws if this environment must wait for another. With `--override REASON`, it records the reason instead. */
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
