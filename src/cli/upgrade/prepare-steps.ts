import { join } from "node:path";
import type { Verdict } from "../../analysis/analysis.js";
import { toReport } from "../../analysis/report.js";
import { sha256 } from "../../base/sha256.js";
import { count } from "../../base/words.js";
import { examine } from "../../doctor/examine.js";
import { addDecisions } from "../../settings/edit-settings.js";
import { SETTINGS_FILE } from "../../settings/load-settings.js";
import { readBackend } from "../../workspace/backend.js";
import type { Workspace } from "../../workspace/workspace.js";
import { pull } from "../commands/pull.js";
import type { UpgradeOptions } from "../options.js";
import { askYes } from "../prompts.js";
import { analysisText } from "../report/analysis-text.js";
import { doctorText } from "../report/doctor-text.js";
import { holding, isInteractive, print, warn } from "../terminal.js";
import { analyseFor } from "../with-analysis.js";
import { lookAtWorkspace, withWorkspace } from "../with-workspace.js";
import { askDecisions } from "./ask-decisions.js";
import { type Step, thenResume } from "./step.js";

export const doctorStep: Step = {
  name: "doctor",
  purpose: "check Terraform, the provider, the repository and the token",
  async take(options) {
    const checks = await examine(await lookAtWorkspace(options), options.env);
    const notable = checks.filter(({ status }) => status === "problem" || status === "warning");
    if (notable.length) print(doctorText(notable));
    print(`${count(checks.filter(({ status }) => status === "ok").length, "check")} passed.`);

    // A converted configuration is seldom valid before `fix`, and `plan` fails if it is not valid after.
    const problems = notable.filter(({ status, name }) => status === "problem" && name !== "validate");
    if (problems.length === 0) return undefined;
    const amount = count(problems.length, "problem");
    if (isInteractive() && (await askYes(`Go on in spite of ${amount}?`))) return undefined;
    return thenResume(options, `mend the ${amount}, and run`);
  },
};

export const pullStep: Step = {
  name: "pull",
  purpose: "copy the state from the backend",
  async take(options) {
    await holding({}, () => pull(options));
    return undefined;
  },
};

/** Whether someone has written to the backend since the pull, which makes all that followed it stale. */
export async function hasBackendMoved(workspace: Workspace): Promise<boolean> {
  return sha256((await readBackend(workspace)).text) !== workspace.round.pulled.sha256;
}

export const analyseStep: Step = {
  name: "analyse",
  purpose: "ask what the new provider does with every entry",
  async take(options) {
    const workspace = await lookAtWorkspace(options);
    let manual = await findManual(options, { reports: true });

    const settings = join(workspace.home, SETTINGS_FILE);
    const { runner } = workspace.environment;
    while (manual.length > 0 && isInteractive()) {
      const decided = await askDecisions(manual, workspace.pack.service !== undefined, (decisions) =>
        addDecisions(settings, runner.environment, decisions),
      );
      if (decided === 0) break;
      print("", `Recorded ${count(decided, "decision")} in ${SETTINGS_FILE}.`);
      const wereAllDecided = decided === manual.length;
      manual = await findManual(options, { reports: false });
      if (!wereAllDecided) break;
    }
    if (manual.length === 0) return undefined;
    const entries = count(manual.length, "manual entry", "manual entries");
    return thenResume(options, `settle the ${entries} under \`decisions\` in ${SETTINGS_FILE}, and run`);
  },
};

/** Those that `plan` settles by a trial import, or `fix` by an edit, are left to them. */
function findManual(options: UpgradeOptions, { reports }: { reports: boolean }): Promise<Verdict[]> {
  return withWorkspace("analyse", options, async (workspace) => {
    const state = await workspace.readPulled();
    const { analysis, inputs, basisReason, warnings } = await analyseFor(
      state,
      workspace,
      { ...options, probe: true },
      true,
    );
    if (reports) {
      const report = toReport(analysis, inputs, basisReason, warnings);
      for (const warning of report.warnings) warn(warning);
      print(analysisText(report, { name: workspace.pack.name, verbose: false }));
    }
    const isForLater = (rule: string): boolean => rule === "unproven-import" || rule === "conflicting-move";
    return analysis.verdicts.filter(({ findings }) => findings.some(({ blocks, rule }) => blocks && !isForLater(rule)));
  });
}
