// Step 3 of `tfmend upgrade`: shows the analysis of the pulled state, and asks for a decision on each manual entry.
import { join } from "node:path";
import type { InstanceResult } from "../../../analysis/analysis.js";
import { openPlaybook } from "../../../analysis/open-inputs.js";
import { formatCount } from "../../../base/text/words.js";
import { findSecretsMovingToParent } from "../../../questions/forget-moved-secrets.js";
import { addDecisions } from "../../../settings/edit-settings.js";
import { SETTINGS_FILE } from "../../../settings/load-settings.js";
import { analyse } from "../../../steps/analyse.js";
import { analysisText } from "../../report/analysis-text.js";
import { terminalListener } from "../../terminal/listener.js";
import { isInteractive, print, warn } from "../../terminal/output.js";
import { askDecisions } from "../ask-decisions.js";
import { formatStopMessage, type StopMessage, type UpgradeContext } from "../upgrade-context.js";

/** The rules whose manual entries are left to `plan`, which can resolve one by a trial import, or to `fix`. */
const RULES_RESOLVED_LATER = ["unproven-import", "conflicting-move"];

export function analyseStep(context: UpgradeContext): Promise<StopMessage | undefined> {
  return decideManualEntries(context, { isBeforeFix: true });
}

/**
 * Asks about the manual entries, and stops the upgrade if any stays undecided. It runs before `fix` and again after
 * it, because an edit can resolve some of them. Only the first run prints the analysis.
 */
export async function decideManualEntries(
  context: UpgradeContext,
  { isBeforeFix }: { isBeforeFix: boolean },
): Promise<StopMessage | undefined> {
  const { workingDirectory, environment, pack } = await context.session.openReadOnly();
  let manualEntries = await findManualEntries(context, { printsReport: isBeforeFix, isBeforeFix });
  while (manualEntries.length > 0 && isInteractive()) {
    const decidedCount = await askDecisions(manualEntries, pack.service !== undefined, (decisions) =>
      addDecisions(join(workingDirectory, SETTINGS_FILE), environment.runner.environment, decisions),
    );
    if (decidedCount === 0) break;
    print("", `Recorded ${formatCount(decidedCount, "decision")} in ${SETTINGS_FILE}.`);
    const wereAllDecided = decidedCount === manualEntries.length;
    manualEntries = await findManualEntries(context, { printsReport: false, isBeforeFix });
    // The user has put some off, and is not asked about those again.
    if (!wereAllDecided) break;
  }
  if (manualEntries.length === 0) return undefined;
  const entries = formatCount(manualEntries.length, "manual entry", "manual entries");
  return formatStopMessage(
    context.options,
    `decide on the ${entries} under \`decisions\` in ${SETTINGS_FILE}, and run`,
  );
}

/** Analyses the pulled state, and returns the manual entries that no later step can resolve without the user. */
function findManualEntries(
  { session, options }: UpgradeContext,
  { printsReport, isBeforeFix }: { printsReport: boolean; isBeforeFix: boolean },
): Promise<InstanceResult[]> {
  return session.runStep("analyse", async (workspace) => {
    const state = await workspace.readPulled();
    const { analysis, report } = await analyse(state, workspace, { ...options, probe: true }, true, terminalListener());
    if (printsReport) {
      for (const warning of report.warnings) warn(warning);
      print(analysisText(report, { providerName: workspace.pack.name, verbose: false }));
    }
    const deferredRules = isBeforeFix ? [...RULES_RESOLVED_LATER, "destination-taken"] : RULES_RESOLVED_LATER;
    // `fix` moves these secrets into their parent's block, and the fix step then records their decisions.
    const joiningParent = isBeforeFix
      ? findSecretsMovingToParent(state, workspace, await openPlaybook(workspace, undefined))
      : [];
    return analysis.results
      .filter(({ findings }) => findings.some(({ blocks, rule }) => blocks && !deferredRules.includes(rule)))
      .filter((verdict) => !joiningParent.includes(verdict.case.instance));
  });
}
