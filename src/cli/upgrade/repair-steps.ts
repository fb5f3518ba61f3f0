import { join } from "node:path";
import { chooseTarget } from "../../analysis/open-inputs.js";
import { count } from "../../base/words.js";
import { addAcceptances } from "../../settings/edit-settings.js";
import { SETTINGS_FILE } from "../../settings/load-settings.js";
import type { Verification } from "../../verify/verification.js";
import { runnableRepair } from "../../workspace/approval.js";
import { installTarget, staleRelease } from "../../workspace/install-target.js";
import { waitingFor } from "../../workspace/order.js";
import { askAcceptances } from "../accept-prompt.js";
import { approve } from "../commands/approve.js";
import { colouredDiff, proposeFix } from "../commands/fix.js";
import { planWorkspace } from "../commands/plan-workspace.js";
import { push } from "../commands/push.js";
import { run } from "../commands/run.js";
import { verifyHere } from "../commands/verify.js";
import { Exit } from "../exit-code.js";
import { wrap } from "../layout.js";
import type { UpgradeOptions } from "../options.js";
import { askYes } from "../prompts.js";
import { repairText } from "../report/repair-text.js";
import { type Held, holding, isInteractive, print, say, warn } from "../terminal.js";
import { lookAtWorkspace } from "../with-workspace.js";
import { commandLine, type Step, type Stop, thenResume } from "./step.js";

type FixOutcome = "nothing" | "written" | "declined";

/** Shows the diff, and writes it only when a person says so. */
async function offerFix(options: UpgradeOptions): Promise<FixOutcome> {
  const proposal = await proposeFix(options);
  if (proposal.diff) process.stdout.write(`${colouredDiff(proposal.diff)}\n`);
  for (const warning of proposal.warnings) warn(warning);
  if (proposal.leftToDo) print(proposal.leftToDo, "");
  if (!proposal.diff) return "nothing";
  if (!isInteractive() || !(await askYes("Write these edits?"))) return "declined";
  await proposal.write();
  print("Written. Commit them with the upgrade.");
  return "written";
}

function fixByHand(options: UpgradeOptions, flag = "--write"): string {
  const command = commandLine(`fix ${flag}`, options, ["env", "for", "strategy", "from"]);
  return thenResume(options, "read the diff, and run", command);
}

export const fixStep: Step = {
  name: "fix",
  purpose: "convert the configuration, or mend what a conversion left wrong",
  async take(options) {
    const outcome = await offerFix(options);
    if (outcome === "nothing") print("There is no edit for tfmend to make.");
    const workspace = await lookAtWorkspace(options);
    const stale = await staleRelease(workspace);
    if (outcome === "declined") return fixByHand(options, stale === undefined ? "--write" : "--install");
    if (stale === undefined) return undefined;
    const question = `Install provider ${await chooseTarget(workspace)} in place of ${stale}? No other provider or module moves.`;
    if (!isInteractive() || !(await askYes(question))) return fixByHand(options, "--install");
    await installTarget(workspace, say);
    return (await offerFix(options)) === "declined" ? fixByHand(options) : undefined;
  },
};

export const planStep: Step = {
  name: "plan",
  purpose: "write the repair, and rehearse it on a scratch copy",
  async take(options) {
    // The approval shows the same report.
    const held: Held = { output: [] };
    const exitCode = await holding(held, () =>
      planWorkspace({ ...options, probe: true, emit: "scripts", rehearse: true }),
    );
    if (exitCode === Exit.fine) return undefined;
    print(...(held.output ?? []));
    return thenResume(options, `${held.next ?? ""} To plan again, run`);
  },
};

export const approveStep: Step = {
  name: "approve",
  purpose: "read the repair, and approve it",
  async take(options) {
    const workspace = await lookAtWorkspace(options);
    const review = join(workspace.repairFolder, "REVIEW.md");
    if (isInteractive()) {
      print(wrap(`Every step and its reason are in ${review}.`), "");
      await holding({}, () => approve(options));
      return undefined;
    }
    const repair = await runnableRepair(workspace);
    print(repairText(repair, { folder: workspace.repairFolder, everyDanger: true }));
    const command = `${workspace.command("approve")} --digest ${repair.digest}`;
    return thenResume(options, `a person reads ${review}, and runs`, command);
  },
};

async function waitForEarlier(options: UpgradeOptions): Promise<Stop> {
  const waiting = await waitingFor(await lookAtWorkspace(options));
  if (!waiting) return undefined;
  print(wrap(`${waiting.reason}.`));
  return thenResume(options, `${waiting.help} Then, back here, run`);
}

export const runStep: Step = {
  name: "run",
  purpose: "run the approved scripts on the local copy",
  async take(options) {
    const stop = await waitForEarlier(options);
    if (stop === undefined) await holding({}, () => run({ ...options, credentialsCheck: true }));
    return stop;
  },
};

export function verifyWithoutAsking(options: UpgradeOptions, held: Held = {}): Promise<Verification> {
  return holding(held, () => verifyHere({ ...options, probe: true, format: "text", leavesAccepting: true }));
}

export const verifyStep: Step = {
  name: "verify",
  purpose: "check that the first apply changes nothing",
  async take(options) {
    for (;;) {
      const verification = await verifyWithoutAsking(options);
      const isBlocked = verification.verdict === "blocked";
      if (!isBlocked && verification.writes.length === 0) return undefined;
      print("");
      const outcome = await offerFix(options);
      if (outcome === "declined" && !isInteractive()) return fixByHand(options);
      if (!isBlocked && outcome !== "written") return undefined;
      const hasChanged = outcome === "written" || (await offerAcceptances(verification, options));
      if (!hasChanged) return thenResume(options, "mend the blocked changes in the configuration, and run");
    }
  },
};

async function offerAcceptances(verification: Verification, options: UpgradeOptions): Promise<boolean> {
  const entries = isInteractive() ? await askAcceptances(verification) : [];
  if (entries.length === 0) return false;
  const { home, environment } = await lookAtWorkspace(options);
  await addAcceptances(join(home, SETTINGS_FILE), environment.runner.environment, entries);
  print(`Added ${count(entries.length, "entry", "entries")} under \`accept\` in ${SETTINGS_FILE}.`);
  return true;
}

export const pushStep: Step = {
  name: "push",
  purpose: "write the repaired state to the backend",
  async take(options) {
    const stop = await waitForEarlier(options);
    if (stop !== undefined) return stop;
    print(wrap("The copy is verified. Before the push, freeze every other Terraform run on this state."));
    if (isInteractive()) {
      await holding({}, () => push(options));
      return undefined;
    }
    const workspace = await lookAtWorkspace(options);
    return thenResume(options, "a person runs", `${workspace.command("push")} --confirm ${workspace.environment.name}`);
  },
};
