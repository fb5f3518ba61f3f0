// `upgrade` tries a choice before it offers it. To try "Hold it" for a DNS record, for example, it runs `fix` in memory
// as if tfmend.yaml had that `hold`, which adds `ignore_changes` to the block. It then makes a Terraform plan of the
// edited files, to see whether the update is gone. Some choices need only `terraform validate`. All of that happens on
// copies, and changes nothing.
//
// `Block` is whatever a question is about, usually one `resource` block.
import { join } from "node:path";
import { chooseTarget, openPlaybook } from "../analysis/open-inputs.js";
import { readBackend } from "../backend/backend.js";
import { writeAtomic } from "../base/files/write-atomic.js";
import { once } from "../base/memoize.js";
import type { Fix } from "../fix/plan-fix.js";
import { type AssumedSettings, type FixFlags, type VerifyFlags, withAssumedSettings } from "../flow/flags.js";
import type { Listener } from "../flow/listener.js";
import { runTerraformPlan } from "../local-copy/run-terraform-plan.js";
import { openScratchFolder } from "../local-copy/scratch-folder.js";
import { textsToMask } from "../playbook/secrets.js";
import { type Answers, joinAnswers, type PartialAnswers } from "../settings/settings.js";
import { readState } from "../state/parse-state.js";
import { computeWorkspaceFix } from "../steps/fix.js";
import { judgePlan } from "../steps/judge-plan.js";
import type { Plan } from "../terraform-plan/plan.js";
import type { Verification } from "../verify/verification.js";
import { type Project, Workspace } from "../workspace/workspace.js";
import type { Choice } from "./question.js";

/** What is needed to build questions, and to try their choices. */
export interface QuestionContext {
  readonly workspace: Workspace;
  readonly flags: FixFlags & VerifyFlags;
  readonly listener: Listener;
}

/** A Terraform plan of the configuration as `fix` would leave it, with the verdict on that plan. */
export interface TrialPlan {
  readonly plan: Plan;
  readonly verification: Verification;
}

/**
 * Tries one choice for each of several blocks, all at once, and returns the blocks whose choice worked. Returns
 * undefined if the trial as a whole failed, so that it is not known which choice is to blame.
 */
type ChoicesTest<Block> = (choices: ReadonlyMap<Block, Choice>) => Promise<Block[] | undefined>;

/**
 * Returns, for each block, the first of its candidate choices that passes the test. A test can cost a whole Terraform
 * plan, so the first candidates of all blocks are tried together. Then come the second candidates of the remaining
 * blocks, and so on.
 */
export async function findWorkingChoices<Block>(
  blocks: readonly Block[],
  candidatesOf: (block: Block) => readonly Choice[],
  test: ChoicesTest<Block>,
): Promise<Map<Block, Choice>> {
  const workingChoices = new Map<Block, Choice>();
  const tryBatch = async (batch: readonly (readonly [Block, Choice])[]): Promise<void> => {
    const passedBlocks = await test(new Map(batch));
    if (passedBlocks) {
      for (const [block, choice] of batch) if (passedBlocks.includes(block)) workingChoices.set(block, choice);
    } else if (batch.length > 1) {
      // One bad choice can make the whole trial fail, so each half is tried by itself.
      const middle = Math.floor(batch.length / 2);
      await tryBatch(batch.slice(0, middle));
      await tryBatch(batch.slice(middle));
    }
  };
  const candidatesByBlock = new Map(blocks.map((block) => [block, candidatesOf(block)]));
  for (let index = 0; ; index++) {
    const batch: [Block, Choice][] = [];
    for (const [block, candidates] of candidatesByBlock) {
      const choice = candidates[index];
      if (choice && !workingChoices.has(block)) batch.push([block, choice]);
    }
    if (batch.length === 0) return workingChoices;
    await tryBatch(batch);
  }
}

