import { UserError } from "../../base/user-error.js";
import { listed } from "../../base/words.js";
import { describeEnvironment, environmentNames } from "../../settings/environment.js";
import { applyCommands } from "../../workspace/apply-commands.js";
import { isEditedSince } from "../../workspace/edited-since.js";
import { staleRelease } from "../../workspace/install-target.js";
import { stageOf } from "../../workspace/stage.js";
import type { Workspace } from "../../workspace/workspace.js";
import { Exit, type ExitCode } from "../exit-code.js";
import { wrap } from "../layout.js";
import type { UpgradeOptions } from "../options.js";
import { heading } from "../report/lines.js";
import { type Held, nextLine, paint, print } from "../terminal.js";
import { analyseStep, doctorStep, hasBackendMoved, pullStep } from "../upgrade/prepare-steps.js";
import {
  approveStep,
  fixStep,
  planStep,
  pushStep,
  runStep,
  verifyStep,
  verifyWithoutAsking,
} from "../upgrade/repair-steps.js";
import { offerSettings, settleEnvironment } from "../upgrade/set-up.js";
import { resumeCommand, type Step, type Stop, thenResume } from "../upgrade/step.js";
import { lookAtWorkspace } from "../with-workspace.js";

const STEPS = [doctorStep, pullStep, analyseStep, fixStep, planStep, approveStep, runStep, verifyStep, pushStep];

/** Where the walk goes on from, by the first word of the stage. */
const RESUMES_AT: Readonly<Record<string, Step>> = {
  pulled: analyseStep,
  planned: approveStep,
  approved: runStep,
  run: runStep,
  repaired: verifyStep,
  blocked: verifyStep,
  verified: pushStep,
  push: pushStep,
};

/** Walks one environment from wherever it stands to the push. Every gate of the single commands stays. */
export async function upgrade(given: UpgradeOptions): Promise<ExitCode> {
  const unsettled = await offerSettings(given);
  if (unsettled !== undefined) return end(unsettled, Exit.needsUser);
  const options = { ...given, env: await settleEnvironment(given.env) };

  const workspace = await lookAtWorkspace(options);
  const { stage } = await stageOf(workspace);
  if (stage === "done") return finish(workspace);
  if (stage === "pushed") return confirmApply(options);

  const first = await firstStep(workspace, stage);
  const from = first === doctorStep ? "" : `, going on from ${first.name}`;
  print(
    paint.bold(wrap(`Upgrading ${workspace.environment.name}${from}. Nothing is applied, and Ctrl-C loses nothing.`)),
  );
  for (const step of STEPS.slice(STEPS.indexOf(first))) {
    const stop = await take(step, options);
    if (stop !== undefined) return end(stop, Exit.needsUser);
  }
  return end(whatToApply(await lookAtWorkspace(options), options), Exit.fine);
}

async function firstStep(workspace: Workspace, stage: string): Promise<Step> {
  const { round } = workspace.record;
  if (!round) return doctorStep;
  // Terraform reads no state while the lock file is behind the configuration.
  if (await staleRelease(workspace)) return analyseStep;
  if (!round.push && (await hasBackendMoved(workspace))) return pullStep;
  const verifiedAt = stage.startsWith("verified") ? round.verification?.at : undefined;
  if (verifiedAt !== undefined && (await isEditedSince(workspace, verifiedAt))) return verifyStep;
  const mustPlanAgain = stage === "planned, cannot run" || (stage === "planned" && round.isPlanUnfinished === true);
  return mustPlanAgain ? analyseStep : (RESUMES_AT[stage.replace(/\W.*/, "")] ?? doctorStep);
}

async function take(step: Step, options: UpgradeOptions): Promise<Stop> {
  const position = `[${STEPS.indexOf(step) + 1}/${STEPS.length}]`;
  print("", heading(position, paint.cyan, `${step.name}: ${step.purpose}`));
  try {
    return await step.take(options);
  } catch (error) {
    if (!(error instanceof UserError) || error.code !== "cancelled") throw error;
    throw new UserError(
      "cancelled",
      `Stopped at ${step.name}. ${error.message.replace(/ Nothing was changed\.$/, "")}`,
      {
        help: `\`${resumeCommand(options)}\` goes on from here.`,
      },
    );
  }
}

function end(next: string, exitCode: ExitCode): ExitCode {
  print("", nextLine(next));
  return exitCode;
}

function whatToApply(workspace: Workspace, options: UpgradeOptions): string {
  const sentence = "apply the whole plan with your own credentials, and have tfmend check the result:";
  return thenResume(options, sentence, ...applyCommands(workspace));
}

/** After the push, the real backend is planned, which shows whether the apply has been made. */
async function confirmApply(options: UpgradeOptions): Promise<ExitCode> {
  const held: Held = {};
  const { verdict, pending } = await verifyWithoutAsking(options, held);
  const workspace = await lookAtWorkspace(options);
  if ((await stageOf(workspace)).stage === "done") return finish(workspace);
  const awaitsApply = verdict !== "blocked" && pending !== "nothing";
  return end(awaitsApply ? whatToApply(workspace, options) : (held.next ?? ""), Exit.needsUser);
}

function finish(workspace: Workspace): ExitCode {
  const { settings, environment } = workspace;
  const following = environmentNames(settings).filter(
    (name) => describeEnvironment(settings, name).after === environment.name,
  );
  const tidy = `\`${workspace.command("reset")}\` deletes the local copies.`;
  print("", paint.green(wrap(`${environment.name} is upgraded, applied and clean.`)));
  if (following.length === 0) return end(tidy, Exit.fine);
  return end(`${tidy} Then switch to ${listed(following, "or")}, and run \`tfmend upgrade\` there.`, Exit.fine);
}
