import { judgeCases } from "../../analysis/analyse-state.js";
import type { Verdict } from "../../analysis/analysis.js";
import { chooseDestinations } from "../../analysis/choose-destinations.js";
import { findDecision } from "../../analysis/find-decision.js";
import { resourceLabel } from "../../analysis/holders.js";
import { groupBy } from "../../base/group-by.js";
import { changesType } from "../../configuration/configuration.js";
import { toMovedBlock } from "../../configuration/refactoring-blocks.js";
import { type EditableConfiguration, type EditableModule, headerOf } from "../../editable/editable-configuration.js";
import type { EditableBlock } from "../../editable/editable-file.js";
import { Remarks } from "../../editable/remarks.js";
import type { EnvironmentFacts } from "../../fix-inputs/environment-facts.js";
import { planMovedBlocks } from "../../repair/moved-blocks.js";
import type { InstanceRepair, Step } from "../../repair/repair.js";
import { importsOf, staysAnEntry } from "../../rules/case.js";
import { type Address, formatAddress, formatModule, parseAddress, resourceOf } from "../../state/address.js";
import type { FixContext } from "../context.js";

type Context = Pick<FixContext, "configuration" | "target" | "environments" | "analysisInputs" | "remarks">;

/** One instance's move. `isWhole` says that its environment would move the whole resource. */
interface Move {
  readonly from: Address;
  readonly to: Address;
  readonly isWhole: boolean;
}

/** Adds the `moved` blocks that are missing, and deletes those that the strategy or an import rules out. */
export function mendMoves(inputs: Omit<Context, "remarks">): Remarks {
  const { configuration, environments, analysisInputs } = inputs;
  const remarks = new Remarks();
  const context = { ...inputs, remarks };
  if (analysisInputs.strategy !== "least") dropCrossTypeMoves(context);
  if (analysisInputs.strategy === "convert") return remarks;

  const ownEnvironments = environments.ofThisRootModule;
  const cancelled = ownEnvironments
    .flatMap((one) => blocksFor(judge(context, one)))
    .flatMap(({ replaces }) => replaces ?? []);
  for (const block of [...new Set(cancelled)].flatMap((place) => movedAt(configuration, place))) block.isDeleted = true;

  const verdicts = ownEnvironments.map((environment) => judge(context, environment));
  leaveMisdirected(context, verdicts.flat());
  const moves = verdicts.flatMap(movesFor).filter(({ to }) => isDeclared(context, to));
  const byOrigin = groupBy(
    moves,
    (move) => `${homeOf(configuration, move)?.folder.path ?? formatModule(move.from.module)} ${localLabel(move.from)}`,
  );
  for (const group of byOrigin.values()) addBlocks(context, group);
  return remarks;
}

function dropCrossTypeMoves(context: Context): void {
  const { configuration, target, environments, analysisInputs, remarks } = context;
  const stayers = analysisInputs.strategy === "convert" ? [] : environments.cases.filter(staysAnEntry);
  const needed = new Set(stayers.map(({ configured }) => configured?.movedBy));
  for (const block of configuration.modules.flatMap((module) => module.blocks("moved"))) {
    const move = toMovedBlock(headerOf(block));
    const { from, to } = move;
    if (from.kind !== "resource" || to.kind !== "resource" || !target.isOwnType(from.address.type)) continue;
    if (!changesType(move) || needed.has(placeOf(block))) continue;
    if (formatAddress({ ...from.address, type: to.address.type }) === formatAddress(to.address)) {
      block.isDeleted = true;
      continue;
    }
    // Nothing else says where the entry belongs.
    const moved = environments.cases.filter(
      ({ configured, decision }) => configured?.movedBy === placeOf(block) && !decision,
    );
    const decisions = moved.flatMap(({ instance, destinations: [first] }) =>
      first ? [`${JSON.stringify(instance.label)}: { action: move, to: ${JSON.stringify(first.label)} }`] : [],
    );
    const problem =
      "This block must go, since it leads to another type, but it also renames. Put this under `decisions` in tfmend.yaml:";
    if (decisions.length === 0) block.isDeleted = true;
    else remarks.addTodo({ place: block, problem, hcl: [...new Set(decisions)].join("\n") });
  }
}

/** An environment's verdicts under the configuration as it now stands. The provider's answers do not depend on that. */
function judge({ configuration, analysisInputs }: Context, { cases, decisions }: EnvironmentFacts): Verdict[] {
  const inputs = { ...analysisInputs, decisions, configuration: configuration.toConfiguration() };
  const current = cases.map((instanceCase) => {
    const { configured } = chooseDestinations(
      instanceCase.instance,
      findDecision(decisions, instanceCase.instance.address),
      inputs,
    );
    return { ...instanceCase, configured };
  });
  return judgeCases(current, inputs);
}

function blocksFor(verdicts: readonly Verdict[]): ReturnType<typeof planMovedBlocks> {
  const outcomes = verdicts.map(({ case: instanceCase, action }): InstanceRepair => {
    const unresolved = { address: instanceCase.instance.label, reason: "" };
    return action === "manual" ? { case: instanceCase, unresolved } : { case: instanceCase, steps: [] };
  });
  const imports = verdicts
    .filter(({ action }) => action !== "manual")
    .flatMap((verdict) => importsOf(verdict.case))
    .map(({ label }): Step => ({ kind: "import", address: label, id: "", evidence: "", confirmed: false }));
  return planMovedBlocks(outcomes, imports, undefined);
}

