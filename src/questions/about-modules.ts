// Builds the questions about modules that `fix` cannot simply edit: remote modules for the old provider, and local
// modules that other root modules call too. They must be answered before any edit is written. Each answer is a line in
// tfmend.yaml, whose key is a remote module's address or a shared module's folder:
//
//   modules:
//     module.zone: { action: copy }
//     ../modules/site: { action: leave-copy }
import { relative } from "node:path";
import { formatList, truncateList } from "../base/text/words.js";
import type { Fix } from "../fix/plan-fix.js";
import { canLeaveCopy } from "../modules/leave-copy.js";
import type { SharedModule } from "../modules/local-module-calls.js";
import type { RemoteCall } from "../modules/remote-calls.js";
import type { ModuleDecision } from "../settings/settings.js";
import { findSharedModules } from "../steps/modules.js";
import type { Project } from "../workspace/workspace.js";
import type { Choice, Question, SettingsAdditions } from "./question.js";

/** Returns one question for each undecided remote module, and a single question for all undecided shared modules. */
export async function questionsAboutModules(project: Project, fix: Fix): Promise<Question[]> {
  const decisions = project.settings.modules ?? {};
  const questions = fix.remoteCalls.filter(({ address }) => !(address in decisions)).map(questionAboutRemoteModule);
  const { sharedModules, settingsKeyOf } = await findSharedModules(project, fix);
  const undecided = sharedModules.filter(({ folder }) => !(settingsKeyOf(folder) in decisions));
  if (undecided.length > 0) questions.push(questionAboutSharedModules(undecided, settingsKeyOf, fix));
  return questions;
}

/** Returns the question for a Terragrunt unit with a remote source. Its key under `modules` is the unit's folder. */
export function questionAboutUnitSource(settingsKey: string): Question {
  const problem = "Its configuration comes from a remote source, and an edit in Terragrunt's cache would be lost.";
  return { heading: "This Terragrunt unit", problems: [problem], choices: [copyChoice(settingsKey)] };
}

function copyChoice(settingsKey: string): Choice {
  return {
    title: "Copy it into this repository",
    consequence:
      "It goes to modules/, with a note of its origin, and is converted there. Its addresses stay. It no longer follows its origin's releases.",
    additions: { modules: { [settingsKey]: { action: "copy" } } },
  };
}

function questionAboutRemoteModule({ address }: RemoteCall): Question {
  const releaseChoice: Choice = {
    title: "Use a release of it for the new provider",
    consequence:
      "You give the release's `version` or its `source`. tfmend works out the moves to its resources, and `verify` blocks whatever it would change.",
    // "VERSION" is a placeholder. `followUp` asks the user for the real value.
    additions: { modules: { [address]: { action: "release", version: "VERSION" } } },
    followUp: {
      question: "Its version, its git tag or its whole source",
      additionsWith: (answer) => ({ modules: { [address]: releaseDecisionFor(answer) } }),
    },
  };
  return {
    heading: address,
    problems: ["This remote module is written for the old provider, and tfmend cannot edit it where it is installed."],
    choices: [copyChoice(address), releaseChoice],
  };
}

/** Reads an answer such as "2.0.0" or "~> 2.0" as a version or a git tag, and any other answer as a whole source. */
function releaseDecisionFor(answer: string): ModuleDecision {
  const isVersion = /^[\w.~>=< -]+$/.test(answer);
  return isVersion ? { action: "release", version: answer } : { action: "release", source: answer };
}

function questionAboutSharedModules(
  modules: readonly SharedModule[],
  settingsKeyOf: (folder: string) => string,
  { root }: Fix,
): Question {
  const decideAll = (action: "take-along" | "leave-copy"): SettingsAdditions => ({
    modules: Object.fromEntries(modules.map(({ folder }) => [settingsKeyOf(folder), { action }])),
  });
  const takeAlongChoice: Choice = {
    title: "Take them along",
    consequence:
      "Their configurations are converted now too. None of them can plan until you have run `tfmend upgrade` in it.",
    additions: decideAll("take-along"),
  };
  const leaveCopyChoice: Choice = {
    title: "Leave them a copy",
    consequence:
      "They get an unconverted copy of each module, beside it, and go on as before. Only their `source` lines change.",
    additions: decideAll("leave-copy"),
  };
  const problems = modules.map(({ folder, roots }) => {
    const callers = formatList(truncateList(roots.map(displayPath), 10));
    return `Other root modules call ${displayPath(folder)}, and its conversion would break them: ${callers}.`;
  });
  const canCopyAll = modules.every((module) => canLeaveCopy(module, root));
  return {
    heading: formatList(modules.map(({ folder }) => displayPath(folder))),
    problems,
    choices: canCopyAll ? [leaveCopyChoice, takeAlongChoice] : [takeAlongChoice],
  };
}

function displayPath(path: string): string {
  return relative(".", path) || ".";
}
