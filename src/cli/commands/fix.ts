// `tfmend fix` converts the .tf files for the target provider. This file picks the state, and prints the result:
//
//   tfmend fix              prints the edits as a diff
//   tfmend fix --write      also makes the edits, after asking what to do with each remote or shared module
//   tfmend fix --install    also installs the target provider afterwards
//
// The edits themselves, called the fix, are worked out in steps/fix.ts. A todo is an edit that is left to the user.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { formatCount, formatList, truncateList } from "../../base/text/words.js";
import type { Fix } from "../../fix/plan-fix.js";
import { renderTodos } from "../../fix/todos.js";
import { questionsAboutModules } from "../../questions/about-modules.js";
import { SETTINGS_FILE } from "../../settings/load-settings.js";
import { readState } from "../../state/parse-state.js";
import type { State } from "../../state/state.js";
import { computeFix, computeWorkspaceFix } from "../../steps/fix.js";
import { installTarget } from "../../steps/install-target.js";
import { writeFix } from "../../steps/modules.js";
import { TFMEND_FOLDER } from "../../workspace/workspace.js";
import { Exit, type ExitCode } from "../exit-code.js";
import { loadProject, openSession } from "../open-project.js";
import type { FixOptions } from "../options.js";
import { refuseStdinTwice } from "../refuse-stdin-twice.js";
import { colouredDiff } from "../report/diff-text.js";
import { terminalListener } from "../terminal/listener.js";
import { say, warn } from "../terminal/output.js";
import { decideModulesAndPlanFix, type ModuleDecisionContext } from "../upgrade/decide-modules.js";

/** Runs `tfmend fix`. Only the diff goes to stdout, so that the diff can be piped to `patch`. */
export async function fix(statePath: string | undefined, options: FixOptions): Promise<ExitCode> {
  refuseStdinTwice(statePath, options.fromPlan);
  // Without a state file, the states come from the workspace, .tfmend/ENV/, where `tfmend pull` saved them. A Terraform
  // plan from --from-plan is also enough by itself, so with that flag a missing workspace is not opened.
  const usesWorkspace = statePath === undefined && (options.fromPlan === undefined || (await hasWorkspace(options)));
  const session = usesWorkspace ? await openSession(options) : undefined;
  // The fix may be worked out several times, and standard input can be read only once, so the state is read here.
  const state = statePath === undefined ? undefined : await readState(statePath);
  const context: ModuleDecisionContext = {
    reloadProject: () => session?.openReadOnly() ?? loadProject(options),
    planFix: () =>
      session
        ? session.runStep("fix", (workspace) => computeWorkspaceFix(workspace, options, terminalListener()))
        : planFixWithoutWorkspace(state, options),
    mayWrite: options.write === true,
    show: (...lines) => void process.stderr.write(`${lines.join("\n")}\n`),
  };

  let result = await fixAndReport(context, options);
  if (result && options.install) {
    const installSession = session ?? (await openSession(options));
    await installTarget(await installSession.openReadOnly(), say);
    // With the target provider installed, a second run can validate the converted configuration.
    const wasValidated = !("uncheckedBecause" in result.checked);
    if (!wasValidated && result.todos.length === 0) result = await fixAndReport(context, options);
  }
  // A question about a module has no answer yet. Without a terminal, each choice was printed with its YAML.
  if (!result) {
    say(`\nNothing was written. Paste the YAML of your choice into ${SETTINGS_FILE}, and run this again.`);
    return Exit.needsUser;
  }
  if ("uncheckedBecause" in result.checked)
    say(`The result was not validated, because ${result.checked.uncheckedBecause}.`);
  const hasUnwrittenEdits = result.diff !== "" && !options.write;
  return result.todos.length > 0 || hasUnwrittenEdits ? Exit.needsUser : Exit.fine;
}

/**
 * Works out the fix, writes it if --write is given, and prints it. Returns undefined if nothing could be written,
 * because a question about a module has no answer yet.
 */
async function fixAndReport(context: ModuleDecisionContext, options: FixOptions): Promise<Fix | undefined> {
  const isWriting = options.write === true;
  const result = isWriting ? await decideModulesAndPlanFix(context) : await context.planFix();
  if (!result) return undefined;
  const { diff, todos, warnings } = result;
  if (isWriting) await writeFix(await context.reloadProject(), result, options, terminalListener());

  process.stdout.write(colouredDiff(diff));
  for (const warning of warnings) warn(warning);
  if (!isWriting) {
    for (const { heading, problems } of await questionsAboutModules(await context.reloadProject(), result))
      warn(`${heading}: ${problems.join(" ")} With --write, tfmend shows the choices.`);
  }
  if (todos.length > 0) say(`${diff ? "\n" : ""}${renderTodos(todos, isWriting)}\n`);
  saySummary(result, isWriting);
  return result;
}

/**
 * Prints a line such as "Changed 3 files." `undecided` lists the addresses that the provider rejects, or that `verify`
 * has blocked.
 */
function saySummary({ diff, files, todos, undecided }: Fix, wasWritten: boolean): void {
  if (diff && wasWritten) {
    say(`Changed ${formatCount(files.length, "file")}.`);
  } else if (diff) {
    say(`${formatCount(files.length, "file")} to change. Add --write to make these edits.`);
  } else if (undecided.length > 0) {
    const addresses = formatList(truncateList(undecided, 5));
    say(`No edit resolves ${addresses}. \`tfmend upgrade\` shows your choices, and carries out the one that you pick.`);
  } else if (todos.length === 0) {
    say("Nothing to edit.");
  }
}

async function hasWorkspace(options: FixOptions): Promise<boolean> {
  const { root, environment } = await loadProject(options);
  return existsSync(join(environment.root ?? root, TFMEND_FOLDER));
}

/** Works out the fix from the state or the Terraform plan that was named on the command line. */
async function planFixWithoutWorkspace(state: State | undefined, options: FixOptions): Promise<Fix> {
  const project = await loadProject(options);
  const { decisions, accept } = project.environment;
  const name = options.env ?? "the given state";
  return computeFix(
    project,
    { name, state, decisions, accepted: accept, answers: project.environment },
    options,
    terminalListener(),
  );
}
