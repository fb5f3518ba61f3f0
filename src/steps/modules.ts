// Carries out what tfmend.yaml has under `modules`.
import { existsSync } from "node:fs";
import { realpath } from "node:fs/promises";
import { isAbsolute, join, relative, sep } from "node:path";
import { chooseTarget } from "../analysis/open-inputs.js";
import { atMost, count, listed } from "../base/text/words.js";
import { UserError } from "../base/user-error.js";
import type { Fix } from "../fix/plan-fix.js";
import type { FixFlags } from "../flow/flags.js";
import type { Listener } from "../flow/listener.js";
import { copyRemoteModule } from "../modules/copy-module.js";
import { copyUnitSource } from "../modules/copy-unit-source.js";
import { readCall } from "../modules/edit-call.js";
import { Callers, type SharedModule } from "../modules/find-callers.js";
import { canLeaveCopy, leaveCopies } from "../modules/leave-copy.js";
import type { RemoteCall } from "../modules/remote-calls.js";
import { majorOf } from "../provider/versions.js";
import { describeEnvironment, environmentNames } from "../settings/environment.js";
import { loadSettings } from "../settings/load-settings.js";
import type { ModuleDecision } from "../settings/settings.js";
import { describeUnit, unitModule } from "../terraform/terragrunt.js";
import { type Place, terraformFor } from "../workspace/workspace.js";
import { fixFor } from "./fix.js";

export interface Sharing {
  readonly callers: Callers;
  /** The modules that the fix converts, and that root modules call which are none of tfmend.yaml's environments. */
  readonly shared: readonly SharedModule[];
  /** The examples among their callers, which need no decision. */
  readonly examples: readonly string[];
  /** How tfmend.yaml names a module's folder. */
  readonly keyOf: (folder: string) => string;
}

export async function findShared({ root, settings }: Place, fix: Fix): Promise<Sharing> {
  const roots = environmentNames(settings).map((name) => describeEnvironment(settings, name).root ?? root);
  const known = await Promise.all([root, ...roots].map((path) => realpath(path).catch(() => path)));
  const base = await realpath(settings.folder ?? root);
  const callers = fix.converted.length > 0 ? await Callers.around([fix.root, base, ...fix.converted]) : Callers.none;
  const keyOf = (folder: string): string => relative(base, folder).replaceAll(sep, "/") || ".";
  const own = [...known, fix.root];
  const others = new Set(callers.sharedAmong(fix.converted, own).flatMap((one) => one.roots));
  const examples = [...others].filter((other) => callers.isExample(other));
  return { callers, shared: callers.sharedAmong(fix.converted, [...own, ...examples]), examples, keyOf };
}

/** The remote `source` of a Terragrunt unit, with the name by which tfmend.yaml decides on it. */
export async function remoteUnitSource({
  root,
  settings,
  environment,
}: Place): Promise<{ source: string; key: string } | undefined> {
  const source = (await describeUnit(environment.runner.terraform, root))?.source;
  if (!source || isAbsolute(source) || source.startsWith(".")) return undefined;
  return { source, key: relative(settings.folder ?? root, root).replaceAll(sep, "/") || "." };
}

export async function copyRemoteUnitSource(
  { root, environment }: Place,
  source: string,
  { say }: Listener,
): Promise<void> {
  const terraform = terraformFor(environment, root);
  const cached = await unitModule(environment.runner.terraform, root, terraform);
  if (cached === undefined) return;
  say(`Copied the unit's source to ${relative(".", await copyUnitSource(root, source, cached))}.`);
  // Another source gets another cache, which has no backend yet.
  await terraform.output(["init", "-input=false"], { help: "Run `terragrunt run -- init` here, and then this again." });
}

