// `tfmend upgrade` takes one environment through the nine steps below, from wherever it last stopped. For example, if
// the repair of the state is already approved, the command goes on with `run`, `verify` and `push`. The steps call the
// same code as the single commands, so no check or confirmation is skipped.
//
// A step that needs the user returns a stop message, which is printed after `Next:`.
import { formatList } from "../../base/text/words.js";
import { UserError } from "../../base/user-error.js";
import { type NextStep, nextStep, type StepName } from "../../flow/next-step.js";
import { environmentFromSettings, environmentNames } from "../../settings/environment.js";
import { checkBackendForWrites } from "../../steps/compare-backend.js";
import { Exit, type ExitCode } from "../exit-code.js";
import type { UpgradeOptions } from "../options.js";
import { heading } from "../report/text-parts.js";
import { wrap } from "../terminal/layout.js";
import { paint, print, printNext } from "../terminal/output.js";
import { CancelledError } from "../terminal/prompts.js";
import { reviewHolds } from "../upgrade/review-holds.js";
import { offerSettingsFile, openSessionOrAsk } from "../upgrade/set-up.js";
import { analyseStep } from "../upgrade/steps/analyse.js";
import { approveStep } from "../upgrade/steps/approve.js";
import { doctorStep } from "../upgrade/steps/doctor.js";
import { fixStep } from "../upgrade/steps/fix.js";
import { planStep } from "../upgrade/steps/plan.js";
import { pullStep } from "../upgrade/steps/pull.js";
import { pushStep } from "../upgrade/steps/push.js";
import { runRepairStep } from "../upgrade/steps/run.js";
import { verifyStep } from "../upgrade/steps/verify.js";
import {
  commandWithFlags,
  formatStopMessage,
  type StopMessage,
  type UpgradeContext,
} from "../upgrade/upgrade-context.js";

/** The steps in order. Each is announced by a heading such as `[2/9] pull: copy the state from the backend`. */
const UPGRADE_STEPS = {
  doctor: { run: doctorStep, title: "check Terraform, the provider, the repository and the token" },
  pull: { run: pullStep, title: "copy the state from the backend" },
  analyse: { run: analyseStep, title: "ask what the new provider does with every entry" },
  fix: { run: fixStep, title: "convert the configuration, or correct an earlier conversion" },
  plan: { run: planStep, title: "write the repair, and rehearse it on a scratch copy" },
  approve: { run: approveStep, title: "read the repair, and approve it" },
  run: { run: runRepairStep, title: "run the approved scripts on the local copy" },
  verify: { run: verifyStep, title: "check that the first apply changes nothing" },
  push: { run: pushStep, title: "write the repaired state to the backend" },
};

type UpgradeStepName = keyof typeof UPGRADE_STEPS;

/** Runs the step that is due, again and again, until the user must apply or a step returns a stop message. */
export async function upgrade(options: UpgradeOptions): Promise<ExitCode> {
  const settingsMessage = await offerSettingsFile(options);
  if (settingsMessage !== undefined) return exitWithNext(settingsMessage, Exit.needsUser);
  const session = await openSessionOrAsk(options);
  const context = { session, options: { ...options, env: session.env } };

  const { stage } = await nextStep(await session.openReadOnly());
  if (stage.name === "pushed") return checkAfterApply(context);
  // If someone has written the backend since the pull, that is recorded now, and a new pull becomes due.
  await session.runStep("upgrade", checkBackendForWrites);
  for (let isFirstRound = true; ; isFirstRound = false) {
    const next = await nextStep(await session.openReadOnly());
    // `reset` only deletes the local copies of a finished upgrade, and is left to the user.
    if (next.step === undefined || next.step === "reset") return finishUpgrade(context);
    if (next.stage.name === "pushed") return exitWithNext(applyMessage(next, context), Exit.fine);
    const stepNames = stepsToRun(next.step, next);
    if (isFirstRound) await announceStart(stepNames[0], next, context);
    // Another environment, such as test before prod, must be finished first.
    if (next.waitsFor !== undefined) {
      // In the first round, `announceStart` has already printed the reason.
      if (!isFirstRound) print("", wrap(next.reason));
      return exitWithNext(formatStopMessage(context.options, `${next.waitsFor} Then, back here, run`), Exit.needsUser);
    }
    for (const stepName of stepNames) {
      const stopMessage = await announceAndRunStep(stepName, context);
      if (stopMessage !== undefined) return exitWithNext(stopMessage, Exit.needsUser);
    }
  }
}

