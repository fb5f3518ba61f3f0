import { UserError } from "../base/user-error.js";
import { readReceipt, receiptFault, receiptPath } from "./receipt.js";
import type { Event } from "./record.js";
import type { Workspace } from "./workspace.js";

/** The last thing that happened to an environment's real backend, as far as this machine knows. */
export function standing(workspace: Workspace): Event["event"] | undefined {
  return lastEvent(workspace)?.event;
}

function lastEvent({ record }: Workspace): Event | undefined {
  return record.history.findLast(({ event }) => event !== "approved" && event !== "override");
}

/** An environment's receipt, as `reader` must judge it. One that is older than this machine's own record counts for nothing. */
export async function judgeReceipt(of: Workspace, reader: Workspace): Promise<{ fault?: string } | undefined> {
  const receipt = await readReceipt(of);
  if (!receipt || receipt.at < (lastEvent(of)?.at ?? "")) return undefined;
  const fault = await receiptFault(receipt, of, reader);
  return fault === undefined ? {} : { fault };
}

/** Why this environment must wait for the one before it; undefined where it need not. */
export async function waitingFor(workspace: Workspace): Promise<{ reason: string; help: string } | undefined> {
  const { name, after } = workspace.environment;
  if (after === undefined) return undefined;
  const earlier = await workspace.lookAt(after);
  const last = standing(earlier);
  if (last === "confirmed") return undefined;

  const verify = `run \`${earlier.command("verify")}\``;
  const receipt = await judgeReceipt(earlier, workspace);
  if (receipt?.fault) {
    return {
      reason: `${name} comes after ${after}, whose receipt ${receipt.fault}`,
      help: `Apply this configuration in ${after}, ${verify}, and bring the new ${receiptPath(earlier)} here.`,
    };
  }
  if (receipt) return undefined;

  const isPushed = last === "pushed" || last === "unconfirmed";
  const elsewhere = last ? "" : ` If that was done on another machine, bring its ${receiptPath(earlier)} here.`;
  return {
    reason: `${name} comes after ${after}, which has not been ${isPushed ? "applied and verified clean" : "pushed"}`,
    help: `${isPushed ? "Apply" : "Push and apply"} in ${after}, then ${verify}.${elsewhere}`,
  };
}

/** Refuses to go ahead of the order, unless the user gives a reason, which is recorded. */
export async function checkOrder(workspace: Workspace, command: string, override: string | undefined): Promise<void> {
  const waiting = await waitingFor(workspace);
  if (!waiting) return;
  if (!override?.trim()) {
    throw new UserError("out-of-order", `${waiting.reason}.`, {
      help: `${waiting.help} To go ahead all the same, add --override "REASON".`,
    });
  }
  await workspace.update(
    {},
    { event: "override", detail: `${command} before ${workspace.environment.after ?? ""}: ${override.trim()}` },
  );
}
