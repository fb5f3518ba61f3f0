// From the plan to the push. Every gate of the single commands stays.
import { join } from "node:path";
import { nextStep } from "../../flow/next-step.js";
import { openBlocks, questionsAboutChanges } from "../../questions/about-changes.js";
import { questionsAboutRefusals, refusalsIn } from "../../questions/about-refusals.js";
import { questionsAboutUnresolved } from "../../questions/about-unresolved.js";
import { planWorkspace } from "../../steps/plan.js";
import { push } from "../../steps/push.js";
import { runRepair } from "../../steps/run.js";
import { type Verified, verifyWorkspace } from "../../steps/verify.js";
import { runnableRepair } from "../../workspace/approval.js";
import { confirmedWriting, confirmRepair } from "../confirm.js";
import { wrap } from "../layout.js";
import { onTerminal } from "../listener.js";
import { reportPlanned, reportPlanning, reportPushed, reportRepaired } from "../report/step-reports.js";
import { verificationText } from "../report/verification-text.js";
import { isInteractive, print } from "../terminal.js";
import { takeFix } from "./convert.js";
import { decide, toDecide } from "./decide.js";
import { fixByHand, offerFix } from "./offer-fix.js";
import { type Stop, thenResume, type Walk } from "./walk.js";

export async function takePlan(walk: Walk): Promise<Stop> {
  const { session, options } = walk;
  const stopped = await session.locked("plan", async (workspace) => {
    const choices = { ...options, probe: true, emit: "scripts", rehearse: true } as const;
    const planned = await planWorkspace(workspace, choices, onTerminal());
    const { step, first } = await nextStep(workspace);
    // Otherwise the approval shows the same report.
    if (step !== "plan") return undefined;
    reportPlanned(workspace, planned);
    return { ...planned, stop: thenResume(options, first ? `${first.task}, and run` : "run") };
  });
  if (!stopped) return undefined;

  const { repair } = stopped.result;
  const refusals = refusalsIn(stopped.errors ?? "");
  if (refusals.length === 0 && repair.unresolved.length === 0) return stopped.stop;
  const isAnswered = await decide(walk, async (trying) =>
    refusals.length > 0
      ? questionsAboutRefusals(refusals, trying)
      : questionsAboutUnresolved(repair, await trying.workspace.readPulled()),
  );
  return isAnswered ? ((await takeFix(walk)) ?? takePlan(walk)) : toDecide(walk);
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

/** It offers `fix` first, and then asks about whatever that leaves open. After the push, it judges the real backend. */
export async function takeVerify(walk: Walk): Promise<Stop> {
  for (;;) {
    const verified = await verifyAndReport(walk);
    const { verification, plan, errors } = verified;
    const isBlocked = verification.verdict === "blocked";
    const isOpen = openBlocks(verification).length > 0;
    if (!isOpen && verification.writes.length === 0) return undefined;
    print("");
    const { outcome } = await offerFix(walk);
    if (outcome === "written") continue;
    if (!isOpen) return undefined;
    if (outcome === "declined" && !isInteractive()) return fixByHand(walk, "--write");

    const isAnswered = await decide(walk, (trying) =>
      plan.errored ? questionsAboutRefusals(refusalsIn(errors), trying) : questionsAboutChanges(verified, trying),
    );
    // An update that comes back in every plan has been named, and harms nothing.
    if (!isAnswered) return isBlocked ? toDecide(walk) : undefined;
    // A decision to stop managing something needs a new repair, whose step shows the edits too.
    if ((await nextStep(await walk.session.look())).step === "plan") return undefined;
    if ((await offerFix(walk)).outcome === "declined") return fixByHand(walk, "--write");
  }
}

function verifyAndReport({ session, options }: Walk): Promise<Verified> {
  return session.locked("verify", async (workspace) => {
    const verified = await verifyWorkspace(workspace, { ...options, probe: true }, onTerminal());
    reportPlanning(verified);
    print(verificationText(verified.verification, false));
    return verified;
  });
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
