// Step 3 of `tfmend upgrade`: shows the analysis of the pulled state, and asks for a decision on each manual entry.
// That is a state entry with no safe repair, such as a `cloudflare_magic_firewall_ruleset`. The decisions go into
// tfmend.yaml. If an entry stays undecided, the step returns a message that stops the upgrade.
import { join } from "node:path";
import type { InstanceResult } from "../../../analysis/analysis.js";
import { openPlaybook } from "../../../analysis/open-inputs.js";
import { formatCount } from "../../../base/text/words.js";
import { findSecretsMovingToParent } from "../../../questions/forget-moved-secrets.js";
import { addDecisions } from "../../../settings/edit-settings.js";
import { SETTINGS_FILE } from "../../../settings/load-settings.js";
import { analyseAndReport } from "../../../steps/analyse.js";
import { analysisText } from "../../report/analysis-text.js";
import { terminalListener } from "../../terminal/listener.js";
import { isInteractive, print, warn } from "../../terminal/output.js";
import { askDecisions } from "../ask-decisions.js";
import { formatStopMessage, type StopMessage, type UpgradeContext } from "../upgrade-context.js";

/**
 * An entry that only these rules make manual is not asked about. `plan` can resolve `unproven-import` by a trial
 * import, and `conflicting-move` is a wrong `moved` block, which is left to `fix`.
 */
const RULES_RESOLVED_LATER = ["unproven-import", "conflicting-move"];

export function analyseStep(context: UpgradeContext): Promise<StopMessage | undefined> {
  return decideManualEntries(context, { isBeforeFix: true });
}

/**
 * Asks about the manual entries, and stops the upgrade if any stays undecided. This runs before the fix step and again
 * at its end, because an edit of the configuration can resolve an entry. Only the first run prints the analysis.
 */
export async function decideManualEntries(
  context: UpgradeContext,
  { isBeforeFix }: { isBeforeFix: boolean },
): Promise<StopMessage | undefined> {
  const { workingDirectory, environment, pack } = await context.session.openReadOnly();
  let manualEntries = await findManualEntries(context, { printsReport: isBeforeFix, isBeforeFix });
  while (manualEntries.length > 0 && isInteractive()) {
    const hasLookups = pack.service !== undefined;
    const decidedCount = await askDecisions(manualEntries, hasLookups, (decisions) =>
      addDecisions(join(workingDirectory, SETTINGS_FILE), environment.runner.environment, decisions),
    );
    if (decidedCount === 0) break;
    print("", `Recorded ${formatCount(decidedCount, "decision")} in ${SETTINGS_FILE}.`);
    const wereAllDecided = decidedCount === manualEntries.length;
    manualEntries = await findManualEntries(context, { printsReport: false, isBeforeFix });
    // The user has put some entries off, and is not asked about those again.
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
    const flags = { ...options, probe: true };
    const readsConfiguration = true;
    const { analysis, report } = await analyseAndReport(
      state,
      workspace,
      flags,
      readsConfiguration,
      terminalListener(),
    );
    if (printsReport) {
      for (const warning of report.warnings) warn(warning);
      print(analysisText(report, { providerName: workspace.pack.name, verbose: false }));
    }
    // If two entries would get the same new address (`destination-taken`), `fix` may give one of them another name.
    const deferredRules = isBeforeFix ? [...RULES_RESOLVED_LATER, "destination-taken"] : RULES_RESOLVED_LATER;
    // Some secrets become part of another resource, as a `cloudflare_worker_secret` becomes a binding of its script.
    // `fix` moves those secrets, and the fix step then records their decisions.
    const secretsMovingToParent = isBeforeFix
      ? findSecretsMovingToParent(state, workspace, await openPlaybook(workspace, undefined))
      : [];
    // A finding with `blocks` is what makes an entry manual.
    return analysis.results
      .filter(({ findings }) => findings.some(({ blocks, rule }) => blocks && !deferredRules.includes(rule)))
      .filter((result) => !secretsMovingToParent.includes(result.case.instance));
  });
}
