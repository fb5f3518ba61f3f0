import { isAbsolute, relative, resolve } from "node:path";
import type { Inputs } from "../analysis/analysis.js";
import { openInputs } from "../analysis/open-inputs.js";
import { listed } from "../base/text/words.js";
import { UserError } from "../base/user-error.js";
import type { Subject } from "../fix/examine.js";
import { type Fix, planFix } from "../fix/plan-fix.js";
import type { Validator } from "../fix/validate.js";
import { assume, type FixFlags } from "../flow/flags.js";
import type { Listener } from "../flow/listener.js";
import { environmentNames } from "../settings/environment.js";
import { readPlan } from "../terraform-plan/read-plan.js";
import { chooseCommand, terragruntCommand } from "../terraform/choose-command.js";
import { describeUnit } from "../terraform/terragrunt.js";
import { lastPlan } from "../workspace/last-plan.js";
import { type Place, Workspace } from "../workspace/workspace.js";

/** The edits that the workspace's environment needs. It writes nothing. */
export async function fixWorkspace(workspace: Workspace, choices: FixFlags, listener: Listener): Promise<Fix> {
  return fixFor(workspace, await subjectOf(workspace), choices, listener);
}

export async function fixFor(place: Place, own: Subject, options: FixFlags, listener: Listener): Promise<Fix> {
  const { pack } = place;
  const settings = { ...place.settings, decisions: assume(place.settings, options).decisions };
  const terraform = { command: settings.terraform, cwd: place.root };
  const plan =
    options.fromPlan === undefined ? undefined : await readPlan(options.fromPlan, { terraform, allowText: false });
  const { others, unpulled } = await otherEnvironments(place, own);
  const cli = await place.cliRelease?.();
  const choices = { ...options, pack, root: place.root, settings, readsConfiguration: false, cli };
  const { inputs, warnings } = await openInputs(choices);
  try {
    const root = own.root ?? place.root;
    const subjects = [plan ? { ...own, plan, judged: undefined } : own, ...others].map((subject) => {
      const answers = assume({ ...subject.answers, decisions: subject.decisions }, options);
      return { ...subject, answers, decisions: answers.decisions };
    });
    const found = await planFix({
      root,
      from: options.from,
      inputs,
      subjects,
      isPartial: unpulled.length > 0,
      released: options.released,
      generating: own.generating,
      validator: validatorFor(place, inputs),
      progress: listener.progress(),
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
  const unit = await describeUnit(workspace.environment.runner.terraform, workspace.root);
  return {
    name,
    root: sourceFolder(workspace, unit?.source),
    generating: unit && { unit: workspace.root, labels: unit.generates },
    answers: workspace.environment,
    state,
    decisions,
    accepted: accept,
    ...(await lastPlan(workspace)),
  };
}

/** Where the user edits the root module. For a Terragrunt unit that is its `source`, since an edit in the cache would be lost. */
function sourceFolder({ root, environment }: Workspace, source: string | undefined): string {
  if (!source) return root;
  if (isAbsolute(source) || source.startsWith(".")) return resolve(root, source);
  throw new UserError("remote-source", `The configuration of ${environment.name} comes from a remote source.`, {
    help: "`tfmend fix --write` offers to copy it into this repository. Or check it out, and run `tfmend fix STATE --config FOLDER` with the pulled state.",
  });
}
