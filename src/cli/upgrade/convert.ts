// From the pulled state to a valid configuration for the new release.
import { join } from "node:path";
import type { Verdict } from "../../analysis/analysis.js";
import { chooseTarget, openPlaybook } from "../../analysis/open-inputs.js";
import { count } from "../../base/text/words.js";
import { staleRelease } from "../../flow/stale-release.js";
import { questionsAboutAddresses } from "../../questions/about-addresses.js";
import { questionsAboutRefusals } from "../../questions/about-refusals.js";
import { forgetJoined, joiningEntries } from "../../questions/forget-joined.js";
import { addDecisions } from "../../settings/edit-settings.js";
import { SETTINGS_FILE } from "../../settings/load-settings.js";
import { analyse } from "../../steps/analyse.js";
import { installTarget } from "../../steps/install-target.js";
import { hashDecisions } from "../../workspace/inputs-hash.js";
import { analysisText } from "../report/analysis-text.js";
import { terminalListener } from "../terminal/listener.js";
import { isInteractive, print, say, warn } from "../terminal/output.js";
import { askYesNo } from "../terminal/prompts.js";
import { askDecisions } from "./ask-decisions.js";
import { askQuestions } from "./ask-questions.js";
import { declinedFixMessage, offerFix } from "./offer-fix.js";
import { openQuestionMessage, prepareAndAskQuestions } from "./open-questions.js";
import { formatStopMessage, type StopMessage, type UpgradeContext } from "./upgrade-context.js";

export function takeAnalyse(context: UpgradeContext): Promise<StopMessage> {
  return settleManual(context, { isBeforeFix: true });
}

async function settleManual(context: UpgradeContext, { isBeforeFix }: { isBeforeFix: boolean }): Promise<StopMessage> {
  const { home, environment, pack } = await context.session.look();
  let manual = await findManual(context, { reports: isBeforeFix, isBeforeFix });
  while (manual.length > 0 && isInteractive()) {
    const decided = await askDecisions(manual, pack.service !== undefined, (decisions) =>
      addDecisions(join(home, SETTINGS_FILE), environment.runner.environment, decisions),
    );
    if (decided === 0) break;
    print("", `Recorded ${count(decided, "decision")} in ${SETTINGS_FILE}.`);
    const wereAllDecided = decided === manual.length;
    manual = await findManual(context, { reports: false, isBeforeFix });
    if (!wereAllDecided) break;
  }
  if (manual.length === 0) return undefined;
  const entries = count(manual.length, "manual entry", "manual entries");
  return formatStopMessage(context.options, `settle the ${entries} under \`decisions\` in ${SETTINGS_FILE}, and run`);
}

/** Those that `plan` settles by a trial import, or `fix` by an edit, are left to them. */
function findManual(
  { session, options }: UpgradeContext,
  { reports, isBeforeFix }: { reports: boolean; isBeforeFix: boolean },
): Promise<Verdict[]> {
  return session.locked("analyse", async (workspace) => {
    const state = await workspace.readPulled();
    const { analysis, report } = await analyse(state, workspace, { ...options, probe: true }, true, terminalListener());
    if (reports) {
      for (const warning of report.warnings) warn(warning);
      print(analysisText(report, { providerName: workspace.pack.name, verbose: false }));
    }
    const later = ["unproven-import", "conflicting-move", ...(isBeforeFix ? ["destination-taken"] : [])];
    const isForLater = (rule: string): boolean => later.includes(rule);
    const joining = isBeforeFix ? joiningEntries(state, workspace, await openPlaybook(workspace, undefined)) : [];
    return analysis.verdicts
      .filter(({ findings }) => findings.some(({ blocks, rule }) => blocks && !isForLater(rule)))
      .filter((verdict) => !joining.includes(verdict.case.instance));
  });
}

export async function takeFix(context: UpgradeContext): Promise<StopMessage> {
  let offered = await offerFix(context);
  if (offered.outcome === "undecided") return openQuestionMessage(context);
  if (offered.outcome === "nothing") print("There is no edit for tfmend to make.");
  const workspace = await context.session.look();
  const stale = await staleRelease(workspace);
  if (offered.outcome === "declined") return declinedFixMessage(context, stale === undefined ? "--write" : "--install");
  if (stale !== undefined) {
    const question = `Install provider ${await chooseTarget(workspace)} in place of ${stale}? No other provider or module moves.`;
    if (!isInteractive() || !(await askYesNo(question))) return declinedFixMessage(context, "--install");
    await installTarget(workspace, say);
    // What has just been installed can check the result.
    offered = await offerFix(context);
  }
  while (offered.outcome !== "declined" && offered.refusals.length > 0) {
    const { refusals } = offered;
    if (!(await prepareAndAskQuestions(context, (trying) => questionsAboutRefusals(refusals, trying))))
      return openQuestionMessage(context);
    offered = await offerFix(context);
  }
  if (offered.outcome === "declined") return declinedFixMessage(context, "--write");
  await context.session.locked("plan", (current) => forgetJoined(current, terminalListener()));
  const decided = hashDecisions(await context.session.look());
  const stop = (await settleManual(context, { isBeforeFix: false })) ?? (await settleAddresses(context));
  if (stop !== undefined || decided === hashDecisions(await context.session.look())) return stop;
  return (await offerFix(context)).outcome === "declined" ? declinedFixMessage(context, "--write") : undefined;
}

/** Where a release of a module was chosen, its resources may have other addresses than their entries. */
async function settleAddresses(context: UpgradeContext): Promise<StopMessage> {
  const { session, options } = context;
  const questions = await session.locked("plan", (workspace) =>
    questionsAboutAddresses({ workspace, choices: { ...options, probe: true }, listener: terminalListener() }),
  );
  const answered = await askQuestions(questions, await session.look());
  return answered.length < questions.length ? openQuestionMessage(context) : undefined;
}
