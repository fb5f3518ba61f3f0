import { chooseTarget, openPlaybook } from "../analysis/open-inputs.js";
import { groupBy } from "../base/group-by.js";
import { atMost } from "../base/text/words.js";
import type { Hold } from "../settings/settings.js";
import { type Address, blockOf, formatAddress, impliedProvider, parseAddress } from "../state/address.js";
import { isProvider, managedInstances } from "../state/state.js";
import type { Verified } from "../steps/verify.js";
import { TypeFacts } from "../type-facts/type-facts.js";
import { fromCatalog } from "../verify/evidence.js";
import { ignoreListsFor } from "../verify/holds.js";
import { matchOriginals } from "../verify/match-originals.js";
import { type Detail, LATER_UPDATE, type Verification } from "../verify/verification.js";
import { acceptChoice, holdChoice, keepLiveChoice, stopManagingChoices } from "./choices.js";
import { type Choice, type Question, WHY } from "./question.js";
import { byValidating, firstThatWorks, inAPlan, type Tried, type Trying } from "./try-choices.js";

/** What is open of one `resource` block's instances, or of one output. */
export interface OpenBlock {
  /** Without keys. */
  readonly address: string;
  /** With only the details that need an answer. */
  readonly changes: Verification["changes"];
}

/** The changes that are blocked, or that would come back in every plan, by block. */
export function openBlocks({ changes }: Verification): OpenBlock[] {
  const isOpen = ({ level, isLasting }: Detail): boolean =>
    level === "blocked" || (level === "review" && isLasting === true);
  const open = changes
    .map((change) => ({ ...change, details: change.details.filter(isOpen) }))
    .filter(({ details }) => details.length > 0);
  const blockFor = (label: string): string => {
    const address = parseAddress(label);
    return address ? formatAddress(blockOf(address)) : label;
  };
  return [...groupBy(open, ({ address }) => blockFor(address))].map(([address, own]) => ({ address, changes: own }));
}

/** The holds that may leave every open instance of a block unwritten, the narrowest first. */
export function holdsToTry({ address, changes }: OpenBlock, factsOf: (label: string) => TypeFacts | undefined): Hold[] {
  const ofEach = changes.map((change) => {
    const facts = factsOf(change.address);
    return facts
      ? ignoreListsFor(
          facts,
          change.details.map((detail) => detail.change),
        )
      : [];
  });
  if (ofEach.some((lists) => lists.length === 0)) return [];
  const widths = Math.max(...ofEach.map((lists) => lists.length));
  return Array.from({ length: widths }, (_, width) => {
    const ignore = [...new Set(ofEach.flatMap((lists) => lists[width] ?? lists.at(-1) ?? []))].sort();
    return { address, ignore, reason: WHY };
  });
}

/** A question for each open block, with only the choices that worked when they were tried. */
export async function questionsAboutChanges(verified: Verified, trying: Trying): Promise<Question[]> {
  const { plan, verification, original } = verified;
  const { workspace, choices } = trying;
  const playbook = await openPlaybook(workspace, choices.playbook);
  const release = await chooseTarget(workspace);
  const catalog = fromCatalog(playbook.pack, release, "");
  const planned = new Map(plan.changes.map((change) => [change.label, change]));
  const factsOf = (label: string): TypeFacts | undefined => {
    const change = planned.get(label);
    return change && new TypeFacts(playbook, catalog.schemaOf(change.address.type), change);
  };

  const blocks = causesFirst(openBlocks(verification), playbook.pack.source);
  const keeping = (block: OpenBlock): Choice[] => {
    const hasRemedies = block.changes.some(({ details }) =>
      details.some(({ level, remedy }) => level === "blocked" && remedy),
    );
    return hasRemedies ? [keepLiveChoice(block.changes)] : [];
  };
  const holding = (block: OpenBlock): Choice[] => {
    // A hold cannot undo what an apply has done.
    const isDone = block.changes.some(({ details }) => details.some(({ isAfterApply }) => isAfterApply));
    return isDone ? [] : holdsToTry(block, factsOf).map((hold) => holdChoice({ ...hold, release }));
  };
  const matches = matchOriginals(managedInstances(original, playbook.pack.source), plan, playbook);
  const forgetting = ({ address }: OpenBlock): Choice[] => {
    const isOwn = (one: Address | undefined): boolean => one !== undefined && formatAddress(blockOf(one)) === address;
    const instances = matches
      .filter(({ change, instance }) => isOwn(change?.address ?? instance.address))
      .map(({ instance }) => instance);
    return workspace.isPushed ? [] : stopManagingChoices(instances);
  };

  trying.listener.say("Trying the ways on.");
  const kept = await firstThatWorks(blocks, keeping, inAPlan(trying, endsTheBlock));
  const warnings = new Map<OpenBlock, string | undefined>();
  const held = await firstThatWorks(
    blocks,
    holding,
    inAPlan(trying, (block, tried) => {
      warnings.set(block, laterUpdateOf(block, tried));
      return leavesUnwritten(block, tried);
    }),
  );
  for (const [block, choice] of held)
    held.set(block, { ...choice, consequence: [choice.consequence, warnings.get(block)].filter(Boolean).join(" ") });
  const forgotten = await firstThatWorks(blocks, forgetting, byValidating(trying));
  return blocks.map((block) => ({
    subject: block.address,
    problems: problemsOf(block),
    choices: [kept.get(block), held.get(block), forgotten.get(block), acceptChoice(block.changes)].filter(
      (one) => one !== undefined,
    ),
  }));
}

/** An output or another provider's resource mostly changes because one of this provider's does, so it is asked about later. */
function causesFirst(blocks: readonly OpenBlock[], source: string): readonly OpenBlock[] {
  const own = blocks.filter(({ address }) => isProvider(impliedProvider(parseAddress(address)?.type ?? ""), source));
  return own.length > 0 ? own : blocks;
}

function problemsOf({ address, changes }: OpenBlock): string[] {
  const sentences = changes.flatMap((change) =>
    change.details.map(({ reason }) => (change.address === address ? reason : `${change.address}: ${reason}`)),
  );
  return atMost([...new Set(sentences)], 6);
}

function endsTheBlock({ address }: OpenBlock, { verification }: Tried): boolean {
  return !openBlocks(verification).some((other) => other.address === address);
}

function laterUpdateOf({ changes }: OpenBlock, { verification }: Tried): string | undefined {
  const own = verification.changes.filter((one) => changes.some(({ address }) => address === one.address));
  return own.flatMap(({ details }) => details).find(({ change }) => change === LATER_UPDATE)?.reason;
}

function leavesUnwritten(block: OpenBlock, tried: Tried): boolean {
  const isWritten = ({ address }: { address: string }): boolean =>
    tried.verification.writes.some((write) => write.address === address);
  return endsTheBlock(block, tried) && !block.changes.some(isWritten);
}
