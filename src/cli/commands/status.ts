import { listed, oneLine } from "../../base/text/words.js";
import { nextStep, type NextStep } from "../../flow/next-step.js";
import { workspacePlace } from "../../flow/session.js";
import { holdsOfOtherReleases } from "../../questions/about-holds.js";
import { describeEnvironment, environmentNames } from "../../settings/environment.js";
import { loadSettings } from "../../settings/load-settings.js";
import type { Hold } from "../../settings/settings.js";
import { Workspace } from "../../workspace/workspace.js";
import { choosePack } from "../choose-pack.js";
import { Exit, type ExitCode } from "../exit-code.js";
import type { EnvOptions, FormatOptions } from "../options.js";
import { wrap, wrapWithLabel } from "../terminal/layout.js";
import { paint, print, printJson } from "../terminal/output.js";

/** It reads only local files, so it needs no identity and no lock. */
export async function status({ env, format }: EnvOptions & FormatOptions): Promise<ExitCode> {
  const settings = await loadSettings(".");
  const environments = await Promise.all(
    (env === undefined ? environmentNames(settings) : [env]).map(async (name) => {
      const place = await workspacePlace(
        { root: ".", settings, environment: describeEnvironment(settings, name) },
        choosePack,
      );
      const workspace = await Workspace.look(place);
      return {
        name,
        ...inWords(await nextStep(workspace)),
        history: workspace.record.history,
        held: await heldIn(workspace),
      };
    }),
  );
  if (format === "json") {
    printJson({ formatVersion: 1, environments });
    return Exit.fine;
  }
  const widest = (key: "name" | "stage"): number =>
    Math.max(...environments.map((environment) => environment[key].length)) + 2;
  for (const { name, stage, next, reason, history, held } of environments) {
    const overrides = history
      .filter(({ event }) => event === "override")
      .map(({ by, at, detail = "" }) => paint.yellow(`  override by ${by} at ${at}, ${oneLine(detail)}`));
    const label = `${name.padEnd(widest("name"))}${stage.padEnd(widest("stage"))}next:`;
    const line = next.startsWith("tfmend ") ? `${label} ${next}` : wrapWithLabel(label, next);
    print(line.replace(name, paint.bold(name)), paint.dim(wrap(reason, "  ")), ...overrides, ...held.map(heldLine));
  }
  return Exit.fine;
}

/** `isUntried` says that another release of the provider has been installed since. */
type Held = Hold & { readonly isUntried: boolean };

async function heldIn(workspace: Workspace): Promise<Held[]> {
  const untried = await holdsOfOtherReleases(workspace);
  return workspace.environment.hold.map((hold) => ({ ...hold, isUntried: untried.includes(hold) }));
}

function heldLine({ address, ignore, reason, release = "", isUntried }: Held): string {
  const advice = isUntried
    ? ` That was under provider ${release}. \`tfmend upgrade\` tries whether the present one lets it go.`
    : "";
  return paint.yellow(
    wrapWithLabel(
      "held:",
      `${address} ignores ${listed(ignore)}, because: ${reason.replace(/\.$/, "")}.${advice}`,
      "  ",
    ),
  );
}

/** `next` is a command wherever that is all that it takes. */
function inWords(due: NextStep): { stage: string; next: string; reason: string } {
  const { stage, command = "nothing", first, waitsFor, reason } = due;
  if (waitsFor !== undefined) return { stage: `${stage.name}, waiting`, next: waitsFor, reason };
  if (first?.commands) return { stage: stage.name, next: `apply, then ${command}`, reason };
  return { stage: stage.name, next: command, reason: first ? `${reason} First ${first.task}.` : reason };
}