/** Copies modules and changes their calls, as decided. Whether it changed anything, so that the fix must be worked out again. */
export async function prepareModules(place: Place, fix: Fix, { say }: Listener): Promise<boolean> {
  const decided = place.settings.modules ?? {};
  const calls = fix.remoteCalls.filter(({ address }) => address in decided);
  for (const call of calls) {
    const decision = decided[call.address];
    if (decision?.action === "release") await useRelease(call, decision);
    else say(`Copied ${call.address} to ${relative(".", await copyRemoteModule(fix.root, call))}.`);
  }
  if (calls.length > 0) {
    const help = "Correct the module's `source` or `version`, in its call and in tfmend.yaml, and run `terraform get`.";
    await terraformFor(place.environment, place.root).output(["get", "-no-color"], { help });
    return true;
  }

  const { callers, shared, keyOf } = await findShared(place, fix);
  const left = shared.filter(
    ({ folder }) => decided[keyOf(folder)]?.action === "leave-copy" && canLeaveCopy({ folder, roots: [] }, fix.root),
  );
  if (left.length === 0) return false;
  const suffix = `v${majorOf(place.pack.releases?.previous ?? "0")}`;
  const copies = await leaveCopies(left, callers, { own: callers.calledFrom(fix.root), suffix });
  const roots = [...new Set(left.flatMap((one) => one.roots))].map((path) => relative(".", path));
  say(
    `${listed(roots)} now ${roots.length === 1 ? "calls" : "call"} ${listed(copies.map((path) => relative(".", path)))}. Run \`terraform init\` there.`,
  );
  return false;
}

async function useRelease(
  { address, file }: RemoteCall,
  wanted: ModuleDecision & { action: "release" },
): Promise<void> {
  const call = await readCall(file, address.slice(address.lastIndexOf(".") + 1));
  const source = wanted.source ?? (call.version === undefined ? withRef(call.source, wanted.version) : call.source);
  const version = call.version === undefined && wanted.source === undefined ? undefined : wanted.version;
  if (source !== call.source || version !== call.version) return call.rewrite(source, version);
  throw new UserError(
    "module-still-old",
    `The release of ${address} that tfmend.yaml names is written for the old provider too.`,
    {
      help: `Under \`modules\`, name a later one, or decide \`${address}: { action: copy }\`.`,
    },
  );
}

/** A git source names its release by `ref`. */
function withRef(source: string, ref: string | undefined): string {
  if (ref === undefined) return source;
  if (/[?&]ref=/.test(source)) return source.replace(/(?<=[?&]ref=)[^&]*/, ref);
  return `${source}${source.includes("?") ? "&" : "?"}ref=${ref}`;
}

/** Writes a fix, and converts the root modules that go along with it. */
export async function writeFix(place: Place, fix: Fix, choices: FixFlags, listener: Listener): Promise<void> {
  const { shared, examples, keyOf } = await findShared(place, fix);
  const along = shared.filter(({ folder }) => place.settings.modules?.[keyOf(folder)]?.action === "take-along");
  await fix.write();
  await takeAlong(place, [...new Set(along.flatMap(({ roots }) => roots))], choices, listener);
  const names = examples.map((path) => relative(".", path));
  if (names.length > 0)
    listener.warn(`These call a converted module, and are not converted: ${listed(atMost(names, 10))}.`);
}

/** Converts other root modules, without their states. One that would break yet another is left to its own upgrade. */
async function takeAlong(place: Place, roots: readonly string[], choices: FixFlags, listener: Listener): Promise<void> {
  for (const root of roots) {
    const to = await chooseTarget(place);
    const shown = relative(".", root);
    // A Terragrunt unit has no configuration of its own.
    if (!existsSync(join(root, "terragrunt.hcl"))) {
      const settings = await loadSettings(root);
      const other = { root, settings, pack: place.pack, environment: describeEnvironment(settings) };
      const subject = { name: shown, state: undefined, decisions: settings.decisions, accepted: [] };
      const fix = await fixFor(other, subject, { strategy: choices.strategy, to, probe: false }, listener);
      const { shared } = await findShared(other, fix);
      const isSafe =
        fix.remoteCalls.length === 0 && shared.every((one) => one.roots.every((caller) => roots.includes(caller)));
      if (isSafe) await fix.write();
      if (isSafe) listener.say(`Converted ${count(fix.files.length, "file")} of ${shown}.`);
    }
    listener.say(`${shown} cannot plan until you have run \`tfmend upgrade\` there.`);
  }
}
