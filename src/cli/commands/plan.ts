import { join } from "node:path";
import { shellQuote } from "../../base/text/shell-quote.js";
import { isScript } from "../../repair/procedure.js";
import { type RepairFiles, writeRepair } from "../../repair/repair-files.js";
import { readState } from "../../state/parse-state.js";
import { readGivenPlan, withPlanner } from "../../steps/planner.js";
import { Exit, type ExitCode } from "../exit-code.js";
import { loadPlace, openSession } from "../open-place.js";
import type { PlanOptions } from "../options.js";
import { refuseStdinTwice } from "../refuse-stdin-twice.js";
import { nextStepText } from "../report/next-step-text.js";
import { repairText } from "../report/repair-text.js";
import { terminalListener } from "../terminal/listener.js";
import { print } from "../terminal/output.js";

export async function plan(path: string | undefined, options: PlanOptions): Promise<ExitCode> {
  refuseStdinTwice(path, options.fromPlan);
  if (path === undefined && options.fromPlan === undefined) return planHere(options);

  const state = path === undefined ? undefined : await readState(path);
  const place = await loadPlace(options);
  const listener = terminalListener();
  const given = await readGivenPlan(options.fromPlan, place, listener);
  const result = await withPlanner(
    {
      state,
      place,
      runner: place.environment.runner,
      options,
      listener,
      readsConfiguration: options.config !== undefined,
    },
    ({ build }) => build(given),
  );
  const folder = options.out ?? "tfmend-repair";
  await writeRepair(folder, result);
  print(repairText(result, { folder, next: afterFiles(result, folder), verbose: options.verbose }));
  return result.repair.unresolved.length || given?.errored ? Exit.needsUser : Exit.fine;
}

async function planHere(options: PlanOptions): Promise<ExitCode> {
  const [{ planWorkspace }, { nextStep }] = [
    await import("../../steps/plan.js"),
    await import("../../flow/next-step.js"),
  ];
  return (await openSession(options)).locked("plan", async (workspace) => {
    const { result, obstacle } = await planWorkspace(workspace, options, terminalListener());
    const isComplete = obstacle === undefined && result.repair.unresolved.length === 0;
    // Blocks go through the user's pull requests, and so leave the flow.
    const leavesFlow = options.emit === "blocks" && isComplete;
    const folder = workspace.repairFolder;
    const next = leavesFlow ? `read ${join(folder, "REVIEW.md")}.` : nextStepText(await nextStep(workspace));
    print(repairText(result, { folder, obstacle, next, verbose: options.verbose }));
    return isComplete ? Exit.fine : Exit.needsUser;
  });
}

function afterFiles({ repair, files }: RepairFiles, folder: string): string {
  const review = `read ${join(folder, "REVIEW.md")}`;
  if (repair.unresolved.length) return "settle the unresolved entries, then plan again. Until then, nothing runs.";
  const scripts = [...files.keys()]
    .filter(isScript)
    .map((name) => `\n  bash ${shellQuote(join(folder, name))} STATE_COPY`);
  return scripts.length
    ? `${review}. Then, from the root module, on a copy of the state:${scripts.join("")}`
    : `${review}.`;
}
