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
import { confirmRepair, createBackendWriteContext } from "../confirm.js";
import {
  reportPlannedRepair,
  reportPush,
  reportRepairedCopy,
  reportVerifyDiagnostics,
} from "../report/step-reports.js";
import { verificationText } from "../report/verification-text.js";
import { wrap } from "../terminal/layout.js";
import { terminalListener } from "../terminal/listener.js";
import { isInteractive, print } from "../terminal/output.js";
import { takeFix } from "./convert.js";
import { declinedFixMessage, offerFix } from "./offer-fix.js";
import { openQuestionMessage, prepareAndAskQuestions } from "./open-questions.js";
import { formatStopMessage, type StopMessage, type UpgradeContext } from "./upgrade-context.js";

export async function takePlan(context: UpgradeContext): Promise<StopMessage> {
  const { session, options } = context;
  const stopped = await session.locked("plan", async (workspace) => {
    const choices = { ...options, probe: true, emit: "scripts", rehearse: true } as const;
    const planned = await planWorkspace(workspace, choices, terminalListener());
    const { step, first } = await nextStep(workspace);
    // Otherwise the approval shows the same report.
    if (step !== "plan") return undefined;
    reportPlannedRepair(workspace, planned);
    return { ...planned, stop: formatStopMessage(options, first ? `${first.task}, and run` : "run") };
  });
  if (!stopped) return undefined;

  const { repair } = stopped.result;
  const refusals = refusalsIn(stopped.errors ?? "");
  if (refusals.length === 0 && repair.unresolved.length === 0) return stopped.stop;
  const isAnswered = await prepareAndAskQuestions(context, async (trying) =>
    refusals.length > 0
      ? questionsAboutRefusals(refusals, trying)
      : questionsAboutUnresolved(repair, await trying.workspace.readPulled()),
  );
  return isAnswered ? ((await takeFix(context)) ?? takePlan(context)) : openQuestionMessage(context);
}

export function takeApprove({ session, options }: UpgradeContext): Promise<StopMessage> {
  return session.locked("approve", async (workspace) => {
    const review = join(workspace.repairFolder, "REVIEW.md");
    if (isInteractive()) {
      print(wrap(`Every step and its reason are in ${review}.`), "");
      await confirmRepair(workspace, undefined);
      return undefined;
    }
    const result = await runnableRepair(workspace);
    reportPlannedRepair(workspace, { result }, { listsEveryDanger: true });
    return formatStopMessage(
      options,
      `a person reads ${review}, and runs`,
      `${workspace.command("approve")} --digest ${result.digest}`,
    );
  });
}

export function takeRun({ session }: UpgradeContext): Promise<StopMessage> {
  return session.locked("run", async (workspace) => {
    await runRepair(workspace, { override: undefined, checksCredentials: true }, terminalListener());
    reportRepairedCopy(workspace);
    return undefined;
  });
}

/** It offers `fix` first, and then asks about whatever that leaves open. After the push, it judges the real backend. */
export async function takeVerify(context: UpgradeContext): Promise<StopMessage> {
  for (;;) {
    const verified = await verifyAndReport(context);
    const { verification, plan, errors } = verified;
    const isBlocked = verification.verdict === "blocked";
    const isOpen = openBlocks(verification).length > 0;
    if (!isOpen && verification.writes.length === 0) return undefined;
    print("");
    const { outcome } = await offerFix(context);
    if (outcome === "written") continue;
    if (!isOpen) return undefined;
    if (outcome === "declined" && !isInteractive()) return declinedFixMessage(context, "--write");

    const isAnswered = await prepareAndAskQuestions(context, (trying) =>
      plan.errored ? questionsAboutRefusals(refusalsIn(errors), trying) : questionsAboutChanges(verified, trying),
    );
    // An update that comes back in every plan has been named, and harms nothing.
    if (!isAnswered) return isBlocked ? openQuestionMessage(context) : undefined;
    // A decision to stop managing something needs a new repair, whose step shows the edits too.
    if ((await nextStep(await context.session.look())).step === "plan") return undefined;
    if ((await offerFix(context)).outcome === "declined") return declinedFixMessage(context, "--write");
  }
}

function verifyAndReport({ session, options }: UpgradeContext): Promise<Verified> {
  return session.locked("verify", async (workspace) => {
    const verified = await verifyWorkspace(workspace, { ...options, probe: true }, terminalListener());
    reportVerifyDiagnostics(verified);
    print(verificationText(verified.verification, false));
    return verified;
  });
}

export function takePush({ session, options }: UpgradeContext): Promise<StopMessage> {
  return session.locked("push", async (workspace) => {
    const { reason } = await nextStep(workspace);
    print(wrap(`${reason} Before the push, freeze every other Terraform run on this state.`));
    if (!isInteractive())
      return formatStopMessage(
        options,
        "a person runs",
        `${workspace.command("push")} --confirm ${workspace.environment.name}`,
      );
    reportPush(
      workspace,
      await push(workspace, undefined, await createBackendWriteContext(workspace, "push", undefined)),
    );
    return undefined;
  });
}
