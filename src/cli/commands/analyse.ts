import { needsRepair, type Report } from "../../analysis/report.js";
import type { AnalyseFlags } from "../../flow/flags.js";
import { needsLookup } from "../../rules/needs-lookup.js";
import { readState } from "../../state/parse-state.js";
import { analyse as analyseState } from "../../steps/analyse.js";
import type { Place } from "../../workspace/workspace.js";
import { Exit, type ExitCode } from "../exit-code.js";
import { formatCommand } from "../format-command.js";
import { loadPlace, openSession } from "../open-place.js";
import type { AnalyseOptions } from "../options.js";
import { analysisMarkdown } from "../report/analysis-markdown.js";
import { analysisText } from "../report/analysis-text.js";
import { nextStepText } from "../report/next-step-text.js";
import { analysisSarif } from "../report/sarif.js";
import { terminalListener } from "../terminal/listener.js";
import { print, printJson, warn } from "../terminal/output.js";

export async function analyse(path: string | undefined, options: AnalyseOptions): Promise<ExitCode> {
  if (path !== undefined) {
    const [state, place] = [await readState(path), await loadPlace(options)];
    const { report } = await analyseState(state, place, options, options.config !== undefined, terminalListener());
    return render(report, place, options, path, nextFor(report, place, path, options));
  }
  const { nextStep } = await import("../../flow/next-step.js");
  return (await openSession(options)).locked("analyse", async (workspace) => {
    const { report } = await analyseState(await workspace.readPulled(), workspace, options, true, terminalListener());
    const due = await nextStep(workspace);
    // `plan` is given the choices of this analysis, and what the report has found to come before it.
    const next = due.step === "plan" ? nextFor(report, workspace, undefined, options) : nextStepText(due);
    return render(report, workspace, options, undefined, next);
  });
}

function render(
  result: Report,
  place: Place,
  options: AnalyseOptions,
  path: string | undefined,
  next: string | undefined,
): ExitCode {
  for (const warning of result.warnings) warn(warning);

  const { format, verbose = false } = options;
  const view = { name: place.pack.name, verbose, next };
  if (format === "json") printJson(result);
  else if (format === "sarif") printJson(analysisSarif(result, { root: place.root, input: path }));
  else if (format === "markdown") print(analysisMarkdown(result, view));
  else print(analysisText(result, view));
  return needsRepair(result) ? Exit.needsUser : Exit.fine;
}

function nextFor(
  report: Report,
  { pack, environment }: Place,
  path: string | undefined,
  options: AnalyseOptions,
): string {
  const choices = { ...options, env: environment.runner.environment };
  const [other] = report.unchecked;
  if (report.instances.length === 0 && other) {
    const check = withChoices("analyse", path, {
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
  return [...steps, withChoices("plan", path, choices) + offline].join("\n      ");
}

/** Another command with the same choices. */
function withChoices(command: string, path: string | undefined, choices: AnalyseFlags): string {
  const { to, provider, config, env, strategy, probe, playbook } = choices;
  const words = path === undefined ? [command] : [command, path === "-" ? "STATE" : path];
  return (
    formatCommand(words, { for: choices.for, to, provider, config, env, strategy, playbook }) +
    (probe ? "" : " --no-probe")
  );
}
