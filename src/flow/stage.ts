import { existsSync } from "node:fs";
import { UserError } from "../base/user-error.js";
import { runnableRepair } from "../workspace/approval.js";
import { hashDecisions, hashInputs } from "../workspace/inputs-hash.js";
import { judgeReceipt, standing } from "../workspace/order.js";
import type { UpgradeProgress } from "../workspace/record.js";
import type { Workspace } from "../workspace/workspace.js";
import { staleRelease } from "./stale-release.js";

/** How far an environment has come. Its `name` is what `status` shows. */
export type Stage =
  | { readonly name: "not pulled" | "rolled back" | "approved" | "run interrupted" | "repaired" | "blocked" }
  | { readonly name: "pushed"; readonly awaitsMending: boolean }
  | { readonly name: "pulled"; readonly staleRelease: string | undefined; readonly isDecidedAnew?: boolean }
  | { readonly name: "outdated"; readonly cause: "backend" | "pulled copy" }
  | { readonly name: "planned"; readonly obstacle: string | undefined }
  | { readonly name: "planned, cannot run"; readonly refusal: UserError }
  | { readonly name: "verified"; readonly isEditedSince: boolean }
  | { readonly name: "push interrupted"; readonly hasCopy: boolean }
  | { readonly name: "done"; readonly hasCopy: boolean };

/** From the environment's files alone. */
export async function stageOf(workspace: Workspace): Promise<Stage> {
  const { round } = workspace.record;
  const last = standing(workspace);
  const hasCopy = existsSync(workspace.copyPath);
  if (last === "confirmed" && (!round || round.push?.serial !== undefined)) return { name: "done", hasCopy };
  if (!round) {
    const receipt = await judgeReceipt(workspace, workspace);
    if (receipt && !receipt.fault) return { name: "done", hasCopy: false };
    return { name: last === "rolled-back" ? "rolled back" : "not pulled" };
  }
  if (workspace.isPushed) return { name: "pushed", awaitsMending: round.awaitsMending === true };
  if (round.backendMoved) return { name: "outdated", cause: "backend" };
  if (round.push) return { name: "push interrupted", hasCopy };
  if (!(await workspace.isPulledIntact())) return { name: "outdated", cause: "pulled copy" };
  const stale = await staleRelease(workspace);
  if (stale !== undefined || !existsSync(workspace.repairFolder)) return { name: "pulled", staleRelease: stale };
  const isDecidedAnew = round.decided !== undefined && round.decided !== hashDecisions(workspace);
  return isDecidedAnew ? { name: "pulled", staleRelease: undefined, isDecidedAnew } : stageOfRepair(workspace, round);
}

async function stageOfRepair(workspace: Workspace, round: UpgradeProgress): Promise<Stage> {
  let digest: string;
  try {
    ({ digest } = await runnableRepair(workspace));
  } catch (refusal) {
    if (!(refusal instanceof UserError)) throw refusal;
    return { name: "planned, cannot run", refusal };
  }
  const { approval, journal, verification } = round;
  if (approval?.digest !== digest)
    return {
      name: "planned",
      obstacle: round.isPlanUnfinished ? (round.obstacle ?? "mend what stopped the rehearsal") : undefined,
    };
  if (journal?.digest !== digest) return { name: "approved" };
  if (!journal.finished) return { name: "run interrupted" };
  if (verification?.copy !== (await workspace.copyHash())) return { name: "repaired" };
  if (verification.verdict === "blocked") return { name: "blocked" };
  const isEditedSince = verification.inputs !== undefined && verification.inputs !== (await hashInputs(workspace));
  return { name: "verified", isEditedSince };
}
