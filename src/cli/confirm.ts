// The gates at which a person must agree, for their own commands and for `upgrade`.
import { join } from "node:path";
import { UserError } from "../base/user-error.js";
import { listDifference, type Writing } from "../steps/push.js";
import { secretsIn } from "../steps/secrets.js";
import { approve, runnableRepair } from "../workspace/approval.js";
import type { Workspace } from "../workspace/workspace.js";
import { repairText } from "./report/repair-text.js";
import { paint, print, warn } from "./terminal/output.js";
import { confirmEnvironment } from "./terminal/prompts.js";

/** Shows the repair, and records its approval: by its digest, or at a prompt. */
export async function confirmRepair(workspace: Workspace, digest: string | undefined): Promise<void> {
  const { name } = workspace.environment;
  const found = await runnableRepair(workspace);
  const review = join(workspace.repairFolder, "REVIEW.md");
  if (digest !== undefined && digest.trim().toLowerCase() !== found.digest) {
    const message = "That is not the digest of the planned repair, so it is not the one that you reviewed.";
    throw new UserError("wrong-digest", message, { help: `Read ${review}, and give its whole digest.` });
  }
  const obstacle = workspace.progress.isPlanUnfinished ? workspace.progress.obstacle : undefined;
  print(repairText(found, { folder: workspace.repairFolder, listsEveryDanger: true, obstacle }), "");
  if (digest === undefined)
    await confirmEnvironment(name, "approve", undefined, `--digest with the digest in ${review}`);
  await approve(workspace, found);
  print(`Approved for ${name} by ${workspace.progress.approval?.by ?? ""}.`);
}

/** Shows what a write changes in the backend, and lets it go on only once the environment's name is given. */
export async function createBackendWriteContext(
  workspace: Workspace,
  verb: "push" | "roll back",
  given: string | undefined,
): Promise<Writing> {
  const { name } = workspace.environment;
  const isUnderReview = verb === "push" && workspace.progress.verification?.verdict === "review";
  const note = isUnderReview
    ? `The verification left changes to review: see \`${workspace.command("verify")}\`.\n`
    : "";
  return {
    secrets: await secretsIn(workspace),
    warn,
    confirm: async (difference) => {
      const { removed, changed, added } = difference;
      const counts = `${removed.length} removed, ${changed.length} changed, ${added.length} added`;
      const title = paint.bold(`In the backend of ${name}, these entries change (${counts}):`);
      print(`${title}${listDifference(difference, 40) || " none"}`, note);
      await confirmEnvironment(name, verb, given, `--confirm ${name}`);
    },
  };
}
