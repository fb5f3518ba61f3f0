// Works out what the user should do next in an environment, from its stage, which is how far its upgrade has come. At
// the stage "approved", for example, the command is `tfmend run --env prod`, and the reason is "The approved repair has
// not been run." `status`, `upgrade`, every `Next:` line and every error about a step that was run too early show this
// same answer.
import { join } from "node:path";
import { applyCommands } from "../workspace/apply-commands.js";
import { findReasonToWait } from "../workspace/environment-order.js";
import type { Workspace } from "../workspace/workspace.js";
import { findStage, type Stage } from "./stage.js";

export type StepName = "pull" | "fix" | "plan" | "approve" | "run" | "verify" | "push" | "reset";

export interface NextStep {
  readonly stage: Stage;
  /** The step to run, or undefined if nothing is left to do. */
  readonly step: StepName | undefined;
  /** The step as a command line, such as "tfmend pull --discard --env prod". */
  readonly command: string | undefined;
  /** A sentence that says why this step is next. */
  readonly reason: string;
  /** What the user must do before they run the command. */
  readonly userTask?: UserTask;
  /** If the step must wait for the environment that `after` names in tfmend.yaml, this says what to do there. */
  readonly waitsFor?: string;
}

interface UserTask {
  /** The start of a sentence, in lower case, such as "apply the whole plan with your own credentials". */
  readonly task: string;
  /** The command lines that do the task, if there are any. */
  readonly commands?: readonly string[];
}

/** The step that follows from a stage, whatever the other environments have done. */
interface StepForStage {
  readonly step: StepName | undefined;
  /** A flag that the step needs, such as "--discard". */
  readonly flag?: string;
  readonly reason: string;
  readonly userTask?: UserTask;
}

export async function nextStep(workspace: Workspace): Promise<NextStep> {
  const stage = await findStage(workspace);
  const { step, flag, reason, userTask } = stepForStage(stage, workspace);
  const command = step && workspace.commandLine(flag ? `${step} ${flag}` : step);
  // `after` in tfmend.yaml holds back only these two steps.
  const wait = step === "run" || step === "push" ? await findReasonToWait(workspace) : undefined;
  // An interrupted push may have written the backend already, so it is finished without waiting.
  if (wait && stage.name !== "push interrupted")
    return { stage, command, step, reason: `${wait.reason}.`, waitsFor: wait.help };
  return userTask ? { stage, command, step, reason, userTask } : { stage, command, step, reason };
}

function stepForStage(stage: Stage, workspace: Workspace): StepForStage {
  switch (stage.name) {
    case "not pulled":
      return { step: "pull", reason: "No state has been pulled." };
    case "rolled back":
      return { step: "pull", reason: "The push has been undone. Another try starts with a new pull." };
    case "outdated": {
      const cause = stage.cause === "backend" ? "The backend has been written" : "The pulled state has been edited";
      return { step: "pull", flag: "--discard", reason: `${cause} since the pull, so the work on that pull is void.` };
    }
    case "pulled":
      if (stage.haveDecisionsChanged)
        return { step: "plan", reason: "The decisions have changed since the repair was planned." };
      if (stage.oldRelease !== undefined)
        return { step: "fix", flag: "--install", reason: `This folder is still on provider ${stage.oldRelease}.` };
      return { step: "plan", reason: "No repair has been planned." };
    case "planned, cannot run": {
      const { code, message } = stage.error;
      // The message's first line may end in a colon, with a list of addresses under it.
      const reason = message.split("\n")[0]?.replace(/:$/, ".") ?? "";
      // An incomplete repair needs decisions from the user. Any other error, such as an edited script, only needs a new
      // repair.
      if (code !== "repair-incomplete") return { step: "plan", reason };
      const task = "decide each unresolved entry under `decisions` in tfmend.yaml; REVIEW.md has the choices";
      return { step: "plan", reason, userTask: { task } };
    }
    case "planned": {
      if (stage.obstacle !== undefined)
        return { step: "plan", reason: "The repair could not be rehearsed.", userTask: { task: stage.obstacle } };
      const task = `read ${join(workspace.repairFolder, "REVIEW.md")}`;
      return { step: "approve", reason: "The repair has not been approved.", userTask: { task } };
    }
    case "approved":
      return { step: "run", reason: "The approved repair has not been run." };
    case "run interrupted":
      return { step: "run", reason: "The repair stopped midway. It goes on from there." };
    case "repaired":
      return { step: "verify", reason: "The repaired copy has not been verified." };
    case "blocked": {
      const task = `correct the configuration with \`${workspace.commandLine("fix")}\` or by hand, or see your choices with \`${workspace.commandLine("upgrade")}\``;
      return { step: "verify", reason: "The verification is blocked.", userTask: { task } };
    }
    case "verified":
      if (stage.hasConfigurationChanged)
        return { step: "verify", reason: "The configuration has been edited since the verification." };
      return { step: "push", reason: "The copy is verified." };
    case "push interrupted": {
      // After `reset` there is no copy left to push. `pull` also finds out whether the push arrived.
      const step = stage.hasWorkingCopy ? "push" : "pull";
      return { step, reason: `A push was interrupted, and may have got through. \`tfmend ${step}\` finds out.` };
    }
    case "pushed": {
      const applyTask = { task: "apply the whole plan with your own credentials", commands: applyCommands(workspace) };
      const fixTask = { task: "fix what `verify` found, or see your choices with `tfmend upgrade`" };
      const reason = "The state is pushed, and no clean apply has been verified.";
      return { step: "verify", reason, userTask: stage.needsFix ? fixTask : applyTask };
    }
    case "done":
      return {
        // `reset` deletes the working copy of the state, which holds secrets.
        step: stage.hasWorkingCopy ? "reset" : undefined,
        reason: `${workspace.environment.name} is applied and clean.`,
      };
  }
}

/** Returns the next step as an instruction, such as "Run `tfmend pull`.", for the help of an error or for a report. */
export function nextStepAsSentence({ command, userTask, waitsFor }: NextStep): string {
  if (waitsFor !== undefined) return waitsFor;
  if (command === undefined) return "Nothing is left to do.";
  if (!userTask) return `Run \`${command}\`.`;
  const { task } = userTask;
  return `${task.charAt(0).toUpperCase()}${task.slice(1)}, then run \`${command}\`.`;
}
