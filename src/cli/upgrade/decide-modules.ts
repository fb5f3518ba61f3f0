// tfmend cannot simply edit a remote module, or a module that other root modules call too. Before `fix --write` or
// `upgrade` writes any edit, the user decides what to do with each such module. For a module from a registry, one
// choice is "Copy it into this repository". The fix, which is the set of edits to the .tf files, then converts the
// copy.
import type { Fix } from "../../fix/plan-fix.js";
import { questionAboutUnitSource, questionsAboutModules } from "../../questions/about-modules.js";
import { copyRemoteUnitSource, findRemoteUnitSource, prepareModules } from "../../steps/modules.js";
import type { Project } from "../../workspace/workspace.js";
import { terminalListener } from "../terminal/listener.js";
import { askQuestions } from "./ask-questions.js";

export interface ModuleDecisionContext {
  /** Reads tfmend.yaml again, since each answer adds to it. */
  readonly reloadProject: () => Promise<Project>;
  /** Works out the edits to the configuration, and writes nothing. */
  readonly planFix: () => Promise<Fix>;
  /** If false, the questions are shown, but no module is copied and no module call is changed. */
  readonly mayWrite: boolean;
  /** Prints the questions. */
  readonly show: (...lines: string[]) => void;
}

/**
 * Asks what to do with the remote and shared modules, and carries out the answers. Returns the fix to write, or
 * undefined if a question has no answer yet.
 */
export async function decideModulesAndPlanFix(context: ModuleDecisionContext): Promise<Fix | undefined> {
  const { reloadProject, planFix, mayWrite, show } = context;
  if (!(await decideTerragruntSource(context))) return undefined;
  // A copied module may call further remote modules, so this repeats until no module changes.
  for (;;) {
    const fix = await planFix();
    const questions = await questionsAboutModules(await reloadProject(), fix);
    const answers = await askQuestions(questions, await reloadProject(), show);
    if (answers.length < questions.length) return undefined;
    if (!mayWrite) return fix;
    const haveModulesChanged = await prepareModules(await reloadProject(), fix, terminalListener());
    if (!haveModulesChanged) return fix;
  }
}

/**
 * If the folder is a Terragrunt unit whose `source` is remote, asks whether to copy that source into the repository,
 * and copies it. Returns false if the user has not agreed yet.
 */
async function decideTerragruntSource({ reloadProject, mayWrite, show }: ModuleDecisionContext): Promise<boolean> {
  const unit = await findRemoteUnitSource(await reloadProject());
  if (!unit) return true;
  const { settings } = await reloadProject();
  if (settings.modules?.[unit.key]?.action !== "copy") {
    const answers = await askQuestions([questionAboutUnitSource(unit.key)], await reloadProject(), show);
    if (answers.length === 0) return false;
  }
  if (mayWrite) await copyRemoteUnitSource(await reloadProject(), unit.source, terminalListener());
  return true;
}
