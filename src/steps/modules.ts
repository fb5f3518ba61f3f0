// Carries out the decisions under `modules` in tfmend.yaml, and writes the edits of `tfmend fix`. Two kinds of module
// cannot simply be edited:
// - A remote module for the old provider is copied into the repository (`copy`), or gets a newer release (`release`).
// - A local module may be shared with other root modules, which its conversion would break. Those root modules are
//   either converted too (`take-along`), or given an unconverted copy of the module (`leave-copy`).
//
//   modules:
//     module.zone: { action: copy }
//     ../modules/site: { action: leave-copy }
import { existsSync } from "node:fs";
import { realpath } from "node:fs/promises";
import { isAbsolute, join, relative, sep } from "node:path";
import { chooseTarget } from "../analysis/open-inputs.js";
import { formatCount, formatList, truncateList } from "../base/text/words.js";
import { UserError } from "../base/user-error.js";
import type { EnvironmentToFix } from "../fix/analyse-environment.js";
import type { Fix } from "../fix/plan-fix.js";
import type { FixFlags } from "../flow/flags.js";
import type { Listener } from "../flow/listener.js";
import { copyRemoteModule } from "../modules/copy-module.js";
import { copyUnitSource } from "../modules/copy-unit-source.js";
import { readModuleCall } from "../modules/edit-call.js";
import { canLeaveCopy, leaveCopies } from "../modules/leave-copy.js";
import { LocalModuleCalls, type SharedModule } from "../modules/local-module-calls.js";
import type { RemoteCall } from "../modules/remote-calls.js";
import { majorOf } from "../provider/versions.js";
import { environmentFromSettings, environmentNames } from "../settings/environment.js";
import { loadSettings } from "../settings/load-settings.js";
import type { ModuleDecision } from "../settings/settings.js";
import { readTerragruntUnit, terragruntWorkingFolder } from "../terraform/terragrunt.js";
import { type Project, terraformFor } from "../workspace/workspace.js";
import { computeFix } from "./fix.js";

interface SharedModulesResult {
  /** Every call of a local module in the repository. */
  readonly callers: LocalModuleCalls;
  /** The modules that the fix converts, and that are also called by a root module which is not in tfmend.yaml. */
  readonly sharedModules: readonly SharedModule[];
  /** The root modules that only demonstrate or test a converted module, as under `examples`. They need no decision. */
  readonly exampleRoots: readonly string[];
  /** Returns a module's key under `modules` in tfmend.yaml, such as "../modules/site". */
  readonly settingsKeyOf: (folder: string) => string;
}

/** Finds the other root modules in the repository that call a local module which `fix` converts (`fix.converted`). */
export async function findSharedModules({ root, settings }: Project, fix: Fix): Promise<SharedModulesResult> {
  const environmentRoots = environmentNames(settings).map(
    (name) => environmentFromSettings(settings, name).root ?? root,
  );
  const realRoots = await Promise.all([root, ...environmentRoots].map((path) => realpath(path).catch(() => path)));
  // These need no decision: each environment of tfmend.yaml is upgraded in its turn.
  const upgradedRoots = [...realRoots, fix.root];
  const settingsFolder = await realpath(settings.folder ?? root);
  const callers =
    fix.converted.length > 0
      ? await LocalModuleCalls.readRepositoryOf([fix.root, settingsFolder, ...fix.converted])
      : LocalModuleCalls.none;
  const otherRoots = rootsThatCall(callers.findSharedModules(fix.converted, upgradedRoots));
  const exampleRoots = otherRoots.filter((otherRoot) => callers.isExample(otherRoot));
  return {
    callers,
    sharedModules: callers.findSharedModules(fix.converted, [...upgradedRoots, ...exampleRoots]),
    exampleRoots,
    settingsKeyOf: (folder) => settingsKey(settingsFolder, folder),
  };
}

function rootsThatCall(modules: readonly SharedModule[]): string[] {
  return [...new Set(modules.flatMap(({ roots }) => roots))];
}

