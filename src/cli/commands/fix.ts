import { existsSync } from "node:fs";
import { join } from "node:path";
import { count } from "../../base/text/words.js";
import type { Fix } from "../../fix/plan-fix.js";
import { renderTodos } from "../../fix/write/leftovers.js";
import type { Session } from "../../flow/session.js";
import { fixFor, fixWorkspace } from "../../flow/steps/fix.js";
import { installTarget } from "../../flow/steps/install-target.js";
import { readState } from "../../state/parse-state.js";
import { HOME } from "../../workspace/workspace.js";
import { Exit, type ExitCode } from "../exit-code.js";
import { onTerminal } from "../listener.js";
import { openSession, placeFor } from "../open-place.js";
import type { FixOptions } from "../options.js";
import { refuseStdinTwice } from "../refuse-stdin-twice.js";
import { colouredDiff } from "../report/diff-text.js";
import { say, warn } from "../terminal.js";

export async function fix(path: string | undefined, options: FixOptions): Promise<ExitCode> {
  refuseStdinTwice(path, options.fromPlan);
  const usesWorkspace = path === undefined && (options.fromPlan === undefined || (await hasWorkspace(options)));
  const session = usesWorkspace ? await openSession(options) : undefined;
  let found = await fixAndReport(session, path, options);
  if (options.install) {
    await installTarget(await (session ?? (await openSession(options))).look(), say);
    // What has just been installed can check the result.
    if ("uncheckedBecause" in found.checked && found.todos.length === 0)
      found = await fixAndReport(session, path, options);
  }
  if ("uncheckedBecause" in found.checked)
    say(`The result was not validated, because ${found.checked.uncheckedBecause}.`);
  return found.todos.length > 0 || (found.diff && !options.write) ? Exit.needsUser : Exit.fine;
}

async function fixAndReport(session: Session | undefined, path: string | undefined, options: FixOptions): Promise<Fix> {
  const found = session
    ? await session.locked("fix", (workspace) => fixWorkspace(workspace, options, onTerminal()))
    : await onFiles(path, options);
  const { diff, files, todos, warnings } = found;
  const writes = options.write === true;
  if (writes) await found.write();

  process.stdout.write(colouredDiff(diff));
  for (const warning of warnings) warn(warning);
  if (todos.length > 0) say(`${diff ? "\n" : ""}${renderTodos(todos, writes)}\n`);
  if (diff && writes) say(`Changed ${count(files.length, "file")}.`);
  else if (diff) say(`${count(files.length, "file")} to change. Add --write to make these edits.`);
  else if (todos.length === 0) say("Nothing to edit.");
  return found;
}

async function hasWorkspace(options: FixOptions): Promise<boolean> {
  const { root, environment } = await placeFor(options);
  return existsSync(join(environment.root ?? root, HOME));
}

async function onFiles(path: string | undefined, options: FixOptions): Promise<Fix> {
  const state = path === undefined ? undefined : await readState(path);
  const place = await placeFor(options);
  const { decisions, accept } = place.environment;
  const name = options.env ?? "the given state";
  return fixFor(place, { name, state, decisions, accepted: accept }, options, onTerminal());
}