/** Returns a test that makes and verifies a Terraform plan with the choices, and calls `passes` for each block. */
export function testByPlanning<Block>(
  context: QuestionContext,
  passes: (block: Block, trial: TrialPlan) => boolean,
): ChoicesTest<Block> {
  return async (choices) => {
    const trial = await planWithAssumedSettings(context, { addedAnswers: answersOf(choices) });
    return trial && [...choices.keys()].filter((block) => passes(block, trial));
  };
}

/**
 * Returns a test that needs no Terraform plan. It runs `fix` with and without the choices. A choice passes if the
 * provider does not refuse its block afterwards. The trial as a whole fails if the choices edit nothing, or cause a new
 * problem that cannot be put down to one block.
 */
export function testByValidating<Block extends { readonly address: string }>(
  context: QuestionContext,
): ChoicesTest<Block> {
  const { workspace, flags, listener } = context;
  const fixWith = (addedAnswers: PartialAnswers): Promise<Fix> =>
    computeWorkspaceFix(workspace, { ...flags, addedAnswers }, listener);
  const fixWithoutChoices = once(() => fixWith({}));
  return async (choices) => {
    const before = await fixWithoutChoices();
    const after = await fixWith(answersOf(choices));
    const hasNoEffect = after.diff === before.diff;
    if (hasNoEffect) return undefined;

    const blocks = [...choices.keys()];
    const isStillRefused = ({ address }: Block): boolean =>
      after.refusals.some((refusal) => refusal.address === address);
    // A todo is a problem that `fix` leaves to the user, such as an error from `terraform validate`.
    const earlierProblems = new Set(before.todos.map(({ problem }) => problem));
    const hasNewProblem = after.todos.some(({ problem }) => !earlierProblems.has(problem));
    // A new problem is put down to a block that is still refused. Without such a block, any choice may have caused it.
    if (hasNewProblem && !blocks.some(isStillRefused)) return undefined;
    return blocks.filter((block) => !isStillRefused(block));
  };
}

/**
 * Plans and judges the configuration as `fix` would leave it with the assumed edits of tfmend.yaml. Returns undefined
 * if `fix` would edit nothing, or if the Terraform plan fails.
 */
export async function planWithAssumedSettings(
  { workspace, flags, listener }: QuestionContext,
  assumed: AssumedSettings,
): Promise<TrialPlan | undefined> {
  const { changes: edits } = await computeWorkspaceFix(workspace, { ...flags, ...assumed }, listener);
  if (edits.length === 0) return undefined;
  // Until the push, only the working copy has the repaired state.
  const usesWorkingCopy = workspace.progressIfPulled !== undefined && !workspace.isPushed;
  const state = usesWorkingCopy ? await readState(workspace.workingCopyPath) : await readBackend(workspace);
  const statePath = join(workspace.tempFolder, "tried.tfstate");
  await writeAtomic(statePath, state.text);

  const playbook = await openPlaybook(workspace, flags.playbook);
  const secrets = textsToMask(state.instances, playbook);
  const target = await chooseTarget(workspace);
  // A scratch folder is a temporary copy of the root module. It gets the edited files, and this state as its backend.
  const terraform = await openScratchFolder(workspace, { statePath, target, secrets, edits });
  const { plan } = await runTerraformPlan(workspace, terraform, listener);
  if (plan.errored) return undefined;

  const { root, settings, pack } = workspace;
  const environment = { ...workspace.environment, ...withAssumedSettings(workspace.environment, assumed) };
  const project: Project = { root, settings, pack, environment };
  const original = await workspace.readPulledIfAny();
  const verification = await judgePlan(plan, original, { project, playbook, flags, listener });
  return { plan, verification };
}

/** Merges what the choices add to tfmend.yaml into one set of answers. */
function answersOf(choices: ReadonlyMap<unknown, Choice>): Answers {
  let answers = joinAnswers({});
  for (const { additions } of choices.values()) answers = joinAnswers(answers, additions);
  return answers;
}
