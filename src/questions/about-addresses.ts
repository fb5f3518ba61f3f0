// A new release of a module may declare its resources under other names or keys, and have no `moved` blocks for them.
// An apply would then destroy the objects and create them again. After the conversion, `tfmend upgrade` uses this file
// to find the new address of each such state entry, and to offer the move:
//
//   module.zone.cloudflare_record.main[0] is now module.zone.cloudflare_dns_record.this["www"].
//
// If no new address is found, it offers to stop managing the object.
import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../base/group-by.js";
import { formatCount, formatList, truncateList } from "../base/text/words.js";
import type { PlanFlags } from "../flow/flags.js";
import type { Listener } from "../flow/listener.js";
import { rehearse } from "../local-copy/rehearse.js";
import { textsToMask } from "../playbook/secrets.js";
import { stepsOf } from "../repair/repair.js";
import type { InstanceCase } from "../rules/case.js";
import { blockAddressOf, formatAddress } from "../state/address.js";
import type { Instance, State } from "../state/state.js";
import { analyseWithProvider } from "../steps/analyse.js";
import { type RepairPlannerContext, withRepairPlanner } from "../steps/repair-planner.js";
import type { Change } from "../terraform-plan/plan.js";
import { type Project, Workspace } from "../workspace/workspace.js";
import { stopManagingChoices } from "./choices.js";
import { type Choice, type Question, REASON_PLACEHOLDER } from "./question.js";
import type { QuestionContext } from "./try-choices.js";

/** A state entry, and the address at which the configuration now declares its live object. */
interface AddressMove {
  readonly instance: Instance;
  readonly to: string;
}

/** Returns questions about the state entries in modules that the configuration no longer declares, if there are any. */
export async function questionsAboutAddresses({ workspace, flags, listener }: QuestionContext): Promise<Question[]> {
  const state = await workspace.readPulled();
  if (!state.instances.some(({ address }) => address.module.length > 0)) return [];
  const planFlags: PlanFlags = { ...flags, emit: "scripts", rehearse: true };
  const readsConfiguration = true;
  const { analysis } = await analyseWithProvider(state, workspace, planFlags, readsConfiguration, listener);
  // A case is all that the analysis knows of one instance. Its `route` is the action that the entry would get.
  const undeclared = analysis.results.map((result) => result.case).filter(isUndeclaredInModule);
  if (undeclared.length === 0) return [];

  const moves = await findMoves(undeclared, state, workspace, planFlags, listener);
  // An entry with the route "keep" needs no repair, and the module may have dropped it on purpose. Terraform can plan
  // its deletion, and `verify` then asks about that.
  const unmatched = undeclared
    .filter(({ route }) => route !== "keep")
    .map(({ instance }) => instance)
    .filter((instance) => !hasMove(moves, instance));

  const questions = moves.length > 0 ? [questionAboutMoves(moves)] : [];
  for (const [blockAddress, instances] of groupBy(unmatched, ({ address }) => formatAddress(blockAddressOf(address))))
    questions.push(questionAboutDroppedBlock(blockAddress, instances));
  return questions;
}

function hasMove(moves: readonly AddressMove[], instance: Instance): boolean {
  return moves.some((move) => move.instance === instance);
}

function questionAboutMoves(moves: readonly AddressMove[]): Question {
  const decisions = Object.fromEntries(
    moves.map(({ instance, to }) => [instance.label, { action: "move", to } as const]),
  );
  const problems = moves.map(({ instance, to }) => `${instance.label} is now ${to}.`);
  const moveChoice: Choice = {
    title: "Move them",
    consequence: "Nothing live changes. `tfmend fix` writes the `moved` blocks.",
    additions: { decisions },
    isForEnvironment: true,
  };
  return {
    heading: formatCount(moves.length, "entry has another address", "entries have other addresses"),
    problems: truncateList(problems, 20),
    choices: [moveChoice],
  };
}

/** Returns the question for the instances of one `resource` block for which no new address was found. */
function questionAboutDroppedBlock(blockAddress: string, instances: readonly Instance[]): Question {
  const labels = instances.map(({ label }) => label);
  // Other instances of the block may have been moved, so each decision names one instance, and not the whole block.
  const decision = { action: "forget", reason: REASON_PLACEHOLDER } as const;
  const decisions = Object.fromEntries(labels.map((label) => [label, decision]));
  return {
    heading: blockAddress,
    problems: [
      `The configuration no longer declares ${formatList(truncateList(labels, 5))}, so an apply would destroy that.`,
    ],
    choices: stopManagingChoices(instances).map((choice): Choice => ({ ...choice, additions: { decisions } })),
  };
}

