// A choice is offered only once it has been tried. All of that happens on copies, and changes nothing.
import { join } from "node:path";
import { chooseTarget, openPlaybook } from "../analysis/open-inputs.js";
import { readBackend } from "../backend/backend.js";
import { writeAtomic } from "../base/files/write-atomic.js";
import { once } from "../base/remember.js";
import type { Fix } from "../fix/plan-fix.js";
import { assume, type Assumed, type FixFlags, type VerifyFlags } from "../flow/flags.js";
import type { Listener } from "../flow/listener.js";
import { makePlan } from "../local-copy/make-plan.js";
import { openShadow } from "../local-copy/shadow.js";
import { hiddenTexts } from "../playbook/secrets.js";
import { type Answers, joinAnswers, type SomeAnswers } from "../settings/settings.js";
import { readState } from "../state/parse-state.js";
import { fixWorkspace } from "../steps/fix.js";
import { judgePlan } from "../steps/judge-plan.js";
import type { Plan } from "../terraform-plan/plan.js";
import type { Verification } from "../verify/verification.js";
import { Workspace } from "../workspace/workspace.js";
import type { Choice } from "./question.js";

export interface Trying {
  readonly workspace: Workspace;
  readonly choices: FixFlags & VerifyFlags;
  readonly listener: Listener;
}

/** A plan of the configuration as `fix` would leave it, and its verdict. */
export interface Tried {
  readonly plan: Plan;
  readonly verification: Verification;
}

/** Tries a choice for each of some blocks, all at once. Gives those for which it worked, or undefined where that cannot be told apart. */
type Attempt<Block> = (tried: ReadonlyMap<Block, Choice>) => Promise<Block[] | undefined>;

/** For each block, the first of its candidates that works. */
export async function firstThatWorks<Block>(
  blocks: readonly Block[],
  candidatesOf: (block: Block) => readonly Choice[],
  attempt: Attempt<Block>,
): Promise<Map<Block, Choice>> {
  const found = new Map<Block, Choice>();
  const tryTogether = async (pairs: readonly (readonly [Block, Choice])[]): Promise<void> => {
    const working = await attempt(new Map(pairs));
    for (const [block, choice] of pairs) if (working?.includes(block)) found.set(block, choice);
    if (working || pairs.length === 1) return;
    await tryTogether(pairs.slice(0, pairs.length / 2));
    await tryTogether(pairs.slice(pairs.length / 2));
  };
  const candidates = new Map(blocks.map((block) => [block, candidatesOf(block)]));
  for (let index = 0; ; index++) {
    const pairs = [...candidates].flatMap(([block, { [index]: choice }]) =>
      choice && !found.has(block) ? [[block, choice] as const] : [],
    );
    if (pairs.length === 0) return found;
    await tryTogether(pairs);
  }
}

/** A choice works where the plan with it, and its dry run, pass a test. */
export function inAPlan<Block>(trying: Trying, passes: (block: Block, tried: Tried) => boolean): Attempt<Block> {
  return async (choices) => {
    const tried = await planAssuming(trying, { assuming: answersOf(choices) });
    return tried && [...choices.keys()].filter((block) => passes(block, tried));
  };
}

/** A choice works where the configuration that `fix` writes with it no longer has the block's errors, and has no new ones. */
export function byValidating<Block extends { readonly address: string }>({
  workspace,
  choices,
  listener,
}: Trying): Attempt<Block> {
  const fixAssuming = (assuming: SomeAnswers): Promise<Fix> =>
    fixWorkspace(workspace, { ...choices, assuming }, listener);
  const asItIs = once(() => fixAssuming({}));
  return async (tried) => {
    const [before, after] = [await asItIs(), await fixAssuming(answersOf(tried))];
    const addresses = [...tried.keys()].map(({ address }) => address);
    const isRefused = (address: string): boolean => after.refusals.some((refusal) => refusal.address === address);
    const known = new Set(before.todos.map(({ problem }) => problem));
    const hasNewProblem = after.todos.some(({ problem }) => !known.has(problem));
    if (after.diff === before.diff || (hasNewProblem && !addresses.some(isRefused))) return undefined;
    return [...tried.keys()].filter(({ address }) => !isRefused(address));
  };
}

/** Plans and judges the configuration as `fix` would leave it. Undefined where `fix` has no edit, or the plan fails. */
export async function planAssuming(
  { workspace, choices, listener }: Trying,
  assumed: Assumed,
): Promise<Tried | undefined> {
  const { changes } = await fixWorkspace(workspace, { ...choices, ...assumed }, listener);
  if (changes.length === 0) return undefined;
  const isCopy = workspace.record.round !== undefined && !workspace.isPushed;
  const state = isCopy ? await readState(workspace.copyPath) : await readBackend(workspace);
  const path = join(workspace.scratch, "tried.tfstate");
  await writeAtomic(path, state.text);

  const playbook = await openPlaybook(workspace, choices.playbook);
  const secrets = hiddenTexts(state.instances, playbook);
  const shadow = await openShadow(workspace, {
    state: path,
    target: await chooseTarget(workspace),
    secrets,
    edits: changes,
  });
  const { plan } = await makePlan(workspace, shadow, listener);
  if (plan.errored) return undefined;

  const { root, settings, pack } = workspace;
  const environment = { ...workspace.environment, ...assume(workspace.environment, assumed) };
  const original = workspace.record.round && (await workspace.readPulled());
  const place = { root, settings, pack, environment };
  return { plan, verification: await judgePlan(plan, original, { place, playbook, choices, listener }) };
}

function answersOf(tried: ReadonlyMap<unknown, Choice>): Answers {
  return [...tried.values()].reduce((all, { entries }) => joinAnswers(all, entries), joinAnswers({}));
}