function movesFor(verdicts: readonly Verdict[]): Move[] {
  const origins = verdicts.map(({ case: { configured, instance } }) => configured?.movedTo ?? instance.address);
  const instancesOf = groupBy(origins, resourceLabel);
  return blocksFor(verdicts).flatMap((block): Move[] => {
    const [from, to] = [parseAddress(block.from), parseAddress(block.to)];
    if (!from || !to) return [];
    if (from.key !== undefined || to.key !== undefined) return [{ from, to, isWhole: false }];
    return (instancesOf.get(block.from) ?? [from]).map(({ key }) => ({
      from: { ...from, key },
      to: { ...to, key },
      isWhole: true,
    }));
  });
}

/** The moves of one resource block. In its own module, one block serves every instance of that module. */
function addBlocks({ configuration, remarks }: Context, moves: readonly [Move, ...Move[]]): void {
  const home = homeOf(configuration, moves[0]);
  const local = moves.map((move) => ({ ...move, from: { ...move.from, module: [] }, to: { ...move.to, module: [] } }));
  const inHome = home && spell(local);
  const blocks =
    inHome ??
    [...groupBy(moves, ({ from }) => formatModule(from.module)).values()].flatMap(
      (group) => spell(group) ?? [undefined],
    );
  const [{ to }] = moves;
  const resource = configuration.resourceAt(to);
  if (blocks.includes(undefined)) {
    const problem = `The environments need ${localLabel(moves[0].from)} moved to different places, so it needs a block for each of them.`;
    remarks.addTodo({
      place: resource ?? formatAddress(to),
      problem,
      hcl: [...new Set(moves.map(blockText))].join("\n"),
    });
    return;
  }
  for (const block of blocks.filter((one) => one !== undefined)) {
    if (inHome) home.add(block, resource, "moved");
    else configuration.root.add(block, undefined, "moved");
  }
}

/** The blocks for the instances of one resource. Undefined where one address would have to go to two places. */
function spell(moves: readonly Move[]): string[] | undefined {
  const destinations = new Set(moves.map(({ to }) => resourceLabel(to)));
  const isWhole = destinations.size === 1 && moves.every((move) => move.isWhole);
  const chosen = isWhole
    ? moves.map((move) => ({ ...move, from: resourceOf(move.from), to: resourceOf(move.to) }))
    : moves;
  const blocks = new Set(chosen.map(blockText));
  return blocks.size === new Set(chosen.map(({ from }) => formatAddress(from))).size ? [...blocks] : undefined;
}

function blockText({ from, to }: Move): string {
  return `moved {\n  from = ${formatAddress(from)}\n  to   = ${formatAddress(to)}\n}`;
}

/** The module that can hold a move's block, other than the root module by its full address. */
function homeOf(configuration: EditableConfiguration, { from, to }: Move): EditableModule | undefined {
  const module = formatModule(from.module) === formatModule(to.module) ? configuration.moduleAt(to.module) : undefined;
  return module?.folder.isRemote && !configuration.resourceAt(to)?.isChanged ? undefined : module;
}

/** A move to an address that nothing declares would have the object destroyed. */
function isDeclared(context: Context, to: Address): boolean {
  const { configuration, target, remarks } = context;
  if (configuration.resourceAt(to)) return true;
  const module = configuration.moduleAt(to.module);
  const hasLeftover = module
    ?.blocks("resource")
    .some((block) => block.label(1) === to.name && target.isMissingType(block.label(0)));
  const problem =
    "No block declares it, so its entry has nowhere to move. Declare it, or decide on the entry in tfmend.yaml.";
  if (module && !hasLeftover)
    remarks.addTodo({
      place: formatAddress({ ...resourceOf(to), module: to.module.map(({ name }) => ({ name })) }),
      problem,
    });
  return false;
}

function leaveMisdirected({ configuration, remarks }: Context, verdicts: readonly Verdict[]): void {
  for (const { case: instanceCase, findings } of verdicts) {
    const [first] = instanceCase.destinations;
    if (!first || !findings.some(({ rule, blocks }) => rule === "conflicting-move" && blocks)) continue;
    const problem = `This block takes ${instanceCase.instance.label} to the wrong type. It needs:`;
    const hcl = blockText({ from: instanceCase.instance.address, to: first.address, isWhole: false });
    for (const block of movedAt(configuration, instanceCase.configured?.movedBy))
      remarks.addTodo({ place: block, problem, hcl });
  }
}

function movedAt(configuration: EditableConfiguration, place: string | undefined): EditableBlock[] {
  return configuration.modules.flatMap((module) => module.blocks("moved")).filter((block) => placeOf(block) === place);
}

function placeOf({ file, line }: EditableBlock): string {
  return `${file.name}:${line}`;
}

function localLabel({ type, name }: Address): string {
  return `${type}.${name}`;
}
