// From the plan to the push. Every gate of the single commands stays.
import { join } from "node:path";
import { nextStep } from "../../flow/next-step.js";
import { recordAcceptances } from "../../flow/steps/judge-plan.js";
import { planWorkspace } from "../../flow/steps/plan.js";
import { push } from "../../flow/steps/push.js";
import { runRepair } from "../../flow/steps/run.js";
import { verifyWorkspace } from "../../flow/steps/verify.js";
import type { Verification } from "../../verify/verification.js";
import { runnableRepair } from "../../workspace/approval.js";
import { askAcceptances } from "../accept-prompt.js";
import { confirmedWriting, confirmRepair } from "../confirm.js";
import { wrap } from "../layout.js";
import { onTerminal } from "../listener.js";
import { reportPlanned, reportPlanning, reportPushed, reportRepaired } from "../report/step-reports.js";
import { verificationText } from "../report/verification-text.js";
import { isInteractive, print } from "../terminal.js";
import { fixByHand, offerFix } from "./prepare.js";
import { type Stop, thenResume, type Walk } from "./walk.js";

export function takePlan({ session, options }: Walk): Promise<Stop> {
  return session.locked("plan", async (workspace) => {
    const choices = { ...options, probe: true, emit: "scripts", rehearse: true } as const;
    const planned = await planWorkspace(workspace, choices, onTerminal());
    const { step, first } = await nextStep(workspace);
    // Otherwise the approval shows the same report.
    if (step !== "plan") return undefined;
    reportPlanned(workspace, planned);
    return thenResume(options, first ? `${first.task}, and run` : "run");
  });
}

export function takeApprove({ session, options }: Walk): Promise<Stop> {
  return session.locked("approve", async (workspace) => {
    const review = join(workspace.repairFolder, "REVIEW.md");
    if (isInteractive()) {
      print(wrap(`Every step and its reason are in ${review}.`), "");
      await confirmRepair(workspace, undefined);
      return undefined;
    }
    const result = await runnableRepair(workspace);
    reportPlanned(workspace, { result }, { everyDanger: true });
    return thenResume(
      options,
      `a person reads ${review}, and runs`,
      `${workspace.command("approve")} --digest ${result.digest}`,
    );
  });
}

export function takeRun({ session }: Walk): Promise<Stop> {
  return session.locked("run", async (workspace) => {
    await runRepair(workspace, { override: undefined, checksCredentials: true }, onTerminal());
    reportRepaired(workspace);
    return undefined;
  });
}

/** It offers `fix` before it offers to accept a change. */
export async function takeVerify(walk: Walk): Promise<Stop> {
  for (;;) {
    const verification = await verifyAndReport(walk);
    const isBlocked = verification.verdict === "blocked";
    if (!isBlocked && verification.writes.length === 0) return undefined;
    print("");
    const outcome = await offerFix(walk);
    if (outcome === "declined" && isBlocked && !isInteractive()) return fixByHand(walk, "--write");
    if (!isBlocked && outcome !== "written") return undefined;
    const hasChanged = outcome === "written" || (await offerAcceptances(verification, walk));
    if (!hasChanged) return thenResume(walk.options, "mend the blocked changes in the configuration, and run");
  }
}

export function verifyAndReport({ session, options }: Walk): Promise<Verification> {
  return session.locked("verify", async (workspace) => {
    const verified = await verifyWorkspace(workspace, { ...options, probe: true }, onTerminal());
    reportPlanning(verified);
    print(verificationText(verified.verification, false));
    return verified.verification;
  });
}

async function offerAcceptances(verification: Verification, { session }: Walk): Promise<boolean> {
  const entries = isInteractive() ? await askAcceptances(verification) : [];
  if (entries.length > 0) await recordAcceptances(await session.look(), entries, onTerminal());
  return entries.length > 0;
}

export function takePush({ session, options }: Walk): Promise<Stop> {
  return session.locked("push", async (workspace) => {
    const { reason } = await nextStep(workspace);
    print(wrap(`${reason} Before the push, freeze every other Terraform run on this state.`));
    if (!isInteractive())
      return thenResume(
        options,
        "a person runs",
        `${workspace.command("push")} --confirm ${workspace.environment.name}`,
      );
    reportPushed(workspace, await push(workspace, undefined, await confirmedWriting(workspace, "push", undefined)));
    return undefined;
  });
}
