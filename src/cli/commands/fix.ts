import { existsSync } from "node:fs";
import { isAbsolute, join, relative, resolve } from "node:path";
import type { Inputs } from "../../analysis/analysis.js";
import { openInputs } from "../../analysis/open-inputs.js";
import type { Progress } from "../../base/progress.js";
import { UserError } from "../../base/user-error.js";
import { count, listed } from "../../base/words.js";
import type { Subject } from "../../fix/examine.js";
import { type Fix, planFix } from "../../fix/plan-fix.js";
import { renderTodos } from "../../fix/write/leftovers.js";
import type { Validator } from "../../fix/write/validate.js";
import { environmentNames } from "../../settings/environment.js";
import { readState } from "../../state/parse-state.js";
import { chooseCommand, terragruntCommand } from "../../terraform/choose-command.js";
import { readPlan } from "../../terraform/plan/read-plan.js";
import { unitSource } from "../../terraform/terragrunt.js";
import { installTarget } from "../../workspace/install-target.js";
import { lastPlan } from "../../workspace/last-plan.js";
import { HOME, type Place, Workspace } from "../../workspace/workspace.js";
import { Exit, type ExitCode } from "../exit-code.js";
import type { StateOptions } from "../options.js";
import { refuseStdinTwice } from "../refuse-stdin-twice.js";
import { createProgress, paint, say, warn } from "../terminal.js";
import { placeFor } from "../with-analysis.js";
import { lookAtWorkspace, withWorkspace } from "../with-workspace.js";

export interface FixOptions extends Omit<StateOptions, "probe"> {
  probe?: boolean;
  from?: string;
  fromPlan?: string;
  write?: boolean;
  install?: boolean;
}

export interface Proposal {
  readonly diff: string;
  /** What cannot be edited safely, as a list for a person. It is "" where there is nothing. */
  readonly leftToDo: string;
  readonly warnings: readonly string[];
  write(): Promise<void>;
}

/** The fix for the workspace's environment. It prints nothing, and holds the workspace's lock only while it reads. */
export async function proposeFix(options: FixOptions): Promise<Proposal> {
  const found = await inWorkspace(options);
  return { ...found, leftToDo: renderTodos(found.todos, false) };
}

export async function fix(path: string | undefined, options: FixOptions): Promise<ExitCode> {
  refuseStdinTwice(path, options.fromPlan);
  const usesWorkspace = path === undefined && (options.fromPlan === undefined || (await hasWorkspace(options)));
  const found = usesWorkspace ? await inWorkspace(options, createProgress()) : await onFiles(path, options);
  const { diff, files, todos, warnings, checked } = found;
  const writes = options.write === true;
  if (writes) await found.write();

  process.stdout.write(colouredDiff(diff));
  for (const warning of warnings) warn(warning);
  if (todos.length > 0) say(`${diff ? "\n" : ""}${renderTodos(todos, writes)}\n`);
  if (diff && writes) say(`Changed ${count(files.length, "file")}.`);
  else if (diff) say(`${count(files.length, "file")} to change. Add --write to make these edits.`);
  else if (todos.length === 0) say("Nothing to edit.");
  if (options.install) await installTarget(await lookAtWorkspace(options), say);
  // What has just been installed can check the result.
  if (options.install && "uncheckedBecause" in checked && todos.length === 0)
    return fix(path, { ...options, install: false });
  if ("uncheckedBecause" in checked) say(`The result was not validated, because ${checked.uncheckedBecause}.`);
  return todos.length > 0 || (diff && !writes) ? Exit.needsUser : Exit.fine;
}

async function hasWorkspace(options: FixOptions): Promise<boolean> {
  const { root, environment } = await placeFor(options);
  return existsSync(join(environment.root ?? root, HOME));
}

function inWorkspace(options: FixOptions, progress?: Progress): Promise<Fix> {
  return withWorkspace("fix", options, async (workspace) => {
    const own = await subjectOf(workspace);
    return fixFor(workspace, own, options, progress);
  });
}

