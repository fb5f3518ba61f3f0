import { needsRepair, type Report, toReport } from "../../analysis/report.js";
import { shellQuote } from "../../base/shell-quote.js";
import { needsLookup } from "../../rules/needs-lookup.js";
import { readState } from "../../state/parse-state.js";
import type { State } from "../../state/state.js";
import type { Place } from "../../workspace/workspace.js";
import { Exit, type ExitCode } from "../exit-code.js";
import type { AnalyseOptions, StateOptions } from "../options.js";
import { analysisMarkdown } from "../report/analysis-markdown.js";
import { analysisText } from "../report/analysis-text.js";
import { analysisSarif } from "../report/sarif.js";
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
  const view = { name: place.pack.name, verbose, next: nextStep(result, place, path, options) };
  if (format === "json") printJson(result);
  else if (format === "sarif") printJson(analysisSarif(result, { root: place.root, input: path }));
  else if (format === "markdown") print(analysisMarkdown(result, view));
  else print(analysisText(result, view));
  return needsRepair(result) ? Exit.needsUser : Exit.fine;
}

function nextStep(
  report: Report,
  { pack, environment }: Place,
  path: string | undefined,
  options: AnalyseOptions,
): string {
  const choices = { ...options, env: environment.runner.environment };
  const [other] = report.unchecked;
  if (report.instances.length === 0 && other) {
    const check = commandLine("analyse", path, {
      for: other.provider,
      config: choices.config,
      env: choices.env,
      probe: true,
    });
    return `nothing here is ${pack.name}'s, so nothing was checked. In the root module, after \`terraform init -upgrade\`:\n      ${check}`;
  }
  if (!needsRepair(report)) {
    const whose = other ? ` for ${pack.name}` : "";
    return `there is nothing to repair${whose}. Run \`terraform plan\`, and judge it with \`tfmend verify\`.`;
  }

  const lacksToken = pack.service?.hasCredentials() === false;
  const needsToken = report.instances.some(({ findings }) => findings.some(({ rule }) => rule === needsLookup.id));
  const steps = [];
  if (report.summary.manual) steps.push("settle the manual entries under `decisions` in tfmend.yaml, then");
  if (lacksToken && needsToken) steps.push("set a read-only token for the lookups, then");
  const offline = path !== undefined && lacksToken && !needsToken ? " --offline" : "";
  return [...steps, commandLine("plan", path, choices) + offline].join("\n      ");
}

/** Another command with the same choices. */
function commandLine(command: string, path: string | undefined, options: StateOptions): string {
  const { to, provider, config, env, strategy, probe, playbook = [] } = options;
  const valued = Object.entries({ for: options.for, to, provider, config, env, strategy });
  const words = [
    ...(path === undefined ? [] : [path === "-" ? "STATE" : path]),
    ...valued.flatMap(([flag, value]) => (value === undefined ? [] : [`--${flag}`, value])),
    ...playbook.flatMap((file) => ["--playbook", file]),
    ...(probe ? [] : ["--no-probe"]),
  ];
  return [`tfmend ${command}`, ...words.map(shellQuote)].join(" ");
}
