import { existsSync } from "node:fs";
import { join } from "node:path";
import { atMost, count, listed } from "../../base/text/words.js";
import type { Fix } from "../../fix/plan-fix.js";
import { renderTodos } from "../../fix/todos.js";
import { questionsAboutModules } from "../../questions/about-modules.js";
import { SETTINGS_FILE } from "../../settings/load-settings.js";
import { readState } from "../../state/parse-state.js";
import type { State } from "../../state/state.js";
import { fixFor, fixWorkspace } from "../../steps/fix.js";
import { installTarget } from "../../steps/install-target.js";
import { writeFix } from "../../steps/modules.js";
import { HOME } from "../../workspace/workspace.js";
import { Exit, type ExitCode } from "../exit-code.js";
import { loadPlace, openSession } from "../open-place.js";
import type { FixOptions } from "../options.js";
import { refuseStdinTwice } from "../refuse-stdin-twice.js";
import { colouredDiff } from "../report/diff-text.js";
import { terminalListener } from "../terminal/listener.js";
import { say, warn } from "../terminal/output.js";
import { decideModulesAndPlanFix, type ModuleDecisionContext } from "../upgrade/decide-modules.js";

export async function fix(path: string | undefined, options: FixOptions): Promise<ExitCode> {
  refuseStdinTwice(path, options.fromPlan);
  const usesWorkspace = path === undefined && (options.fromPlan === undefined || (await hasWorkspace(options)));
  const session = usesWorkspace ? await openSession(options) : undefined;
  // Standard input can be read only once.
  const state = path === undefined ? undefined : await readState(path);
  const fixing = {
    place: () => session?.look() ?? loadPlace(options),
    fix: () =>
      session
        ? session.locked("fix", (workspace) => fixWorkspace(workspace, options, terminalListener()))
        : onFiles(state, options),
    mayWrite: options.write === true,
    show: (...lines: string[]) => void process.stderr.write(`${lines.join("\n")}\n`),
  };
  let found = await fixAndReport(fixing, options);
  if (found && options.install) {
    await installTarget(await (session ?? (await openSession(options))).look(), say);
    // What has just been installed can check the result.
    if ("uncheckedBecause" in found.checked && found.todos.length === 0) found = await fixAndReport(fixing, options);
  }
  if (!found) {
    say(`\nNothing was written. Paste the entries of your choice into ${SETTINGS_FILE}, and run this again.`);
    return Exit.needsUser;
  }
  if ("uncheckedBecause" in found.checked)
    say(`The result was not validated, because ${found.checked.uncheckedBecause}.`);
  return found.todos.length > 0 || (found.diff && !options.write) ? Exit.needsUser : Exit.fine;
}

/** Undefined where a question about a module keeps it from writing. */
async function fixAndReport(fixing: ModuleDecisionContext, options: FixOptions): Promise<Fix | undefined> {
  const writes = options.write === true;
  const found = writes ? await decideModulesAndPlanFix(fixing) : await fixing.fix();
  if (!found) return undefined;
  const { diff, files, todos, warnings, undecided } = found;
  if (writes) await writeFix(await fixing.place(), found, options, terminalListener());

  process.stdout.write(colouredDiff(diff));
  for (const warning of warnings) warn(warning);
  for (const { subject, problems } of writes ? [] : await questionsAboutModules(await fixing.place(), found))
    warn(`${subject}: ${problems.join(" ")} With --write, tfmend shows the choices.`);
  if (todos.length > 0) say(`${diff ? "\n" : ""}${renderTodos(todos, writes)}\n`);
  if (diff && writes) say(`Changed ${count(files.length, "file")}.`);
  else if (diff) say(`${count(files.length, "file")} to change. Add --write to make these edits.`);
  else if (undecided.length > 0)
    say(
      `No edit settles ${listed(atMost(undecided, 5))}. \`tfmend upgrade\` shows the ways on, and carries out the one that you choose.`,
    );
  else if (todos.length === 0) say("Nothing to edit.");
  return found;
}

async function hasWorkspace(options: FixOptions): Promise<boolean> {
  const { root, environment } = await loadPlace(options);
  return existsSync(join(environment.root ?? root, HOME));
}

async function onFiles(state: State | undefined, options: FixOptions): Promise<Fix> {
  const place = await loadPlace(options);
  const { decisions, accept } = place.environment;
  const name = options.env ?? "the given state";
  return fixFor(
    place,
    { name, state, decisions, accepted: accept, answers: place.environment },
    options,
    terminalListener(),
  );
}
