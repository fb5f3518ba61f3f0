// `tfmend analyse` shows which state entries the target provider can read, and which need a repair. It changes nothing.
// This file runs the analysis, prints the report, and works out the report's `Next:` line:
//
//   $ tfmend analyse v4.tfstate
//   Not ready to apply yet. tfmend has a repair for 24 entries.
//   Next: tfmend plan v4.tfstate --offline
import { needsRepair, type Report } from "../../analysis/report.js";
import type { AnalyseFlags } from "../../flow/flags.js";
import { needsLookup } from "../../rules/needs-lookup.js";
import { readState } from "../../state/parse-state.js";
import { analyseAndReport as analyseState } from "../../steps/analyse.js";
import type { Project } from "../../workspace/workspace.js";
import { Exit, type ExitCode } from "../exit-code.js";
import { formatCommand } from "../format-command.js";
import { loadProject, openSession } from "../open-project.js";
import type { AnalyseOptions } from "../options.js";
import { analysisMarkdown } from "../report/analysis-markdown.js";
import { analysisText } from "../report/analysis-text.js";
import { nextStepText, sentenceWithCommands } from "../report/next-step-text.js";
import { analysisSarif } from "../report/sarif.js";
import { terminalListener } from "../terminal/listener.js";
import { print, printJson, warn } from "../terminal/output.js";

/** Analyses the given state file or, without one, the state that `tfmend pull` saved in the workspace, .tfmend/ENV/. */
export function analyse(statePath: string | undefined, options: AnalyseOptions): Promise<ExitCode> {
  return statePath === undefined ? analysePulledState(options) : analyseStateFile(statePath, options);
}

async function analyseStateFile(statePath: string, options: AnalyseOptions): Promise<ExitCode> {
  const state = await readState(statePath);
  const project = await loadProject(options);
  const readsConfiguration = options.config !== undefined;
  const { report } = await analyseState(state, project, options, readsConfiguration, terminalListener());
  return printAnalysis(report, project, options, statePath, suggestNextStep(report, project, statePath, options));
}

async function analysePulledState(options: AnalyseOptions): Promise<ExitCode> {
  const { nextStep } = await import("../../flow/next-step.js");
  const session = await openSession(options);
  return session.runStep("analyse", async (workspace) => {
    const state = await workspace.readPulled();
    const readsConfiguration = true;
    const { report } = await analyseState(state, workspace, options, readsConfiguration, terminalListener());
    const due = await nextStep(workspace);
    // If `plan` is due, the suggestion repeats this command's flags, and names what the user must do first.
    const statePath = undefined;
    const next = due.step === "plan" ? suggestNextStep(report, workspace, statePath, options) : nextStepText(due);
    return printAnalysis(report, workspace, options, statePath, next);
  });
}

/** Prints the report in the chosen format, and returns the exit code. `next` is the text of the `Next:` line. */
function printAnalysis(
  report: Report,
  project: Project,
  options: AnalyseOptions,
  statePath: string | undefined,
  next: string | undefined,
): ExitCode {
  for (const warning of report.warnings) warn(warning);

  const { format, verbose = false } = options;
  const reportOptions = { providerName: project.pack.name, verbose, next };
  if (format === "json") printJson(report);
  else if (format === "sarif") printJson(analysisSarif(report, { root: project.root, input: statePath }));
  else if (format === "markdown") print(analysisMarkdown(report, reportOptions));
  else print(analysisText(report, reportOptions));
  return needsRepair(report) ? Exit.needsUser : Exit.fine;
}

/** Returns the text of the `Next:` line. If the state needs a repair, that ends in a `tfmend plan` command. */
function suggestNextStep(
  report: Report,
  { pack, environment }: Project,
  statePath: string | undefined,
  options: AnalyseOptions,
): string {
  const flags = { ...options, env: environment.runner.environment };
  // If the state has only the resources of other providers, the suggestion is to analyse the first of those.
  const [uncheckedProvider] = report.unchecked;
  if (report.instances.length === 0 && uncheckedProvider) {
    const analyseCommand = commandWithAnalyseFlags("analyse", statePath, {
      for: uncheckedProvider.provider,
      config: flags.config,
      env: flags.env,
      probe: true,
    });
    const sentence = `the state has no ${pack.name} resources, so nothing was checked. In the root module, after \`terraform init -upgrade\`:`;
    return sentenceWithCommands(sentence, analyseCommand);
  }
  if (!needsRepair(report)) {
    const forProvider = uncheckedProvider ? ` for ${pack.name}` : "";
    return `there is nothing to repair${forProvider}. Run \`terraform plan\`, and check it with \`tfmend verify\`.`;
  }

  // `service` is the provider's API client. A provider without one needs no token, so undefined does not count.
  const lacksToken = pack.service?.hasCredentials() === false;
  const needsToken = report.instances.some(({ findings }) => findings.some(({ rule }) => rule === needsLookup.id));
  const tasks = [];
  // A manual entry is one that has no safe repair until the user decides.
  if (report.summary.manual) tasks.push("decide on the manual entries under `decisions` in tfmend.yaml, then");
  if (lacksToken && needsToken) tasks.push("set a read-only token for the lookups, then");
  // --offline takes the import IDs from the state, so a user without a token can still plan the repair of a file.
  const offlineFlag = statePath !== undefined && lacksToken && !needsToken ? " --offline" : "";
  const planCommand = commandWithAnalyseFlags("plan", statePath, flags) + offlineFlag;
  return [...tasks, planCommand].join("\n      ");
}

/** Returns a tfmend command with the given state and flags. A state from standard input appears as `STATE`. */
function commandWithAnalyseFlags(command: string, statePath: string | undefined, flags: AnalyseFlags): string {
  const { for: source, to, provider, config, env, strategy, probe, playbook } = flags;
  const words = [command];
  if (statePath !== undefined) words.push(statePath === "-" ? "STATE" : statePath);
  const commandLine = formatCommand(words, { for: source, to, provider, config, env, strategy, playbook });
  return probe ? commandLine : `${commandLine} --no-probe`;
}
