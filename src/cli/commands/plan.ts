import { join } from "node:path";
import { shellQuote } from "../../base/text/shell-quote.js";
import { isScript } from "../../repair/procedure.js";
import { type RepairFiles, writeRepair } from "../../repair/repair-files.js";
import { readState } from "../../state/parse-state.js";
import { readGivenPlan, withRepairPlanner } from "../../steps/repair-planner.js";
import { Exit, type ExitCode } from "../exit-code.js";
import { loadProject, openSession } from "../open-project.js";
import type { PlanOptions } from "../options.js";
import { refuseStdinTwice } from "../refuse-stdin-twice.js";
import { nextStepText } from "../report/next-step-text.js";
import { repairText } from "../report/repair-text.js";
import { terminalListener } from "../terminal/listener.js";
import { print } from "../terminal/output.js";

/** Runs `tfmend plan`, which writes the repair. It uses the workspace unless it is given a state or --from-plan. */
export async function plan(statePath: string | undefined, options: PlanOptions): Promise<ExitCode> {
  refuseStdinTwice(statePath, options.fromPlan);
  if (statePath === undefined && options.fromPlan === undefined) return planInWorkspace(options);
  return planFromFiles(statePath, options);
}

async function planFromFiles(statePath: string | undefined, flags: PlanOptions): Promise<ExitCode> {
  const state = statePath === undefined ? undefined : await readState(statePath);
  const project = await loadProject(flags);
  const listener = terminalListener();
  const terraformPlan = await readGivenPlan(flags.fromPlan, project, listener);
  const repairFiles = await withRepairPlanner(
    {
      state,
      project,
      runner: project.environment.runner,
      flags,
      listener,
      readsConfiguration: flags.config !== undefined,
    },
    ({ build }) => build(terraformPlan),
  );
  const folder = flags.out ?? "tfmend-repair";
  await writeRepair(folder, repairFiles);
  print(repairText(repairFiles, { folder, next: howToRunByHand(repairFiles, folder), verbose: flags.verbose }));
  return repairFiles.repair.unresolved.length > 0 || terraformPlan?.errored ? Exit.needsUser : Exit.fine;
}

async function planInWorkspace(options: PlanOptions): Promise<ExitCode> {
  const { planWorkspace } = await import("../../steps/plan.js");
  const { nextStep } = await import("../../flow/next-step.js");
  const session = await openSession(options);
  return session.runStep("plan", async (workspace) => {
    const { repairFiles, obstacle } = await planWorkspace(workspace, options, terminalListener());
    const isComplete = obstacle === undefined && repairFiles.repair.unresolved.length === 0;
    // The user takes a repair in blocks through their own pull requests, so no tfmend command follows.
    const isLastStep = options.emit === "blocks" && isComplete;
    const folder = workspace.repairFolder;
    const next = isLastStep ? `read ${join(folder, "REVIEW.md")}.` : nextStepText(await nextStep(workspace));
    print(repairText(repairFiles, { folder, obstacle, next, verbose: options.verbose }));
    return isComplete ? Exit.fine : Exit.needsUser;
  });
}

/** Returns the text of the `Next:` line for a repair without a workspace, whose scripts the user runs themselves. */
function howToRunByHand({ repair, files }: RepairFiles, folder: string): string {
  if (repair.unresolved.length > 0)
    return "decide on the unresolved entries, then plan again. Until then, nothing runs.";
  const readReview = `read ${join(folder, "REVIEW.md")}.`;
  const scripts = [...files.keys()].filter(isScript);
  if (scripts.length === 0) return readReview;
  const commands = scripts.map((name) => `  bash ${shellQuote(join(folder, name))} STATE_COPY`);
  return [`${readReview} Then, from the root module, on a copy of the state:`, ...commands].join("\n");
}
