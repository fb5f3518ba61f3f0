// Builds the questions that `tfmend upgrade` asks after `verify`. They are about blocked changes, and about recurring
// differences, which are updates that every later plan would show again. There is one question for each `resource`
// block. If the apply would set a DNS record's live `content` back to 192.0.2.1, for example, the choices are:
// - Keep the live value, by writing it into the configuration.
// - Hold it, which adds `ignore_changes = [content]` to the block.
// - Stop managing the record.
// - Accept the change.
//
// Each of the first three is tried on a copy, and is offered only if it works.
import { chooseTarget, openPlaybook } from "../analysis/open-inputs.js";
import { groupBy } from "../base/group-by.js";
import { truncateList } from "../base/text/words.js";
import type { Hold } from "../settings/settings.js";
import { blockAddressOf, formatAddress, impliedProvider, parseAddress } from "../state/address.js";
import { isSameProvider, managedInstances } from "../state/state.js";
import type { VerifyStepResult } from "../steps/verify.js";
import { TypeFacts } from "../type-facts/type-facts.js";
import { evidenceFromCatalog } from "../verify/evidence.js";
import { candidateIgnoreLists } from "../verify/holds.js";
import { matchOriginals } from "../verify/match-originals.js";
import { type AssessmentDetail, LATER_UPDATE, type Verification } from "../verify/verification.js";
import { acceptChoice, holdChoice, keepLiveChoice, stopManagingChoices } from "./choices.js";
import { type Choice, type Question, REASON_PLACEHOLDER } from "./question.js";
import {
  findWorkingChoices,
  type QuestionContext,
  testByPlanning,
  testByValidating,
  type TrialPlan,
} from "./try-choices.js";

/** A `resource` block, or an output, with changes that the user must decide on. */
export interface BlockToDecide {
  /** The block's address, without instance keys. */
  readonly address: string;
  /**
   * One item for each changed instance. An item's `details` are what `verify` says of each changed attribute, such as
   * "blocked" for `content`. Only the details that need a decision are kept.
   */
  readonly changes: Verification["changes"];
}

/** Returns the blocked changes and the recurring differences of a verification, grouped by block. */
export function findBlocksToDecide({ changes }: Verification): BlockToDecide[] {
  const changesToDecide = changes
    .map((change) => ({ ...change, details: change.details.filter(needsDecision) }))
    .filter(({ details }) => details.length > 0);
  const changesByBlock = groupBy(changesToDecide, ({ address }) => blockLabelOf(address));
  return [...changesByBlock].map(([address, blockChanges]) => ({ address, changes: blockChanges }));
}

/** `isLasting` is the stored name for a recurring difference. */
function needsDecision({ level, isLasting: isRecurring }: AssessmentDetail): boolean {
  return level === "blocked" || (level === "review" && isRecurring === true);
}

/** Turns `TYPE.NAME["a"]` into `TYPE.NAME`. A label that is not an address, such as "(plan)", is unchanged. */
function blockLabelOf(label: string): string {
  const address = parseAddress(label);
  return address ? formatAddress(blockAddressOf(address)) : label;
}

/**
 * Returns the holds that may keep the apply from writing any of the block's changed instances, the narrowest first: one
 * for a nested attribute comes before one for the whole top-level attribute. `factsOf` returns the planned change and
 * the schema for an instance's address.
 *
 * Each instance has its own candidate lists of attributes to ignore. But all instances of a block share one
 * `ignore_changes`, so the first hold joins the first list of each instance, the second hold the second, and so on.
 */
export function holdsToTry(
  { address, changes }: BlockToDecide,
  factsOf: (label: string) => TypeFacts | undefined,
): Hold[] {
  const listsByInstance = changes.map((change) => {
    const facts = factsOf(change.address);
    const changeNames = change.details.map((detail) => detail.change);
    return facts ? candidateIgnoreLists(facts, changeNames) : [];
  });
  // If no hold can help one of the instances, none can help the block.
  if (listsByInstance.some((lists) => lists.length === 0)) return [];
  const holdCount = Math.max(...listsByInstance.map((lists) => lists.length));
  return Array.from({ length: holdCount }, (_, index) => {
    // An instance with fewer lists contributes its widest one.
    const attributes = listsByInstance.flatMap((lists) => lists[index] ?? lists.at(-1) ?? []);
    return { address, ignore: [...new Set(attributes)].sort(), reason: REASON_PLACEHOLDER };
  });
}

