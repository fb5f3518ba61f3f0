import type { Fix } from "../../fix/plan-fix.js";
import { questionAboutUnitSource, questionsAboutModules } from "../../questions/about-modules.js";
import { copyRemoteUnitSource, prepareModules, remoteUnitSource } from "../../steps/modules.js";
import type { Place } from "../../workspace/workspace.js";
import { terminalListener } from "../terminal/listener.js";
import { askQuestions } from "./ask-questions.js";

/** How a command works out a fix. `place` reads tfmend.yaml afresh, since an answer adds to it. */
export interface ModuleDecisionContext {
  readonly place: () => Promise<Place>;
  readonly fix: () => Promise<Fix>;
  /** False where it may only show the questions. */
  readonly mayWrite: boolean;
  readonly show: (...lines: string[]) => void;
}

/**
 * Asks what is to become of remote and shared modules, and carries that out. Gives the fix to write, or undefined where
 * a question is still open. A copied module may call further remote ones, so this goes round.
 */
export async function decideModulesAndPlanFix({
  place,
  fix,
  mayWrite,
  show,
}: ModuleDecisionContext): Promise<Fix | undefined> {
  const unit = await remoteUnitSource(await place());
  if (unit) {
    const isDecided = (await place()).settings.modules?.[unit.key]?.action === "copy";
    if (!isDecided && (await askQuestions([questionAboutUnitSource(unit.key)], await place(), show)).length === 0)
      return undefined;
    if (mayWrite) await copyRemoteUnitSource(await place(), unit.source, terminalListener());
  }
  for (;;) {
    const found = await fix();
    const questions = await questionsAboutModules(await place(), found);
    const answered = await askQuestions(questions, await place(), show);
    if (answered.length < questions.length) return undefined;
    if (!mayWrite || !(await prepareModules(await place(), found, terminalListener()))) return found;
  }
}