/**
 * Returns true for an undecided entry in a module that has neither a `resource` block nor a `removed` block. The root
 * module does not count: there the user deleted the block themselves, and `verify` asks about it.
 */
function isUndeclaredInModule({ configured, destinations, route, instance, decision }: InstanceCase): boolean {
  if (instance.address.module.length === 0) return false;
  if (decision || route === "forget" || route === "manual") return false;
  // The destination is the entry's address under the target provider, such as module.zone.cloudflare_dns_record.main.
  // `configured` is what the configuration says of the entry. Its `undeclared` lists the destinations without a block.
  const [destination] = destinations;
  if (destination === undefined || !configured?.undeclared.includes(destination.label)) return false;
  // `declaredAt` is a `resource` block that still has the old type, and `removedBy` is a `removed` block.
  return !configured.declaredAt && !configured.removedBy;
}

/**
 * Finds the new addresses in three steps:
 * 1. A repair that forgets the undeclared entries is run on a temporary copy of the state. Terraform then plans to
 * create their objects at the new addresses.
 * 2. The repair is built again with that Terraform plan, which looks up the live ID of each object to be created.
 * 3. An entry with the same ID belongs at that address.
 */
async function findMoves(
  undeclared: readonly InstanceCase[],
  state: State,
  workspace: Workspace,
  flags: PlanFlags,
  listener: Listener,
): Promise<AddressMove[]> {
  const context: RepairPlannerContext = {
    state,
    project: withEntriesForgotten(workspace, undeclared),
    runner: { ...workspace.environment.runner, workspace: workspace.progress.pulled.workspace },
    flags,
    listener,
    readsConfiguration: true,
  };
  return withRepairPlanner(context, async ({ inputs, build }) => {
    const secrets = textsToMask(state.instances, inputs.playbook);
    const draft = await build(undefined);
    const plan = await rehearse(workspace, draft, { secrets, say: listener.say });
    const imports = stepsOf((await build(plan)).repair, "import");
    // The object's own ID is the last part of an import ID such as ZONE/RECORD.
    const objectIdByAddress = new Map(imports.map(({ address, id }) => [address, id.split("/").at(-1)]));
    const creates = plan.changes.filter(({ action }) => action === "create");
    return matchEntriesToCreates(undeclared, creates, objectIdByAddress);
  });
}

/** Returns the project as it would be if tfmend.yaml had the decision `forget` for each of these entries. */
function withEntriesForgotten({ root, settings, pack, environment }: Project, cases: readonly InstanceCase[]): Project {
  const forgotten = Object.fromEntries(cases.map(({ instance }) => [instance.label, { action: "forget" } as const]));
  const decisions = { ...environment.decisions, ...forgotten };
  return { root, settings, pack, environment: { ...environment, decisions } };
}

/** Pairs entries with planned creates. A pair is made only if neither of the two has any other match. */
function matchEntriesToCreates(
  undeclared: readonly InstanceCase[],
  creates: readonly Change[],
  objectIdByAddress: ReadonlyMap<string, string | undefined>,
): AddressMove[] {
  const unmatchedCreates = new Set(creates);
  const moves: AddressMove[] = [];
  const addUniqueMatches = (fits: (instanceCase: InstanceCase, change: Change) => boolean): void => {
    const matches = (instanceCase: InstanceCase, change: Change): boolean =>
      hasSameTypeAndModule(instanceCase, change) && fits(instanceCase, change);
    const unmatchedCases = undeclared.filter(({ instance }) => !hasMove(moves, instance));
    for (const instanceCase of unmatchedCases) {
      const [create, secondCreate] = [...unmatchedCreates].filter((change) => matches(instanceCase, change));
      if (!create || secondCreate) continue;
      const matchesAnotherEntry = unmatchedCases.some(
        (otherCase) => otherCase !== instanceCase && matches(otherCase, create),
      );
      if (matchesAnotherEntry) continue;
      moves.push({ instance: instanceCase.instance, to: create.label });
      unmatchedCreates.delete(create);
    }
  };
  addUniqueMatches(({ instance }, { label }) => objectIdByAddress.get(label) === instance.attributes.id);
  // For a create whose ID no lookup found, it is enough to be the only one of its type in the module, if there is also
  // only one such entry. `verify` later compares their values.
  addUniqueMatches((_, { label }) => !objectIdByAddress.has(label));
  return moves;
}

/** Returns true if a change has the entry's new type, and is under the same top-level module, such as `module.zone`. */
function hasSameTypeAndModule({ instance, destinations: [destination] }: InstanceCase, { address }: Change): boolean {
  return address.type === destination?.address.type && isDeepStrictEqual(address.module[0], instance.address.module[0]);
}
