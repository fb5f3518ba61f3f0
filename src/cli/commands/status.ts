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
  readonly stage: string;
  /** The command to run next, or a sentence if a command alone is not enough. */
  readonly next: string;
  readonly reason: string;
  readonly history: Workspace["record"]["history"];
  readonly held: readonly HoldStatus[];
}

/** A hold from tfmend.yaml. `isUntried` is true if another provider release has been installed since it was made. */
type HoldStatus = Hold & { readonly isUntried: boolean };

/** Runs `tfmend status`. It reads only local files, so it checks no identity and takes no lock. */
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
  if (waitsFor !== undefined) return { stage: `${stage.name}, waiting`, next: waitsFor, reason };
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
