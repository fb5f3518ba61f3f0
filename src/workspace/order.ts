import { UserError } from "../base/user-error.js";
import type { Event } from "./record.js";
import type { Workspace } from "./workspace.js";

/** The last thing that happened to an environment's real backend. */
export function standing({ record }: Workspace): Event["event"] | undefined {
  return record.history.findLast(({ event }) => event !== "approved" && event !== "override")?.event;
}

/** Why this environment must wait for the one before it; undefined where it need not. */
export async function waitingFor(workspace: Workspace): Promise<{ reason: string; help: string } | undefined> {
  const { environment } = workspace;
  if (environment.after === undefined) return undefined;
  const earlier = await workspace.lookAt(environment.after);
  const last = standing(earlier);
  if (last === "confirmed") return undefined;
  const isPushed = last === "pushed" || last === "unconfirmed";
  return {
    reason: `${environment.name} comes after ${environment.after}, which has not been ${isPushed ? "applied and verified clean" : "pushed"}`,
    help: `${isPushed ? "Apply" : "Push and apply"} in ${environment.after}, then run \`${earlier.command("verify")}\`.`,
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
