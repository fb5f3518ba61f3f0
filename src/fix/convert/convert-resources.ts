import { listed } from "../../base/text/words.js";
import { type Body, operand, type Product } from "../../playbook/body.js";
import { successorsOf } from "../../playbook/playbook.js";
import type { Case } from "../../rules/case.js";
import type { Member } from "../../terraform/hcl/syntax.js";
import { Job } from "../job.js";
import type { Written } from "../source/edit-block.js";
import { type Edit, replace } from "../source/edits.js";
import { Piece } from "../source/source-file.js";
import { Module } from "../source/sources.js";
import { addDefaultParents, adoptChildren, isInlined } from "./child-blocks.js";
import { addressOf } from "./conversions.js";
import { convertBlock, type Converted } from "./block/convert-block.js";
import { FreeNames } from "./free-names.js";
import { mendLifecycle } from "./block/lifecycle.js";
import { lookedUp } from "./looked-up.js";
import { knownValues, META, OldBlock } from "./block/old-block.js";
import { blockText, openUp } from "./block/place-parts.js";
import { replaceRetired } from "./retired-blocks.js";
import { Rules } from "./block/rules.js";
import { withScaled } from "./scale.js";
import { shapeBody } from "./block/shape-body.js";
import { substitute } from "./block/substitute.js";

/** Converts every resource of a module that the new release does not take as it is. */
export function convertResources(job: Job, module: Module, isOld: boolean): void {
  if (isOld) addDefaultParents(job, module);
  const pieces = module.pieces("resource").filter((piece) => job.isOurs(piece.label(0)));
  const olds = new Map<Piece, OldBlock>();
  for (const piece of pieces.filter((one) => isOld || needsConverting(job, one))) {
    openUp(piece);
    olds.set(piece, job.conversions.read(module, piece));
  }
  const isWhole = (piece: Piece): boolean => isOld || job.isLost(piece.label(0));
  const adopted = adoptChildren(job, olds, isWhole);
  const names = new FreeNames(module);
  const retired = replaceRetired(job, olds, names);
  for (const [piece, old] of olds) {
    if (piece.isDeleted || retired.has(piece)) continue;
    if (isForgotten(job, piece)) job.conversions.deleteBlock(piece, old, []);
    else if (!isInlined(job, piece))
      convertResource(job, piece, old, { isWhole: isWhole(piece), added: adopted.get(piece), names });
  }
  module.reindex();
}

function needsConverting(job: Job, piece: Piece): boolean {
  const schema = job.schemaOf(piece.label(0));
  if (!schema || isForgotten(job, piece)) return true;
  const { unmanageableWithout } = job.playbook.entry(piece.label(0)).retired ?? {};
  if (unmanageableWithout !== undefined && piece.argument(unmanageableWithout) === undefined) return true;
  const { members, blocks } = piece.block;
  const isRefused = ({ name = "" }: Member): boolean =>
    !META.includes(name) && (!Object.hasOwn(schema.attributes, name) || schema.readOnly.includes(name));
  return (
    members.some(isRefused) || blocks.some(({ type }) => !META.includes(type)) || piece.text.includes("ignore_changes")
  );
}

/** A block whose every object the user has decided to stop managing would otherwise create them again. */
function isForgotten(job: Job, piece: Piece): boolean {
  const cases = job.casesOf(piece);
  const isDecided = ({ decision, removed }: Case): boolean =>
    decision?.action === "forget" && !removed?.inline && removed?.action !== "forget";
  return cases.length > 0 && !job.isPartial && cases.every(isDecided);
}

interface Task {
  readonly isWhole: boolean;
  readonly added: Body | undefined;
  readonly names: FreeNames;
}

