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
import { onTerminal } from "../listener.js";
import { askYes } from "../prompts.js";
import { analysisText } from "../report/analysis-text.js";
import { isInteractive, print, say, warn } from "../terminal.js";
import { askDecisions } from "./ask-decisions.js";
import { askQuestions } from "./ask-questions.js";
import { decide, toDecide } from "./decide.js";
import { fixByHand, offerFix } from "./offer-fix.js";
import { type Stop, thenResume, type Walk } from "./walk.js";

export function takeAnalyse(walk: Walk): Promise<Stop> {
  return settleManual(walk, { isBeforeFix: true });
}

async function settleManual(walk: Walk, { isBeforeFix }: { isBeforeFix: boolean }): Promise<Stop> {
  const { home, environment, pack } = await walk.session.look();
  let manual = await findManual(walk, { reports: isBeforeFix, isBeforeFix });
  while (manual.length > 0 && isInteractive()) {
    const decided = await askDecisions(manual, pack.service !== undefined, (decisions) =>
      addDecisions(join(home, SETTINGS_FILE), environment.runner.environment, decisions),
    );
    if (decided === 0) break;
    print("", `Recorded ${count(decided, "decision")} in ${SETTINGS_FILE}.`);
    const wereAllDecided = decided === manual.length;
    manual = await findManual(walk, { reports: false, isBeforeFix });
    if (!wereAllDecided) break;
  }
  if (manual.length === 0) return undefined;
  const entries = count(manual.length, "manual entry", "manual entries");
  return thenResume(walk.options, `settle the ${entries} under \`decisions\` in ${SETTINGS_FILE}, and run`);
}

/** Those that `plan` settles by a trial import, or `fix` by an edit, are left to them. */
function findManual(
  { session, options }: Walk,
  { reports, isBeforeFix }: { reports: boolean; isBeforeFix: boolean },
): Promise<Verdict[]> {
  return session.locked("analyse", async (workspace) => {
    const state = await workspace.readPulled();
    const { analysis, report } = await analyse(state, workspace, { ...options, probe: true }, true, onTerminal());
    if (reports) {
      for (const warning of report.warnings) warn(warning);
      print(analysisText(report, { name: workspace.pack.name, verbose: false }));
    }
    const later = ["unproven-import", "conflicting-move", ...(isBeforeFix ? ["destination-taken"] : [])];
    const isForLater = (rule: string): boolean => later.includes(rule);
    const joining = isBeforeFix ? joiningEntries(state, workspace, await openPlaybook(workspace, undefined)) : [];
    return analysis.verdicts
      .filter(({ findings }) => findings.some(({ blocks, rule }) => blocks && !isForLater(rule)))
      .filter((verdict) => !joining.includes(verdict.case.instance));
  });
}

export async function takeFix(walk: Walk): Promise<Stop> {
  let offered = await offerFix(walk);
  if (offered.outcome === "undecided") return toDecide(walk);
  if (offered.outcome === "nothing") print("There is no edit for tfmend to make.");
  const workspace = await walk.session.look();
  const stale = await staleRelease(workspace);
  if (offered.outcome === "declined") return fixByHand(walk, stale === undefined ? "--write" : "--install");
  if (stale !== undefined) {
    const question = `Install provider ${await chooseTarget(workspace)} in place of ${stale}? No other provider or module moves.`;
    if (!isInteractive() || !(await askYes(question))) return fixByHand(walk, "--install");
    await installTarget(workspace, say);
    // What has just been installed can check the result.
    offered = await offerFix(walk);
  }
  while (offered.outcome !== "declined" && offered.refusals.length > 0) {
    const { refusals } = offered;
    if (!(await decide(walk, (trying) => questionsAboutRefusals(refusals, trying)))) return toDecide(walk);
    offered = await offerFix(walk);
  }
  if (offered.outcome === "declined") return fixByHand(walk, "--write");
  await walk.session.locked("plan", (current) => forgetJoined(current, onTerminal()));
  const decided = hashDecisions(await walk.session.look());
  const stop = (await settleManual(walk, { isBeforeFix: false })) ?? (await settleAddresses(walk));
  if (stop !== undefined || decided === hashDecisions(await walk.session.look())) return stop;
  return (await offerFix(walk)).outcome === "declined" ? fixByHand(walk, "--write") : undefined;
}

/** Where a release of a module was chosen, its resources may have other addresses than their entries. */
async function settleAddresses(walk: Walk): Promise<Stop> {
  const { session, options } = walk;
  const questions = await session.locked("plan", (workspace) =>
    questionsAboutAddresses({ workspace, choices: { ...options, probe: true }, listener: onTerminal() }),
  );
  const answered = await askQuestions(questions, await session.look());
  return answered.length < questions.length ? toDecide(walk) : undefined;
}
