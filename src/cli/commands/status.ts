// `tfmend status` shows how far each environment's upgrade is, and what to run next:
//
//   prod  not pulled  next: tfmend pull --env prod
//     No state has been pulled.
import { formatList, oneLine } from "../../base/text/words.js";
import { nextStep, type NextStep } from "../../flow/next-step.js";
import { projectForEnvironment } from "../../flow/session.js";
import { holdsOfOtherReleases } from "../../questions/about-holds.js";
import { environmentFromSettings, environmentNames } from "../../settings/environment.js";
import { loadSettings } from "../../settings/load-settings.js";
import type { Hold, Settings } from "../../settings/settings.js";
import { Workspace } from "../../workspace/workspace.js";
import { choosePack } from "../choose-pack.js";
import { Exit, type ExitCode } from "../exit-code.js";
import type { EnvOptions, FormatOptions } from "../options.js";
import { wrap, wrapWithLabel } from "../terminal/layout.js";
import { paint, print, printJson } from "../terminal/output.js";

/** One environment's status. `--format json` prints it with these field names. */
interface EnvironmentStatus {
  readonly name: string;
  /** How far the upgrade is, such as "not pulled" or "approved, waiting". */
  readonly stage: string;
  /** The command to run next, or a sentence if a command alone is not enough. */
  readonly next: string;
  /** The sentence that says why `next` comes next. */
  readonly reason: string;
  /** The events that were recorded for the environment, such as an override. */
  readonly history: Workspace["record"]["history"];
  readonly held: readonly HoldStatus[];
}

/**
 * A hold from tfmend.yaml: an `ignore_changes` that the user chose in order to get past a blocked change. `isUntried`
 * is true if the hold was made under another provider release than the installed one, which may not need the hold.
 */
type HoldStatus = Hold & { readonly isUntried: boolean };

/**
 * Runs `tfmend status`. It only reads local files, so it takes no lock, and does not detect which environment the user
 * is in.
 */
export async function status({ env, format }: EnvOptions & FormatOptions): Promise<ExitCode> {
  const settings = await loadSettings(".");
  const names = env === undefined ? environmentNames(settings) : [env];
  const environments = await Promise.all(names.map((name) => readStatus(settings, name)));
  if (format === "json") printJson({ formatVersion: 1, environments });
  else printStatuses(environments);
  return Exit.fine;
}

async function readStatus(settings: Settings, name: string): Promise<EnvironmentStatus> {
  const environment = environmentFromSettings(settings, name);
  const project = await projectForEnvironment({ root: ".", settings, environment }, choosePack);
  const workspace = await Workspace.openReadOnly(project);
  return {
    name,
    ...describeNextStep(await nextStep(workspace)),
    history: workspace.record.history,
    held: await readHolds(workspace),
  };
}

function describeNextStep(due: NextStep): Pick<EnvironmentStatus, "stage" | "next" | "reason"> {
  const { stage, command = "nothing", userTask, waitsFor, reason } = due;
  // `waitsFor` is set if another environment must be finished first, and says what to do there.
  if (waitsFor !== undefined) return { stage: `${stage.name}, waiting`, next: waitsFor, reason };
  // The only task of the user that comes with commands is the apply after a push.
  if (userTask?.commands) return { stage: stage.name, next: `apply, then ${command}`, reason };
  return { stage: stage.name, next: command, reason: userTask ? `${reason} First ${userTask.task}.` : reason };
}

async function readHolds(workspace: Workspace): Promise<HoldStatus[]> {
  const untried = await holdsOfOtherReleases(workspace);
  return workspace.environment.hold.map((hold) => ({ ...hold, isUntried: untried.includes(hold) }));
}

function printStatuses(environments: readonly EnvironmentStatus[]): void {
  const nameWidth = Math.max(...environments.map(({ name }) => name.length)) + 2;
  const stageWidth = Math.max(...environments.map(({ stage }) => stage.length)) + 2;
  for (const { name, stage, next, reason, history, held } of environments) {
    // An override is a use of --override, with which someone did not wait for an earlier environment.
    const overrideLines = history
      .filter(({ event }) => event === "override")
      .map(({ by, at, detail = "" }) => paint.yellow(`  override by ${by} at ${at}, ${oneLine(detail)}`));
    const label = `${name.padEnd(nameWidth)}${stage.padEnd(stageWidth)}next:`;
    // A command is not wrapped, so that it can be copied.
    const line = next.startsWith("tfmend ") ? `${label} ${next}` : wrapWithLabel(label, next);
    print(line.replace(name, paint.bold(name)), paint.dim(wrap(reason, "  ")), ...overrideLines, ...held.map(holdLine));
  }
}

function holdLine({ address, ignore, reason, release = "", isUntried }: HoldStatus): string {
  const description = `${address} ignores ${formatList(ignore)}, because: ${reason.replace(/\.$/, "")}.`;
  const advice = isUntried
    ? ` That was under provider ${release}. \`tfmend upgrade\` checks whether the installed release needs this hold.`
    : "";
  return paint.yellow(wrapWithLabel("held:", description + advice, "  "));
}
