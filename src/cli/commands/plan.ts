import { join } from "node:path";
import { shellQuote } from "../../base/shell-quote.js";
import { isScript } from "../../repair/render/procedure.js";
import { type RepairFiles, writeRepair } from "../../repair/repair-files.js";
import { readState } from "../../state/parse-state.js";
import { Exit, type ExitCode } from "../exit-code.js";
import type { PlanOptions } from "../options.js";
import { refuseStdinTwice } from "../refuse-stdin-twice.js";
import { repairText } from "../report/repair-text.js";
import { print } from "../terminal.js";
import { placeFor } from "../with-analysis.js";
import { readGivenPlan, SETTLE, withPlanner } from "../with-planner.js";

export async function plan(path: string | undefined, options: PlanOptions): Promise<ExitCode> {
  refuseStdinTwice(path, options.fromPlan);
  if (path === undefined && options.fromPlan === undefined)
    return (await import("./plan-workspace.js")).planWorkspace(options);

  const state = path === undefined ? undefined : await readState(path);
  const place = await placeFor(options);
  const given = await readGivenPlan(options.fromPlan, place);
  const result = await withPlanner(
    { state, place, runner: place.environment.runner, options, readsConfiguration: options.config !== undefined },
    ({ build }) => build(given),
  );
  const folder = options.out ?? "tfmend-repair";
  await writeRepair(folder, result);
  print(repairText(result, { folder, next: nextStep(result, folder), verbose: options.verbose }));
  return result.repair.unresolved.length || given?.errored ? Exit.needsUser : Exit.fine;
}

function nextStep({ repair, files }: RepairFiles, folder: string): string {
  const review = `read ${join(folder, "REVIEW.md")}`;
  if (repair.unresolved.length) return SETTLE;
  const scripts = [...files.keys()]
    .filter(isScript)
    .map((name) => `\n  bash ${shellQuote(join(folder, name))} STATE_COPY`);
  return scripts.length
    ? `${review}. Then, from the root module, on a copy of the state:${scripts.join("")}`
    : `${review}.`;
}
