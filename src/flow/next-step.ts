import { join } from "node:path";
import { applyCommands } from "../workspace/apply-commands.js";
import { waitingFor } from "../workspace/order.js";
import type { Workspace } from "../workspace/workspace.js";
import { type Stage, stageOf } from "./stage.js";

export type StepName = "pull" | "fix" | "plan" | "approve" | "run" | "verify" | "push" | "reset";

/** The one answer to "what now?". `status`, `upgrade`, every `Next:` line and every refusal give it. */
export interface NextStep {
  readonly stage: Stage;
  /** Undefined where nothing is left to do. */
  readonly step: StepName | undefined;
  /** The step as a command line. */
  readonly command: string | undefined;
  /** Why, as a sentence. */
  readonly reason: string;
  /** What the user does first, as the start of a sentence, and the commands that go with that. */
  readonly first?: { readonly task: string; readonly commands?: readonly string[] };
  /** The step must wait for another environment, and this says what to do there. */
  readonly waitsFor?: string;
}

interface Way extends Pick<NextStep, "step" | "reason" | "first"> {
  readonly flag?: string;
}

export async function nextStep(workspace: Workspace): Promise<NextStep> {
  const stage = await stageOf(workspace);
  const { flag, ...way } = wayFrom(stage, workspace);
  const command = way.step && workspace.command(flag ? `${way.step} ${flag}` : way.step);
  const waiting = way.step === "run" || way.step === "push" ? await waitingFor(workspace) : undefined;
  if (!waiting || stage.name === "push interrupted") return { stage, command, ...way };
  return { stage, command, step: way.step, reason: `${waiting.reason}.`, waitsFor: waiting.help };
}

function wayFrom(stage: Stage, workspace: Workspace): Way {
  switch (stage.name) {
    case "not pulled":
      return { step: "pull", reason: "No state has been pulled." };
    case "rolled back":
      return { step: "pull", reason: "The push has been undone. Another try starts with a new pull." };
    case "outdated": {
      const what = stage.cause === "backend" ? "The backend has been written" : "The pulled state has been edited";
      return { step: "pull", flag: "--discard", reason: `${what} since the pull, so the work on that pull is void.` };
    }
    case "pulled":
      if (stage.isDecidedAnew)
        return { step: "plan", reason: "The decisions have changed since the repair was planned." };
      return stage.staleRelease === undefined
        ? { step: "plan", reason: "No repair has been planned." }
        : { step: "fix", flag: "--install", reason: `This folder is still on provider ${stage.staleRelease}.` };
    case "planned, cannot run": {
      const { code, message } = stage.refusal;
      const reason = message.split("\n")[0]?.replace(/:$/, ".") ?? "";
      const task = "settle each unresolved entry under `decisions` in tfmend.yaml; REVIEW.md has the choices";
      return { step: "plan", reason, ...(code === "repair-incomplete" && { first: { task } }) };
    }
    case "planned":
      return stage.obstacle !== undefined
        ? { step: "plan", reason: "The repair could not be rehearsed.", first: { task: stage.obstacle } }
        : {
            step: "approve",
            reason: "The repair has not been approved.",
            first: { task: `read ${join(workspace.repairFolder, "REVIEW.md")}` },
          };
    case "approved":
      return { step: "run", reason: "The approved repair has not been run." };
    case "run interrupted":
      return { step: "run", reason: "The repair stopped midway. It goes on from there." };
    case "repaired":
      return { step: "verify", reason: "The repaired copy has not been verified." };
    case "blocked": {
      const task = `mend the configuration with \`${workspace.command("fix")}\` or by hand, or choose a way on with \`${workspace.command("upgrade")}\``;
      return { step: "verify", reason: "The verification is blocked.", first: { task } };
    }
    case "verified":
      return stage.isEditedSince
        ? { step: "verify", reason: "The configuration has been edited since the verification." }
        : { step: "push", reason: "The copy is verified." };
    case "push interrupted": {
      const step = stage.hasCopy ? "push" : "pull";
      return { step, reason: `A push was interrupted, and may have got through. \`tfmend ${step}\` finds out.` };
    }
    case "pushed": {
      const apply = { task: "apply the whole plan with your own credentials", commands: applyCommands(workspace) };
      const first = stage.awaitsMending
        ? { task: "mend what `verify` found, or choose a way on with `tfmend upgrade`" }
        : apply;
      return { step: "verify", reason: "The state is pushed, and no clean apply has been verified.", first };
    }
    case "done":
      return {
        step: stage.hasCopy ? "reset" : undefined,
        reason: `${workspace.environment.name} is applied and clean.`,
      };
  }
}

/** For a refusal's help, and for a line of `status`. */
export function asSentence({ command, first, waitsFor }: NextStep): string {
  if (waitsFor !== undefined) return waitsFor;
  if (command === undefined) return "Nothing is left to do.";
  if (!first) return `Run \`${command}\`.`;
  return `${first.task.charAt(0).toUpperCase()}${first.task.slice(1)}, then run \`${command}\`.`;
}
