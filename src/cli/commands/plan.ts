// `tfmend plan` writes the repair: the scripts and `moved` blocks that make the state fit the target provider, and a
// REVIEW.md that explains them. The repair is not a Terraform plan, and writing it changes no state.
//
//   tfmend plan                      from the pulled state, into the workspace: .tfmend/ENV/repair/
//   tfmend plan v4.tfstate           from a state file, into tfmend-repair/
//   tfmend plan --from-plan tfplan   imports the existing objects that a Terraform plan would create again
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

/** Runs `tfmend plan`. The exit code is 2 if the repair is not complete, as with an entry that has no step yet. */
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
    // An obstacle is something that the user must do before the repair can be tried on a copy of the state.
    const isComplete = obstacle === undefined && repairFiles.repair.unresolved.length === 0;
    // With `--emit blocks`, the repair is Terraform blocks for the user's own pull requests. No tfmend command follows.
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