/**
 * Returns the step that is due, with the steps that show the user what they need in order to decide: `doctor` comes
 * before a first pull, and `analyse` and `fix` come before `plan`.
 */
function stepsToRun(dueStep: Exclude<StepName, "reset">, { stage }: NextStep): [UpgradeStepName, ...UpgradeStepName[]] {
  if (dueStep === "fix" || dueStep === "plan") return ["analyse", "fix", "plan"];
  if (stage.name === "not pulled" || stage.name === "rolled back") return ["doctor", "pull"];
  return [dueStep];
}

async function announceStart(
  firstStep: UpgradeStepName,
  { reason }: NextStep,
  { session }: UpgradeContext,
): Promise<void> {
  const { name } = (await session.openReadOnly()).environment;
  const isResuming = firstStep !== "doctor";
  const resumeNote = isResuming ? `, going on from ${firstStep}` : "";
  print(paint.bold(wrap(`Upgrading ${name}${resumeNote}. Nothing is applied, and Ctrl-C loses nothing.`)));
  if (isResuming) print(wrap(reason));
}

/** Runs one step under its heading. If the user cancels a prompt, the error says how to resume. */
async function announceAndRunStep(name: UpgradeStepName, context: UpgradeContext): Promise<StopMessage | undefined> {
  const step = UPGRADE_STEPS[name];
  const allNames = Object.keys(UPGRADE_STEPS);
  print("", heading(`[${allNames.indexOf(name) + 1}/${allNames.length}]`, paint.cyan, `${name}: ${step.title}`));
  try {
    return await step.run(context);
  } catch (error) {
    if (!(error instanceof CancelledError)) throw error;
    const help = `\`${commandWithFlags(["upgrade"], context.options)}\` goes on from here.`;
    throw new UserError(error.code, `Stopped at ${name}. ${error.reason}`, { help });
  }
}

/** Prints the `Next:` line, and returns the exit code. */
function exitWithNext(next: string, exitCode: ExitCode): ExitCode {
  printNext(next);
  return exitCode;
}

/** Returns the message that tells the user to apply, now that the state is pushed. */
function applyMessage({ userTask }: NextStep, { options }: UpgradeContext): string {
  const task = userTask?.task ?? "apply";
  const commands = userTask?.commands ?? [];
  return formatStopMessage(options, `${task}, and have tfmend check the result:`, ...commands);
}

/**
 * After the push, runs the verify step again. Its Terraform plan, now against the real backend, shows whether the user
 * has applied.
 */
async function checkAfterApply(context: UpgradeContext): Promise<ExitCode> {
  const stopMessage = await verifyStep(context);
  if (stopMessage !== undefined) return exitWithNext(stopMessage, Exit.needsUser);
  const next = await nextStep(await context.session.openReadOnly());
  if (next.stage.name === "done") return finishUpgrade(context);
  return exitWithNext(applyMessage(next, context), Exit.needsUser);
}

/** Says that this environment is done, and names the environments that tfmend.yaml puts after it. */
async function finishUpgrade(context: UpgradeContext): Promise<ExitCode> {
  // A hold is an `ignore_changes` that the user chose. A newer provider release may no longer need it.
  await reviewHolds(context);
  const workspace = await context.session.openReadOnly();
  const { settings, environment } = workspace;
  const nextEnvironments = environmentNames(settings).filter(
    (name) => environmentFromSettings(settings, name).after === environment.name,
  );
  const resetHint = `\`${workspace.commandLine("reset")}\` deletes the local copies.`;
  print("", paint.green(wrap(`${environment.name} is upgraded, applied and clean.`)));
  if (nextEnvironments.length === 0) return exitWithNext(resetHint, Exit.fine);
  const switchHint = `Then switch to ${formatList(nextEnvironments, "or")}, and run \`tfmend upgrade\` there.`;
  return exitWithNext(`${resetHint} ${switchHint}`, Exit.fine);
}
