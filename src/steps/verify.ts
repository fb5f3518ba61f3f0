import { openPlaybook } from "../analysis/open-inputs.js";
import { readBackend } from "../backend/backend.js";
import { openOnBackend } from "../backend/hosted.js";
import { UserError } from "../base/user-error.js";
import type { VerifyFlags } from "../flow/flags.js";
import type { Listener } from "../flow/listener.js";
import { makePlan } from "../local-copy/make-plan.js";
import { openShadow } from "../local-copy/shadow.js";
import type { Playbook } from "../playbook/playbook.js";
import { hiddenTexts } from "../playbook/secrets.js";
import { contentHash } from "../state/compare-states.js";
import type { State } from "../state/state.js";
import type { Plan } from "../terraform-plan/plan.js";
import type { Verification } from "../verify/verification.js";
import { approvedRepair } from "../workspace/approval.js";
import { closeRecord, compareWithRecord, extendRecord, replaceRecord } from "../workspace/before-apply.js";
import { hashInputs } from "../workspace/inputs-hash.js";
import { keepPlan } from "../workspace/last-plan.js";
import { standing } from "../workspace/order.js";
import { issueReceipt, withdrawReceipt } from "../workspace/receipt.js";
import { signature } from "../workspace/record.js";
import { OutOfTurn, type Workspace } from "../workspace/workspace.js";
import { type Accept, judgePlan, type Judging as PlanJudging } from "./judge-plan.js";

export interface Verified {
  readonly verification: Verification;
  readonly plan: Plan;
  /** The state as it was pulled. */
  readonly original: State;
  /** Terraform's words, where the plan failed. */
  readonly errors: string;
  /** What else the user should know, as sentences. */
  readonly notes: readonly string[];
}

interface Judging {
  readonly original: State;
  readonly secrets: readonly string[];
  readonly playbook: Playbook;
  readonly judge: (
    plan: Plan,
    known: Pick<PlanJudging, "isWritten" | "afterApply" | "keepRecord">,
  ) => Promise<Verification>;
  readonly say: (line: string) => void;
}

/** Plans the repaired copy, or after a push the real backend, has that plan judged, and records the verdict. */
export async function verifyWorkspace(
  workspace: Workspace,
  choices: VerifyFlags,
  listener: Listener,
  accept?: Accept,
): Promise<Verified> {
  const { say } = listener;
  say(`Planning ${workspace.isPushed ? "the real backend" : "the repaired copy"}.`);
  const playbook = await openPlaybook(workspace, choices.playbook);
  const original = await workspace.readPulled();
  const secrets = hiddenTexts(original.instances, playbook);
  const judge: Judging["judge"] = (plan, known) =>
    judgePlan(plan, original, { place: workspace, playbook, choices, listener, accept, ...known });
  const verify = workspace.isPushed ? verifyBackend : verifyCopy;
  return verify(workspace, { original, secrets, playbook, judge, say });
}

async function verifyCopy(workspace: Workspace, { original, secrets, judge, say }: Judging): Promise<Verified> {
  const { repair, digest, files } = await approvedRepair(workspace);
  if (!workspace.hasRun(digest)) {
    throw new OutOfTurn("run-unfinished", "The repair has not been run to its end, so there is no copy to verify.");
  }
  await workspace.update({ verification: undefined });
  const copy = await workspace.copyHash();
  const shadow = await openShadow(workspace, { state: workspace.copyPath, target: repair.target, secrets });
  const { plan, errors } = await makePlan(workspace, shadow, { say });
  const verification = await judge(plan, { keepRecord: (record) => replaceRecord(workspace, record) });
  await keepPlan(workspace, plan, secrets, verification);
  await workspace.update({
    verification: { ...signature(), copy, verdict: verification.verdict, inputs: await hashInputs(workspace) },
    applyFirst: [...verification.applyFirst],
  });

  const mayLackBlocks = verification.verdict === "blocked" && files.has("moved.tf");
  const notes = mayLackBlocks
    ? [`Check that the blocks of ${workspace.repairFolder}/moved.tf are in the root module.`]
    : [];
  return { verification, plan, original, errors, notes };
}

async function verifyBackend(workspace: Workspace, judging: Judging): Promise<Verified> {
  const { original, secrets, playbook, judge, say } = judging;
  const current = await readBackend(workspace);
  if (current.lineage !== original.lineage) {
    throw new UserError("backend-changed", "The backend holds another state than the one that was pushed.", {
      help: "Check which backend this folder is initialised for.",
    });
  }
  const terraform = await openOnBackend(workspace, current, secrets);
  const { plan, errors } = await makePlan(workspace, terraform, { say });
  const { push } = workspace.progress;
  const isWritten = current.serial !== push?.serial || contentHash(current) !== push.content;
  const afterApply = isWritten ? await compareWithRecord(workspace, playbook, say) : undefined;
  const verification = await judge(plan, {
    isWritten,
    afterApply,
    keepRecord: (record) => extendRecord(workspace, record, isWritten),
  });
  await keepPlan(workspace, plan, secrets, verification);
  const { verdict, pending } = verification;
  const isApplied = pending === "nothing" || (pending === "changes" && isWritten);
  const awaitsMending =
    verdict === "blocked" || (isApplied && verdict === "review" && verification.applyFirst.length === 0);
  await workspace.update({ applyFirst: [...verification.applyFirst], awaitsMending: awaitsMending || undefined });
  const isConfirmed = isApplied && verdict === "clean";
  if (isConfirmed !== (standing(workspace) === "confirmed"))
    await workspace.update(
      {},
      { event: isConfirmed ? "confirmed" : "unconfirmed", detail: `serial ${current.serial}` },
    );
  if (isConfirmed) await closeRecord(workspace);
  else await withdrawReceipt(workspace);
  const receipt = isConfirmed ? await issueReceipt(workspace, current.serial) : "";

  return { verification, plan, original, errors, notes: receipt ? [receipt] : [] };
}
