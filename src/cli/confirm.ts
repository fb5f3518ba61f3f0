// The two points at which a person must agree: the approval of the state's repair, and a write to the backend. At a
// prompt, the person types the environment's name, such as `prod`. A script gives `--digest HASH` or `--confirm prod`.
// `approve`, `push` and `rollback` share this code with `upgrade`, so `upgrade` cannot skip a confirmation.
import { join } from "node:path";
import { UserError } from "../base/user-error.js";
import { listDifference, type PushOptions } from "../steps/push.js";
import { readPulledSecrets } from "../steps/secrets.js";
import { readRunnableRepair, recordApproval } from "../workspace/approval.js";
import type { Workspace } from "../workspace/workspace.js";
import { repairText } from "./report/repair-text.js";
import { paint, print, warn } from "./terminal/output.js";
import { confirmEnvironment } from "./terminal/prompts.js";

/**
 * Shows the repair and records its approval. `digest` is the value of --digest, and must be the hash of the pulled
 * state and the repair that REVIEW.md shows. Without a digest, the user approves at a prompt.
 */
export async function confirmRepair(workspace: Workspace, digest: string | undefined): Promise<void> {
  const { name } = workspace.environment;
  const repairFiles = await readRunnableRepair(workspace);
  const reviewPath = join(workspace.repairFolder, "REVIEW.md");
  if (digest !== undefined && digest.trim().toLowerCase() !== repairFiles.digest) {
    const message = "That is not the digest of the planned repair, so this may not be the repair that you reviewed.";
    throw new UserError("wrong-digest", message, { help: `Read ${reviewPath}, and give its whole digest.` });
  }
  // If `tfmend plan` could not finish, the obstacle says what the user must do first, and the report repeats that.
  const obstacle = workspace.progress.isPlanUnfinished ? workspace.progress.obstacle : undefined;
  print(repairText(repairFiles, { folder: workspace.repairFolder, listsEveryDanger: true, obstacle }), "");
  if (digest === undefined) {
    // `approve` has no --confirm flag, so the name must be typed at the prompt.
    await confirmEnvironment(name, "approve", undefined, `--digest with the digest in ${reviewPath}`);
  }
  await recordApproval(workspace, repairFiles);
  print(`Approved for ${name} by ${workspace.progress.approval?.by ?? ""}.`);
}

/**
 * Returns what `push` and `rollback` need in order to write to the backend. The `confirm` function shows which state
 * entries would change, and throws unless the user gives the environment's name. `confirmedName` is the value of
 * --confirm.
 */
export async function createPushOptions(
  workspace: Workspace,
  verb: "push" | "roll back",
  confirmedName: string | undefined,
): Promise<PushOptions> {
  const { name } = workspace.environment;
  const hasChangesToReview = verb === "push" && workspace.progress.verification?.verdict === "review";
  const reviewNote = hasChangesToReview
    ? `The verification left changes to review: see \`${workspace.commandLine("verify")}\`.\n`
    : "";
  return {
    // These values are masked in Terraform's output.
    secrets: await readPulledSecrets(workspace),
    warn,
    confirm: async (difference) => {
      const { removed, changed, added } = difference;
      const counts = `${removed.length} removed, ${changed.length} changed, ${added.length} added`;
      const title = paint.bold(`In the backend of ${name}, these entries change (${counts}):`);
      print(`${title}${listDifference(difference, 40) || " none"}`, reviewNote);
      await confirmEnvironment(name, verb, confirmedName, `--confirm ${name}`);
    },
  };
}
