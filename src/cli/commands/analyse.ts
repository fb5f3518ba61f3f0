import { needsRepair, toReport } from "../../analysis/report.js";
import { shellQuote } from "../../base/shell-quote.js";
import { readState } from "../../state/parse-state.js";
import type { State } from "../../state/state.js";
import type { Place } from "../../workspace/workspace.js";
import { Exit, type ExitCode } from "../exit-code.js";
import type { AnalyseOptions } from "../options.js";
import { analysisMarkdown } from "../report/analysis-markdown.js";
import { analysisText } from "../report/analysis-text.js";
import { print, printJson, warn } from "../terminal.js";
import { analyseFor, idleDecisions, placeFor } from "../with-analysis.js";

export async function analyse(path: string | undefined, options: AnalyseOptions): Promise<ExitCode> {
  if (path !== undefined) return report(await readState(path), await placeFor(options), options, path);
  const { withWorkspace } = await import("../with-workspace.js");
  return withWorkspace("analyse", options, async (workspace) =>
    report(await workspace.readPulled(), workspace, options, undefined),
  );
}

async function report(
  state: State,
  place: Place,
  options: AnalyseOptions,
  path: string | undefined,
): Promise<ExitCode> {
  const { analysis, inputs, basisReason, warnings } = await analyseFor(
    state,
    place,
    options,
    path === undefined || options.config !== undefined,
  );
  const idle = idleDecisions(
    place.environment,
    state.instances.map(({ address }) => address),
  );
  const result = toReport(analysis, inputs, basisReason, [...warnings, ...idle]);
  for (const warning of result.warnings) warn(warning);

  const { format, verbose = false } = options;
  const settle = result.summary.manual
    ? "settle the manual entries under `decisions` in tfmend.yaml, then\n      "
    : "";
  const lacksToken = place.pack.service?.hasCredentials() === false;
  const needsLookup = result.instances.some(({ findings }) => findings.some(({ rule }) => rule === "needs-lookup"));
  const getToken = lacksToken && needsLookup ? "set a read-only token for the lookups, then\n      " : "";
  const next = needsRepair(result)
    ? settle +
      getToken +
      planCommand(
        path,
        { ...options, env: place.environment.runner.environment },
        path !== undefined && lacksToken && !needsLookup,
      )
    : "there is nothing to repair. Run `terraform plan`, and judge it with `tfmend verify`.";
  if (format === "json") printJson(result);
  else print(format === "markdown" ? analysisMarkdown(result, verbose) : analysisText(result, verbose, next));
  return needsRepair(result) ? Exit.needsUser : Exit.fine;
}

/** The `plan` command with the same choices. */
function planCommand(
  path: string | undefined,
  { to, provider, config, env, strategy, probe, playbook = [] }: AnalyseOptions,
  offline: boolean,
): string {
  const valued = Object.entries({ to, provider, config, env, strategy });
  const words = [
    ...(path === undefined ? [] : [path === "-" ? "STATE" : path]),
    ...valued.flatMap(([flag, value]) => (value === undefined ? [] : [`--${flag}`, value])),
    ...playbook.flatMap((file) => ["--playbook", file]),
    ...(probe ? [] : ["--no-probe"]),
    ...(offline ? ["--offline"] : []),
  ];
  return ["tfmend plan", ...words.map(shellQuote)].join(" ");
}