function settingsKey(settingsFolder: string, folder: string): string {
  return relative(settingsFolder, folder).replaceAll(sep, "/") || ".";
}

/**
 * Returns the `source` of a Terragrunt unit, with the unit's key under `modules` in tfmend.yaml. Returns undefined
 * unless the project is a unit with a remote source.
 */
export async function findRemoteUnitSource({
  root,
  settings,
  environment,
}: Project): Promise<{ source: string; key: string } | undefined> {
  const source = (await readTerragruntUnit(environment.runner.terraform, root))?.source;
  if (!source || isAbsolute(source) || source.startsWith(".")) return undefined;
  return { source, key: settingsKey(settings.folder ?? root, root) };
}

/** Copies a Terragrunt unit's remote source from Terragrunt's cache into the repository, where `fix` can edit it. */
export async function copyRemoteUnitSource(
  { root, environment }: Project,
  source: string,
  { say }: Listener,
): Promise<void> {
  const terraform = terraformFor(environment, root);
  const cachedModule = await terragruntWorkingFolder(environment.runner.terraform, root, terraform);
  if (cachedModule === undefined) return;
  const copyFolder = await copyUnitSource(root, source, cachedModule);
  say(`Copied the unit's source to ${relative(".", copyFolder)}.`);
  // Terragrunt gives the new source a new cache folder, which is not initialised for the backend yet.
  await terraform.output(["init", "-input=false"], { help: "Run `terragrunt run -- init` here, and then this again." });
}

/**
 * Carries out the decisions that must come before the fix is written. Remote modules come first. If one was copied or
 * replaced, this returns true, and the caller must work out the fix again and call this function once more. Only then
 * is `leave-copy` carried out, and the result is false.
 */
export async function prepareModules(project: Project, fix: Fix, listener: Listener): Promise<boolean> {
  const decisions = project.settings.modules ?? {};
  const decidedCalls = fix.remoteCalls.filter(({ address }) => address in decisions);
  if (decidedCalls.length === 0) {
    await leaveUnconvertedCopies(project, fix, listener);
    return false;
  }
  for (const call of decidedCalls) {
    const decision = decisions[call.address];
    if (decision?.action === "release") await switchModuleRelease(call, decision);
    else listener.say(`Copied ${call.address} to ${relative(".", await copyRemoteModule(fix.root, call))}.`);
  }
  const help = "Correct the module's `source` or `version`, in its call and in tfmend.yaml, and run `terraform get`.";
  await terraformFor(project.environment, project.root).output(["get", "-no-color"], { help });
  return true;
}

/** Carries out `leave-copy`: the other root modules get an unconverted copy of a module, such as modules/site-v4. */
async function leaveUnconvertedCopies(project: Project, fix: Fix, { say }: Listener): Promise<void> {
  const decisions = project.settings.modules ?? {};
  const { callers, sharedModules, settingsKeyOf } = await findSharedModules(project, fix);
  // A module that contains the upgraded root module cannot be copied. `roots: []` makes that the only test.
  const modulesToCopy = sharedModules
    .filter(({ folder }) => decisions[settingsKeyOf(folder)]?.action === "leave-copy")
    .filter(({ folder }) => canLeaveCopy({ folder, roots: [] }, fix.root));
  if (modulesToCopy.length === 0) return;
  const suffix = `v${majorOf(project.pack.releases?.lastOldRelease ?? "0")}`;
  const copyFolders = await leaveCopies(modulesToCopy, callers, {
    upgradedFolders: callers.foldersReachedFrom(fix.root),
    suffix,
  });
  const rootNames = rootsThatCall(modulesToCopy).map((path) => relative(".", path));
  const copyNames = copyFolders.map((path) => relative(".", path));
  const verb = rootNames.length === 1 ? "calls" : "call";
  say(`${formatList(rootNames)} now ${verb} ${formatList(copyNames)}. Run \`terraform init\` there.`);
}

