import { oneLine } from "../../base/words.js";
import { describeEnvironment, environmentNames } from "../../settings/environment.js";
import { loadSettings } from "../../settings/load-settings.js";
import { stageOf } from "../../workspace/stage.js";
import { Workspace } from "../../workspace/workspace.js";
import { Exit, type ExitCode } from "../exit-code.js";
import { labelled } from "../layout.js";
import type { EnvOptions, FormatOptions } from "../options.js";
import { paint, print, printJson } from "../terminal.js";
import { workspacePlace } from "../with-workspace.js";

/** It reads only local files, so it needs no identity and no lock. */
export async function status({ env, format }: EnvOptions & FormatOptions): Promise<ExitCode> {
  const settings = await loadSettings(".");
  const environments = await Promise.all(
    (env === undefined ? environmentNames(settings) : [env]).map(async (name) => {
      const workspace = await Workspace.look(await workspacePlace(".", settings, describeEnvironment(settings, name)));
      return { name, ...(await stageOf(workspace)), history: workspace.record.history };
    }),
  );
  if (format === "json") {
    printJson({ formatVersion: 1, environments });
    return Exit.fine;
  }
  const widest = (key: "name" | "stage"): number =>
    Math.max(...environments.map((environment) => environment[key].length)) + 2;
  for (const { name, stage, next, history } of environments) {
    const overrides = history
      .filter(({ event }) => event === "override")
      .map(({ by, at, detail = "" }) => paint.yellow(`  override by ${by} at ${at}, ${oneLine(detail)}`));
    const label = `${name.padEnd(widest("name"))}${stage.padEnd(widest("stage"))}next:`;
    const line = next.startsWith("tfmend ") ? `${label} ${next}` : labelled(label, next);
    print(line.replace(name, paint.bold(name)), ...overrides);
  }
  return Exit.fine;
}