/** Returns a question for each block that needs a decision. A choice that failed when it was tried is left out. */
export async function questionsAboutChanges(
  verifyResult: VerifyStepResult,
  context: QuestionContext,
): Promise<Question[]> {
  const { plan, verification, original } = verifyResult;
  const { workspace, flags } = context;
  const playbook = await openPlaybook(workspace, flags.playbook);
  const release = await chooseTarget(workspace);
  // Only the stored schemas of this release are used, so no reason for the lack of a dry run is given.
  const catalog = evidenceFromCatalog(playbook.pack, release, "");
  const changesByAddress = new Map(plan.changes.map((change) => [change.label, change]));
  const factsOf = (label: string): TypeFacts | undefined => {
    const change = changesByAddress.get(label);
    return change && new TypeFacts(playbook, catalog.schemaOf(change.address.type), change);
  };

  const holdCandidates = (block: BlockToDecide): Choice[] => {
    // A hold cannot undo what an apply has already done.
    const isApplied = block.changes.some(({ details }) => details.some(({ isAfterApply }) => isAfterApply));
    return isApplied ? [] : holdsToTry(block, factsOf).map((hold) => holdChoice({ ...hold, release }));
  };
  // This pairs each entry of the pulled state with its change in the plan, which may have another address.
  const matches = matchOriginals(managedInstances(original, playbook.pack.source), plan, playbook);
  const stopManagingCandidates = (block: BlockToDecide): Choice[] => {
    // To stop managing an object, the repair must remove its entry, and after the push it is too late for that.
    if (workspace.isPushed) return [];
    const instances = matches
      .filter(
        ({ change, instance }) => formatAddress(blockAddressOf(change?.address ?? instance.address)) === block.address,
      )
      .map(({ instance }) => instance);
    return stopManagingChoices(instances);
  };

  const blocks = blocksToAskFirst(findBlocksToDecide(verification), playbook.pack.source);
  context.listener.say("Trying the choices.");
  const keepLiveChoices = await findWorkingChoices(blocks, keepLiveCandidates, testByPlanning(context, isResolved));
  const holdChoices = await findWorkingHolds(blocks, holdCandidates, context);
  const forgetChoices = await findWorkingChoices(blocks, stopManagingCandidates, testByValidating(context));
  return blocks.map((block): Question => {
    const workingChoices = [keepLiveChoices.get(block), holdChoices.get(block), forgetChoices.get(block)];
    const choices = [...workingChoices, acceptChoice(block.changes)].filter((choice) => choice !== undefined);
    return { heading: block.address, problems: describeProblems(block), choices };
  });
}

/**
 * Returns only the blocks of the provider that is being upgraded, if there are any. An output, or another provider's
 * resource, usually changes only because one of these blocks does, so the question about it can wait.
 */
function blocksToAskFirst(blocks: readonly BlockToDecide[], providerSource: string): readonly BlockToDecide[] {
  const providerBlocks = blocks.filter(({ address }) => {
    const type = parseAddress(address)?.type ?? "";
    return isSameProvider(impliedProvider(type), providerSource);
  });
  return providerBlocks.length > 0 ? providerBlocks : blocks;
}

/** Returns the choice to keep the live value, if `verify` knows the live value (`remedy`) for a blocked change. */
function keepLiveCandidates({ changes }: BlockToDecide): Choice[] {
  const hasLiveValue = changes.some(({ details }) =>
    details.some(({ level, remedy: liveValue }) => level === "blocked" && liveValue),
  );
  return hasLiveValue ? [keepLiveChoice(changes)] : [];
}

/**
 * Returns the narrowest hold that works for each block. A hold works if a trial plan with it needs no decision about
 * the block, and sends no request for it. The choice's text also warns of what a later update would do.
 */
async function findWorkingHolds(
  blocks: readonly BlockToDecide[],
  candidatesOf: (block: BlockToDecide) => readonly Choice[],
  context: QuestionContext,
): Promise<Map<BlockToDecide, Choice>> {
  const warnings = new Map<BlockToDecide, string | undefined>();
  const holdWorks = (block: BlockToDecide, trial: TrialPlan): boolean => {
    warnings.set(block, findLaterUpdateWarning(block, trial));
    return isResolved(block, trial) && !isWritten(block, trial);
  };
  const choices = await findWorkingChoices(blocks, candidatesOf, testByPlanning(context, holdWorks));
  for (const [block, choice] of choices) {
    const warning = warnings.get(block);
    if (warning) choices.set(block, { ...choice, consequence: `${choice.consequence} ${warning}` });
  }
  return choices;
}

/** Returns the reasons for a block's changes. A reason about one of several instances starts with its address. */
function describeProblems({ address, changes }: BlockToDecide): string[] {
  const sentences = changes.flatMap((change) =>
    change.details.map(({ reason }) => (change.address === address ? reason : `${change.address}: ${reason}`)),
  );
  return truncateList([...new Set(sentences)], 6);
}

/** Returns true if the block needs no decision any more in the trial plan. */
function isResolved(block: BlockToDecide, { verification }: TrialPlan): boolean {
  return !findBlocksToDecide(verification).some(({ address }) => address === block.address);
}

/** Returns true if applying the trial plan would still send a request for one of the block's changed instances. */
function isWritten({ changes }: BlockToDecide, { verification }: TrialPlan): boolean {
  return changes.some(({ address }) => verification.writes.some((write) => write.address === address));
}

/**
 * In spite of a hold, an edit of any other attribute makes the provider write the whole object. Returns the sentence in
 * which `verify` says what such a later update would do to the block's objects, if there is one.
 */
function findLaterUpdateWarning({ changes }: BlockToDecide, { verification }: TrialPlan): string | undefined {
  const trialChanges = verification.changes.filter((change) =>
    changes.some(({ address }) => address === change.address),
  );
  return trialChanges.flatMap(({ details }) => details).find(({ change }) => change === LATER_UPDATE)?.reason;
}
