import type { Body } from "../block-model/body.js";
import { addDependency, openUp, type Written } from "../editable/edit-block.js";
import { type Edit, replace } from "../editable/edits.js";
import { EditableBlock } from "../editable/source-file.js";
import { EditableModule } from "../editable/sources.js";
import { Job } from "../fix/job.js";
import type { Member } from "../hcl/syntax.js";
import type { InstanceCase } from "../rules/case.js";
import { addResource, heirOf, limitInstances } from "./add-resource.js";
import { convertBlock } from "./block/convert-block.js";
import { META, OldBlock } from "./block/old-block.js";
import { Rules } from "./block/rules.js";
import { adoptChildren, type Gains } from "./children/adopt-children.js";
import { addDefaultParents, childLogicOf, isInlined } from "./children/child-logic.js";
import type { Found } from "./children/find-parents.js";
import { chooseSuccessor, noteComputedKind } from "./choose-successor.js";
import { addressOf } from "./conversions.js";
import { FreeNames } from "./free-names.js";
import { Lifecycle, settingsLostWith } from "./lifecycle/lifecycle.js";
import { lookedUp } from "./looked-up.js";
import { replaceRetired } from "./retired-blocks.js";
import { withScaled } from "./scale.js";
import { leaveRefused, surroundingsOf } from "./surroundings.js";

/** Converts every resource that the new release does not take as it is. A child and its parent may lie in two modules. */
export function convertResources(
  job: Job,
  isOld: (module: EditableModule) => boolean,
  skipped: ReadonlySet<EditableBlock>,
): void {
  const byModule = job.sources.modules.map((module) => ({
    module,
    blocks: readBlocks(job, module, isOld(module), skipped),
  }));
  const isWhole = ({ piece, old }: Found): boolean => isOld(old.module) || job.isLost(piece.label(0));
  const all = byModule.flatMap(({ blocks }) => blocks);
  const parents = all.filter((one) => isWhole(one) && !one.piece.file.isOverride);
  const gains = adoptChildren(job, all, parents);

  for (const { module, blocks } of byModule) {
    const names = new FreeNames(module);
    const retired = replaceRetired(job, blocks, names);
    for (const found of blocks.filter(({ piece }) => !piece.isDeleted && !retired.has(piece))) {
      const { piece } = found;
      if (isForgotten(job, piece)) forget(job, found);
      else if (!isInlined(job, piece))
        convertResource(job, found, { isWhole: isWhole(found), gains: gains.get(piece), names });
    }
    module.reindex();
  }
}

function readBlocks(job: Job, module: EditableModule, isOld: boolean, skipped: ReadonlySet<EditableBlock>): Found[] {
  if (isOld) addDefaultParents(job, module);
  const pieces = module.pieces("resource").filter((piece) => job.isOurs(piece.label(0)) && !skipped.has(piece));
  return pieces
    .filter((piece) => isOld || needsConverting(job, piece))
    .map((piece) => {
      openUp(piece);
      return { piece, old: job.conversions.read(module, piece) };
    });
}

function needsConverting(job: Job, piece: EditableBlock): boolean {
  const schema = job.schemaOf(piece.label(0));
  if (!schema || isForgotten(job, piece)) return true;
  const { unmanageableWithout } = job.playbook.forType(piece.label(0)).retired ?? {};
  if (unmanageableWithout !== undefined && piece.argument(unmanageableWithout) === undefined) return true;
  const { members, blocks } = piece.block;
  const isRefused = ({ name = "" }: Member): boolean =>
    !META.includes(name) && (!Object.hasOwn(schema.attributes, name) || schema.readOnly.includes(name));
  return (
    members.some(isRefused) || blocks.some(({ type }) => !META.includes(type)) || piece.text.includes("ignore_changes")
  );
}

/** A block whose every object the user has decided to stop managing would otherwise create them again. */
function isForgotten(job: Job, piece: EditableBlock): boolean {
  const livesOn = ({ removed }: InstanceCase): boolean => removed?.inline !== undefined || removed?.action === "forget";
  return job.isForgottenEverywhere(piece) && !job.casesOf(piece).some(livesOn);
}

