import { UserError } from "../base/user-error.js";
import type { Playbook } from "../playbook/playbook.js";
import { hiddenTexts } from "../playbook/secrets.js";
import { contentHash } from "../state/compare-states.js";
import { readState } from "../state/parse-state.js";
import type { State } from "../state/state.js";
import type { Plan } from "../terraform/plan/plan.js";
import type { Verification } from "../verify/verification.js";
import { applyCommands } from "./apply-commands.js";
import { approvedRepair } from "./approval.js";
import { readBackend } from "./backend.js";
import { openOnBackend } from "./hosted.js";
import { keepPlan } from "./last-plan.js";
import { standing } from "./order.js";
import { makeFreshPlan } from "./paced-plan.js";
import { issueReceipt, withdrawReceipt } from "./receipt.js";
import { signature } from "./record.js";
import { copyHash } from "./run.js";
import { openShadow } from "./shadow.js";
import type { Workspace } from "./workspace.js";

export interface Verified {
  readonly verification: Verification;
  /** Terraform's words, where the plan failed. */
  readonly errors: string;
  readonly next: string;
}

export type Judge = (plan: Plan, original: State) => Promise<Verification>;

interface Judging {
  readonly original: State;
  readonly secrets: readonly string[];
  readonly judge: Judge;
  readonly say: (line: string) => void;
}

/** Plans the repaired copy, or after a push the real backend, has that plan judged, and records the verdict. */
export async function verifyWorkspace(
  workspace: Workspace,
  playbook: Playbook,
  judge: Judge,
  say: Judging["say"],
): Promise<Verified> {
  const original = await workspace.readPulled();
  const secrets = hiddenTexts(original.instances, playbook);
  const verify = workspace.isPushed ? verifyBackend : verifyCopy;
  return verify(workspace, { original, secrets, judge, say });
}

async function verifyCopy(workspace: Workspace, { original, secrets, judge, say }: Judging): Promise<Verified> {
  const { repair, digest, files } = await approvedRepair(workspace);
  if (!workspace.hasRun(digest)) {
    throw new UserError("run-unfinished", "The repair has not been run to its end, so there is no copy to verify.", {
      help: `Run \`${workspace.command("run")}\`.`,
    });
  }
  await workspace.update({ verification: undefined });
  const copy = await copyHash(workspace);
  const shadow = await openShadow(workspace, { state: workspace.copyPath, target: repair.target, secrets });
  const { instances } = await readState(workspace.copyPath);
  const { plan, errors } = await makeFreshPlan(workspace, shadow, instances, say);
  const verification = await judge(plan, original);
  await keepPlan(workspace, plan, secrets, verification);
  await workspace.update({
    verification: { ...signature(), copy, verdict: verification.verdict },
    applyFirst: [...verification.applyFirst],
  });

  const blocks = files.has("moved.tf")
    ? ` Check that the blocks of ${workspace.repairFolder}/moved.tf are in the root module.`
    : "";
  const next =
    verification.verdict === "blocked"
      ? `mend the configuration with \`${workspace.command("fix")}\` or by hand, then run \`${workspace.command("verify")}\` again.${blocks}`
      : workspace.command("push");
  return { verification, errors, next };
}

async function verifyBackend(workspace: Workspace, { original, secrets, judge, say }: Judging): Promise<Verified> {
  const current = await readBackend(workspace);
  if (current.lineage !== original.lineage) {
    throw new UserError("backend-changed", "The backend holds another state than the one that was pushed.", {
      help: "Check which backend this folder is initialised for.",
    });
  }
  const terraform = await openOnBackend(workspace, current, secrets);
  const { plan, errors } = await makeFreshPlan(workspace, terraform, current.instances, say);
  const verification = await judge(plan, original);
  await keepPlan(workspace, plan, secrets, verification);
  await workspace.update({ applyFirst: [...verification.applyFirst] });
  const { verdict, pending } = verification;
  const { push } = workspace.round;
  const isWritten = current.serial !== push?.serial || contentHash(current) !== push.content;
  const isApplied = pending === "nothing" || (pending === "changes" && isWritten);
  const isConfirmed = isApplied && verdict === "clean";
  if (isConfirmed !== (standing(workspace) === "confirmed"))
    await workspace.update(
      {},
      { event: isConfirmed ? "confirmed" : "unconfirmed", detail: `serial ${current.serial}` },
    );
  if (!isConfirmed) await withdrawReceipt(workspace);
  const receipt = isConfirmed ? await issueReceipt(workspace, current.serial) : "";

  const again = `then run \`${workspace.command("verify")}\` again.`;
  const next = isConfirmed
    ? `${workspace.environment.name} is applied and clean. Tidy up with \`${workspace.command("reset")}\`.${receipt}`
    : verdict !== "blocked" && (!isApplied || verification.applyFirst.length > 0)
      ? ["apply, and verify again:", ...applyCommands(workspace), workspace.command("verify")].join("\n      ")
      : `mend these or accept them in tfmend.yaml, ${again}`;
  return { verification, errors, next };
}
