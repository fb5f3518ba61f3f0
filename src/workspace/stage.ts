import { existsSync } from "node:fs";
import { UserError } from "../base/user-error.js";
import { runnableRepair } from "./approval.js";
import { judgeReceipt, standing, waitingFor } from "./order.js";
import { copyHash } from "./run.js";
import type { Workspace } from "./workspace.js";

export interface Stage {
  readonly stage: string;
  /** A command, or a sentence. */
  readonly next: string;
}

/** How far an environment has come, from its files alone. */
export async function stageOf(workspace: Workspace): Promise<Stage> {
  const at = (stage: string, command: string): Stage => ({ stage, next: workspace.command(command) });
  const { round } = workspace.record;
  const last = standing(workspace);
  if (last === "confirmed" && (!round || round.push))
    return existsSync(workspace.copyPath) ? at("done", "reset") : { stage: "done", next: "nothing" };
  const receipt = round ? undefined : await judgeReceipt(workspace, workspace);
  if (receipt && !receipt.fault) return { stage: "done", next: "nothing" };
  if (!round) return at(last === "rolled-back" ? "rolled back" : "not pulled", "pull");
  if (workspace.isPushed) return { stage: "pushed", next: `apply, then ${workspace.command("verify")}` };
  if (round.push) return at("push interrupted", "push");
  if (!existsSync(workspace.repairFolder)) return at("pulled", "plan");

  let digest: string;
  try {
    ({ digest } = await runnableRepair(workspace));
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return {
      stage: "planned, cannot run",
      next: `${error.message.split("\n")[0]?.replace(/:$/, ".") ?? ""} ${error.help}`,
    };
  }
  if (round.approval?.digest !== digest) return at("planned", "approve");

  const waiting = await waitingFor(workspace);
  const inOrder = (stage: string, command: string): Stage =>
    waiting ? { stage: `${stage}, waiting`, next: waiting.help } : at(stage, command);
  if (round.journal?.digest !== digest) return inOrder("approved", "run");
  if (!round.journal.finished) return inOrder("run interrupted", "run");
  if (round.verification?.copy !== (await copyHash(workspace))) return at("repaired", "verify");
  return round.verification.verdict === "blocked" ? at("blocked", "verify") : inOrder("verified", "push");
}