function forget(job: Job, { piece, old }: Found): void {
  const noun = childLogicOf(job, piece)?.noun;
  if (noun)
    job.notes.push({
      piece,
      note: `No block here is shown to be this ${noun}'s parent, so Terraform no longer manages it.`,
    });
  job.conversions.deleteBlock(piece, old, []);
  piece.takesComment = true;
  const leadsHere = (move: EditableBlock): boolean => move.argument("to")?.replace(/\[.*/, "") === old.address;
  for (const move of old.module.pieces("moved").filter(leadsHere)) move.isDeleted = true;
}

interface Task {
  readonly isWhole: boolean;
  readonly gains: Gains | undefined;
  readonly names: FreeNames;
}

function convertResource(job: Job, { piece, old }: Found, { isWhole, gains, names }: Task): void {
  const { module, type } = old;
  const cases = job.casesOf(module.resource(old) ?? piece);
  const choice = isWhole ? chooseSuccessor(job, piece, old, cases) : { successor: type };
  if ("problem" in choice) {
    job.leave({ place: piece, problem: choice.problem });
    return;
  }
  const { successor } = choice;
  const typePlaybook = job.playbook.forType(type, successor);
  const rules = new Rules(typePlaybook, job.playbook.pack);
  const { scaled } = typePlaybook;
  const schema = successor === undefined ? undefined : job.schemaOf(successor);
  const items = gains?.items ?? [];
  const context = surroundingsOf(job, piece, old, { successor, stored: cases[0]?.instance.attributes });
  if (isWhole) noteComputedKind(job.playbook.forType(type), old, context);
  const recipe = {
    rules,
    schema,
    successor,
    isWhole,
    isMinimal: piece.file.isOverride || piece.span === undefined,
    added: [...items, ...(isWhole && !piece.file.isOverride ? lookedUp(old.body, typePlaybook, context) : [])],
    adjust: scaled && isWhole ? (body: Body): Body => withScaled(body, scaled, cases, context.addNote) : undefined,
  };
  const { edits, others, condition, refused } = convertBlock(old, recipe, context);
  leaveRefused(job, piece, successor ?? type, refused);

  const lifecycle = new Lifecycle({ old, rules, isWhole, joined: [...new Set(items.map(({ name }) => name))] });
  const heirs = others.map((newResource) => addResource(job, { piece, old, lifecycle, names }, newResource));
  const ofLifecycle = schema
    ? lifecycle.editsFor(
        { schema },
        others.map((one) => heirOf(job, one)),
      )
    : [];
  for (const problem of lifecycle.problems) job.leave({ place: piece, near: "ignore_changes", problem });
  if (successor === undefined) {
    leaveLostSettings(job, piece, old);
    job.conversions.deleteBlock(piece, old, heirs, isWhole);
    return;
  }

  const base = piece.file.isOverride ? job.conversions.of(module, old.address)?.piece : undefined;
  const name =
    successor === type || piece.file.isOverride ? (base?.label(1) ?? old.name) : names.claim(successor, old.name);
  piece.edit([...relabel(old, [successor, name]), ...edits, ...ofLifecycle]);
  for (const hcl of gains?.dependencies ?? []) addDependency(piece, hcl);
  if (piece.file.isOverride) return;
  const limit = isWhole ? condition : undefined;
  if (limit !== undefined) limitInstances(piece, old, limit);
  const gainsIndex = limit !== undefined && old.loop("item") === undefined;
  job.conversions.add({ old, piece, former: piece, heirs: [addressOf(piece), ...heirs], isWhole, gainsIndex });
  // With a state at hand, a later step knows better which blocks are needed.
  const hasNoState = cases.length === 0 && job.inputs.strategy === "least" && piece.span !== undefined;
  if (successor !== type && (name !== old.name || gainsIndex || hasNoState))
    module.add(
      `moved {\n  from = ${old.address}\n  to   = ${addressOf(piece)}${gainsIndex ? "[0]" : ""}\n}`,
      piece,
      "moved",
    );
}

function leaveLostSettings(job: Job, piece: EditableBlock, old: OldBlock): void {
  const lost = settingsLostWith(old, true);
  const problem =
    "This block becomes several resources, and none of them has the settings below. Give each to the one that needs it.";
  if (lost.length > 0) job.leave({ place: piece, problem, hcl: lost.join("\n") });
}

/** The edits that give a block other labels. */
export function relabel({ text, block }: Written, labels: readonly string[]): Edit[] {
  return block.labels.flatMap((label, at) => {
    const wanted = labels[at] ?? label.name;
    return wanted === label.name
      ? []
      : [replace(label, text.slice(label.start, label.end).replace(label.name, wanted))];
  });
}