async function onFiles(path: string | undefined, options: FixOptions): Promise<Fix> {
  const state = path === undefined ? undefined : await readState(path);
  const place = await placeFor(options);
  const { decisions, accept } = place.environment;
  const name = options.env ?? "the given state";
  return fixFor(place, { name, state, decisions, accepted: accept }, options, createProgress());
}

async function fixFor(place: Place, own: Subject, options: FixOptions, progress: Progress | undefined): Promise<Fix> {
  const { settings, pack } = place;
  const terraform = { command: settings.terraform, cwd: place.root };
  const plan =
    options.fromPlan === undefined ? undefined : await readPlan(options.fromPlan, { terraform, allowText: false });
  const { others, unpulled } = await otherEnvironments(place, own);
  const cli = await place.cliRelease?.();
  const choices = { ...options, pack, root: place.root, settings, readsConfiguration: false, cli };
  const { inputs, warnings } = await openInputs(choices);
  try {
    const root = own.root ?? place.root;
    const subjects = [plan ? { ...own, plan, judged: undefined } : own, ...others];
    const found = await planFix({
      root,
      from: options.from,
      inputs,
      subjects,
      isPartial: unpulled.length > 0,
      validator: validatorFor(place, inputs),
      progress,
    });
    const notes = [...warnings, ...found.warnings];
    if (!own.state && !plan)
      notes.push(
        "No state has been pulled, so these are only the edits that need none. Run `tfmend fix` again after `tfmend pull`.",
      );
    if (plan?.errored) notes.push("That plan ended in errors, so it may not show every value that would change.");
    if (found.diff && relative(options.config ?? ".", root)) notes.push(`The paths start in ${relative(".", root)}.`);
    if (found.diff && unpulled.length > 0)
      notes.push(
        `The values were not compared with ${listed(unpulled)}. Pull each first, or run \`tfmend fix\` there too.`,
      );
    return { ...found, warnings: notes };
  } finally {
    inputs.provider.close();
  }
}

function validatorFor({ settings, root }: Place, { provider, target }: Inputs): Validator | { lacking: string } {
  if (provider.binary === undefined) return { lacking: `provider ${target} is not installed here` };
  const isUnit = terragruntCommand(chooseCommand(settings.terraform, root), "run") !== undefined;
  return isUnit
    ? { lacking: "only Terragrunt can put the whole module together" }
    : { command: settings.terraform, binary: provider.binary };
}

async function otherEnvironments(place: Place, own: Subject): Promise<{ others: Subject[]; unpulled: string[] }> {
  const here = await Workspace.look(place);
  const others: Subject[] = [];
  const unpulled: string[] = [];
  for (const name of environmentNames(place.settings).filter((other) => other !== place.environment.name)) {
    const workspace = await here.lookAt(name);
    const lineage = workspace.record.round?.pulled.lineage;
    // A state that is given as a file may be that of one of the environments.
    const isGiven = own.root === undefined && lineage === own.state?.lineage;
    if (lineage === undefined) unpulled.push(name);
    else if (!isGiven) others.push(await subjectOf(workspace));
  }
  return { others, unpulled };
}

async function subjectOf(workspace: Workspace): Promise<Subject> {
  const { name, decisions, accept } = workspace.environment;
  const state = workspace.record.round && (await workspace.readPulled());
  return {
    name,
    root: await sourceFolder(workspace),
    state,
    decisions,
    accepted: accept,
    ...(await lastPlan(workspace)),
  };
}

/** Where the user edits the root module. For a Terragrunt unit that is its `source`, since an edit in the cache would be lost. */
async function sourceFolder({ root, environment }: Workspace): Promise<string> {
  const source = await unitSource(environment.runner.terraform, root);
  if (!source) return root;
  if (isAbsolute(source) || source.startsWith(".")) return resolve(root, source);
  throw new UserError("remote-source", `The configuration of ${environment.name} comes from a remote source.`, {
    help: "Check that source out, and run `tfmend fix STATE --config FOLDER` with the pulled state.",
  });
}

export function colouredDiff(diff: string): string {
  return diff.replace(/^[-+@].*/gm, (line) => {
    if (/^(?:--- |\+\+\+ |@)/.test(line)) return paint.bold(line);
    return line.startsWith("+") ? paint.green(line) : paint.red(line);
  });
}