function convertResource(job: Job, piece: Piece, old: OldBlock, { isWhole, added, names }: Task): void {
  const { module, type } = old;
  const cases = job.casesOf(module.resource(old) ?? piece);
  const choice = isWhole ? chooseSuccessor(job, old, cases) : { successor: type };
  if ("problem" in choice) {
    job.leave({ place: piece, problem: choice.problem });
    return;
  }
  const { successor } = choice;
  const entry = job.playbook.entry(type, successor);
  const rules = new Rules(entry, job.playbook.pack);
  const { scaled } = entry;
  const adjust = scaled && isWhole ? (body: Body): Body => withScaled(body, scaled, cases) : undefined;
  const schema = successor === undefined ? undefined : job.schemaOf(successor);
  const stored = cases[0]?.instance.attributes;
  const converted = convertBlock(old, {
    rules,
    schema,
    successor,
    isWhole,
    // A block that this run has added says only what it must, as an override does.
    isOverride: piece.file.isOverride || piece.span === undefined,
    stored,
    added: [...(added ?? []), ...(isWhole ? lookedUp(piece, old, entry) : [])],
    adjust,
  });
  report(job, piece, successor ?? type, converted);

  const heirs = converted.others.map((product) => addOther(job, piece, old, product, names));
  if (successor === undefined) {
    job.conversions.deleteBlock(piece, old, heirs, isWhole);
    return;
  }
  const base = piece.file.isOverride ? job.conversions.of(module, old.address)?.piece : undefined;
  const name =
    successor === type || piece.file.isOverride ? (base?.label(1) ?? old.name) : names.claim(successor, old.name);
  piece.edit([...relabel(old, [successor, name]), ...converted.edits, ...mendLifecycle(old, rules, schema)]);
  if (piece.file.isOverride) return;
  job.conversions.add({ old, piece, former: piece, heirs: [addressOf(piece), ...heirs], isWhole });
  // With a state at hand, a later step knows better which blocks are needed.
  const needsMove =
    name !== old.name || (cases.length === 0 && job.inputs.strategy === "least" && piece.span !== undefined);
  if (successor !== type && needsMove)
    module.add(`moved {\n  from = ${old.address}\n  to   = ${addressOf(piece)}\n}`, piece, "moved");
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

export function report(
  job: Job,
  piece: Piece,
  type: string,
  { notes, refused }: Pick<Converted, "notes" | "refused">,
): void {
  for (const note of notes) job.notes.push({ piece, note });
  for (const pattern of new Set(refused)) {
    const problem = `Provider ${job.inputs.target} has no place for \`${pattern}\` in ${type}, and no playbook knows what replaces it.`;
    job.leave({ place: piece, near: pattern.split(".").at(-1), problem });
  }
}

/** Declares another resource for a part of the block, with as many instances, and gives its address. */
function addOther(
  job: Job,
  piece: Piece,
  old: OldBlock,
  product: Product & { type: string },
  names: FreeNames,
): string {
  const { type, body, condition } = product;
  const successor = job.playbook.entry(old.type).successors?.find((one) => one.type === type);
  const name = names.claim(type, old.name + (successor ? (successor.suffix ?? "") : (product.suffix ?? "")));
  const schema = job.schemaOf(type);
  const refused: string[] = [];
  const shaped = shapeBody(
    body,
    { shapes: schema?.attributes, prefix: "" },
    { schema, fresh: old.fresh, refuse: (pattern) => refused.push(pattern) },
  );
  const inherited = old.metaLines(["provider", "depends_on"]);
  const added = old.module.add(
    blockText(`resource "${type}" "${name}"`, [...repetition(old, condition), ...inherited], shaped),
    piece,
    "main",
  );
  report(job, added, type, { notes: [], refused });
  return `${type}.${name}`;
}

/** The block's `count` or `for_each`, for those of its instances that a condition holds for. */
function repetition(old: OldBlock, condition: string | undefined): string[] {
  const [forEach, count] = [old.meta("for_each"), old.meta("count")];
  if (forEach === undefined && count === undefined) return condition ? [`count = ${condition} ? 1 : 0`] : [];
  const loop = old.loop("item");
  if (!condition || !loop) return [forEach === undefined ? `count = ${count ?? ""}` : `for_each = ${forEach}`];
  const [header, filter] = [
    `${loop.round.names} in ${operand(loop.round.collection)}`,
    substitute(condition, loop.names),
  ];
  if (forEach !== undefined)
    return [`for_each = { for ${header} : ${loop.key} => ${loop.names["each.value"] ?? ""} if ${filter} }`];
  return [
    filter === condition
      ? `count = ${condition} ? ${operand({ hcl: count ?? "" })} : 0`
      : `count = length([for ${header} : 1 if ${filter}])`,
  ];
}

/** By what the states' objects become, or else by the block's own constants. */
function chooseSuccessor(
  job: Job,
  old: OldBlock,
  cases: readonly Case[],
): { successor: string | undefined } | { problem: string } {
  const entry = job.playbook.entry(old.type);
  const chosen = new Set(cases.flatMap(({ destinations: [first] }) => (first?.schema ? [first.address.type] : [])));
  const fitting = successorsOf(entry, knownValues(old.body)).at(0) ?? entry.successors?.at(-1);
  const [successor = fitting?.type ?? old.type, second] = chosen;
  if (second)
    return {
      problem: `Its instances become ${listed([...chosen])}. Give each kind a block of its own, with \`moved\` blocks.`,
    };
  if (!job.isLost(successor)) return { successor };
  if (entry.rewrite !== undefined) return { successor: undefined };
  return {
    problem: `Provider ${job.inputs.target} has no ${old.type}. ${entry.removed?.content ?? "Nothing succeeds it."}`,
  };
}