/**
 * Carries out `release`, by editing the `module` block. For `{ action: release, version: 2.0.0 }`:
 *
 *   version = "1.0.0"                   ->  version = "2.0.0"
 *   source  = "git::URL?ref=1.0.0"      ->  source  = "git::URL?ref=2.0.0"    (in a block without `version`)
 *
 * A decision with a `source` replaces both arguments. Throws if the block has the decided release already: this is
 * called only for a module that needs converting, so that release must be for the old provider too.
 */
async function switchModuleRelease(
  { address, file }: RemoteCall,
  decision: ModuleDecision & { action: "release" },
): Promise<void> {
  const moduleName = address.slice(address.lastIndexOf(".") + 1);
  const call = await readModuleCall(file, moduleName);
  const usesGitRef = decision.source === undefined && call.version === undefined;
  const source = usesGitRef ? withGitRef(call.source, decision.version) : (decision.source ?? call.source);
  const version = usesGitRef ? undefined : decision.version;
  if (source !== call.source || version !== call.version) return call.rewrite(source, version);
  throw new UserError(
    "module-still-old",
    `The release of ${address} that tfmend.yaml names is written for the old provider too.`,
    { help: `Under \`modules\`, name a later one, or decide \`${address}: { action: copy }\`.` },
  );
}

/** Sets the `ref` parameter of a git source, which names its release, or adds the parameter if there is none. */
function withGitRef(source: string, ref: string | undefined): string {
  if (ref === undefined) return source;
  if (/[?&]ref=/.test(source)) return source.replace(/(?<=[?&]ref=)[^&]*/, ref);
  return `${source}${source.includes("?") ? "&" : "?"}ref=${ref}`;
}

/** Writes a fix to disk, and converts the other root modules that call a module whose decision is `take-along`. */
export async function writeFix(project: Project, fix: Fix, flags: FixFlags, listener: Listener): Promise<void> {
  const { sharedModules, exampleRoots, settingsKeyOf } = await findSharedModules(project, fix);
  const takeAlongModules = sharedModules.filter(
    ({ folder }) => project.settings.modules?.[settingsKeyOf(folder)]?.action === "take-along",
  );
  await fix.write();
  await convertOtherRoots(project, rootsThatCall(takeAlongModules), flags, listener);
  const exampleNames = exampleRoots.map((path) => relative(".", path));
  if (exampleNames.length > 0)
    listener.warn(
      `These call a converted module, and are not converted: ${formatList(truncateList(exampleNames, 10))}.`,
    );
}

/**
 * Converts the configurations of other root modules, without their states. A root module is skipped, and left to its
 * own `tfmend upgrade`, in two cases: it calls a remote module for the old provider, or its conversion would break a
 * root module that is not among `roots`.
 */
async function convertOtherRoots(
  project: Project,
  roots: readonly string[],
  { strategy }: FixFlags,
  listener: Listener,
): Promise<void> {
  for (const root of roots) {
    const target = await chooseTarget(project);
    const name = relative(".", root);
    // A Terragrunt unit has no configuration of its own to convert.
    if (!existsSync(join(root, "terragrunt.hcl"))) {
      const settings = await loadSettings(root);
      const otherProject = { root, settings, pack: project.pack, environment: environmentFromSettings(settings) };
      const environment: EnvironmentToFix = { name, state: undefined, decisions: settings.decisions, accepted: [] };
      const fix = await computeFix(otherProject, environment, { strategy, to: target, probe: false }, listener);
      const { sharedModules } = await findSharedModules(otherProject, fix);
      const breaksAnotherRoot = rootsThatCall(sharedModules).some((caller) => !roots.includes(caller));
      if (fix.remoteCalls.length === 0 && !breaksAnotherRoot) {
        await fix.write();
        listener.say(`Converted ${formatCount(fix.files.length, "file")} of ${name}.`);
      }
    }
    listener.say(`${name} cannot plan until you have run \`tfmend upgrade\` there.`);
  }
}
