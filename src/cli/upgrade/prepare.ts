// From the preflight to a configuration for the new release.
import { join } from "node:path";
import type { Verdict } from "../../analysis/analysis.js";
import { chooseTarget, openPlaybook } from "../../analysis/open-inputs.js";
import { count } from "../../base/text/words.js";
import { examine } from "../../doctor/examine.js";
import { renderTodos } from "../../fix/write/leftovers.js";
import type { Refusal } from "../../fix/write/refusals.js";
import { questionsAboutAddresses } from "../../flow/questions/about-addresses.js";
import { questionsAboutRefusals } from "../../flow/questions/about-refusals.js";
import { analyse } from "../../flow/steps/analyse.js";
import { fixWorkspace } from "../../flow/steps/fix.js";
import { forgetJoined, joiningEntries } from "../../flow/steps/forget-joined.js";
import { installTarget, staleRelease } from "../../flow/steps/install-target.js";
import { pull } from "../../flow/steps/pull.js";
import { addDecisions } from "../../settings/edit-settings.js";
import { SETTINGS_FILE } from "../../settings/load-settings.js";
import { onTerminal } from "../listener.js";
import { askToDiscard, askYes } from "../prompts.js";
import { analysisText } from "../report/analysis-text.js";
import { colouredDiff } from "../report/diff-text.js";
import { doctorText } from "../report/doctor-text.js";
import { reportPulled } from "../report/step-reports.js";
import { isInteractive, print, say, warn } from "../terminal.js";
import { askDecisions } from "./ask-decisions.js";
import { askQuestions } from "./ask-questions.js";
import { decide, toDecide } from "./decide.js";
import { settleModules, writeFix } from "./settle-modules.js";
import { type Stop, thenResume, type Walk, withChoices } from "./walk.js";

export async function takeDoctor(walk: Walk): Promise<Stop> {
  const { session, options } = walk;
  const workspace = await session.look();
  const checks = await examine(workspace, workspace.environment);
  const notable = checks.filter(({ status }) => status === "problem" || status === "warning");
  if (notable.length) print(doctorText(notable));
  print(`${count(checks.filter(({ status }) => status === "ok").length, "check")} passed.`);

  // Terraform reads no state in a folder that `init` rejects, so the edits that need none come first.
  const isRejected = ["state", "validate"].every((failed) => notable.some(({ name }) => name === failed));
  const outcome = isRejected ? (await offerFix(walk)).outcome : "nothing";
  if (outcome === "undecided") return toDecide(walk);
  if (outcome === "declined")
    return thenResume(options, "read the diff, and run", withChoices(["fix", "--write"], options), "terraform init");
  if (outcome === "written") return thenResume(options, "initialise the folder, and go on:", "terraform init");

  // A converted configuration is seldom valid before `fix`, and `plan` fails if it is not valid after.
  const problems = notable.filter(({ status, name }) => status === "problem" && name !== "validate");
  if (problems.length === 0) return undefined;
  const amount = count(problems.length, "problem");
  if (isInteractive() && (await askYes(`Go on in spite of ${amount}?`))) return undefined;
  return thenResume(options, `mend the ${amount}, and run`);
}

export function takePull({ session, options }: Walk): Promise<Stop> {
  return session.locked("pull", async (workspace) => {
    const pulled = await pull(workspace, askToDiscard);
    reportPulled(workspace, pulled);
    if (pulled.kind !== "refused") return undefined;
    return thenResume(
      options,
      `to discard ${pulled.atStake} and start again, run`,
      workspace.command("pull --discard"),
    );
  });
}

export async function takeAnalyse(walk: Walk): Promise<Stop> {
  const { home, environment, pack } = await walk.session.look();
  let manual = await findManual(walk, { reports: true });
  while (manual.length > 0 && isInteractive()) {
    const decided = await askDecisions(manual, pack.service !== undefined, (decisions) =>
      addDecisions(join(home, SETTINGS_FILE), environment.runner.environment, decisions),
    );
    if (decided === 0) break;
    print("", `Recorded ${count(decided, "decision")} in ${SETTINGS_FILE}.`);
    const wereAllDecided = decided === manual.length;
    manual = await findManual(walk, { reports: false });
    if (!wereAllDecided) break;
  }
  if (manual.length === 0) return undefined;
  const entries = count(manual.length, "manual entry", "manual entries");
  return thenResume(walk.options, `settle the ${entries} under \`decisions\` in ${SETTINGS_FILE}, and run`);
}

/** Those that `plan` settles by a trial import, or `fix` by an edit, are left to them. */
function findManual({ session, options }: Walk, { reports }: { reports: boolean }): Promise<Verdict[]> {
  return session.locked("analyse", async (workspace) => {
    const state = await workspace.readPulled();
    const { analysis, report } = await analyse(state, workspace, { ...options, probe: true }, true, onTerminal());
    if (reports) {
      for (const warning of report.warnings) warn(warning);
      print(analysisText(report, { name: workspace.pack.name, verbose: false }));
    }
    const isForLater = (rule: string): boolean => rule === "unproven-import" || rule === "conflicting-move";
    const joining = joiningEntries(state, workspace, await openPlaybook(workspace, undefined));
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
  return settleAddresses(walk);
}

/** Where a release of a module was chosen, its resources may have other addresses than their entries. */
async function settleAddresses(walk: Walk): Promise<Stop> {
  const { session, options } = walk;
  const questions = await session.locked("plan", (workspace) =>
    questionsAboutAddresses({ workspace, choices: { ...options, probe: true }, listener: onTerminal() }),
  );
  if (questions.length === 0) return undefined;
  const answered = await askQuestions(questions, await session.look());
  if (answered.length < questions.length) return toDecide(walk);
  return (await offerFix(walk)).outcome === "declined" ? fixByHand(walk, "--write") : undefined;
}

interface Offered {
  /** It is undecided while a question about a module is open. */
  readonly outcome: "nothing" | "written" | "declined" | "undecided";
  readonly refusals: readonly Refusal[];
}

/** Shows the diff, and writes it only when a person says so. */
export async function offerFix({ session, options }: Walk): Promise<Offered> {
  const found = await settleModules({
    place: () => session.look(),
    fix: () => session.locked("fix", (workspace) => fixWorkspace(workspace, options, onTerminal())),
    show: print,
  });
  if (!found) return { outcome: "undecided", refusals: [] };
  const { diff, warnings, todos, refusals } = found;
  if (diff) process.stdout.write(`${colouredDiff(diff)}\n`);
  for (const warning of warnings) warn(warning);
  if (todos.length > 0) print(renderTodos(todos, false), "");
  if (!diff) return { outcome: "nothing", refusals };
  if (!isInteractive() || !(await askYes("Write these edits?"))) return { outcome: "declined", refusals };
  await writeFix(found, await session.look(), options);
  print("Written. Commit them with the upgrade.");
  return { outcome: "written", refusals };
}

export function fixByHand({ options }: Walk, flag: "--write" | "--install"): string {
  return thenResume(options, "read the diff, and run", withChoices(["fix", flag], options));
}
