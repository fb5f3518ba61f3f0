// An override replaces whole arguments and blocks, and the new release draws those lines elsewhere: all of a Worker's
// bindings are one argument now. So the configuration is converted with each override file and without it, and the new
// override says what differs.
import { listed } from "../../base/text/words.js";
import { setValue } from "../../editable/edit-block.js";
import type { EditableConfiguration, EditableModule } from "../../editable/editable-configuration.js";
import type { EditableBlock, EditableFile } from "../../editable/editable-file.js";
import type { Remarks } from "../../editable/remarks.js";
import { text } from "../../editable/term.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { squeezed } from "../../hcl/syntax.js";
import { readParts } from "../block/read-body.js";
import type { ConvertInputs } from "../context.js";
import { addressOf, type Conversions } from "../conversions.js";
import { withOverride } from "./merge-override.js";

/** A configuration whose blocks have been converted. */
export interface ConvertedBlocks {
  readonly configuration: EditableConfiguration;
  readonly conversions: Conversions;
  readonly remarks: Remarks;
}

/** Converts the blocks of a configuration, other than those in `skipped`. */
type Convert = (inputs: ConvertInputs, skipped: ReadonlySet<EditableBlock>) => ConvertedBlocks;

interface Overriding {
  readonly module: EditableModule;
  readonly file: EditableFile;
  readonly blocks: readonly [EditableBlock, ...EditableBlock[]];
}

export function convertWithOverrides(
  inputs: ConvertInputs,
  old: readonly EditableModule[],
  convert: Convert,
): ConvertedBlocks {
  const files = old.flatMap((module) => overridingIn(inputs.target, module));
  const skipped = new Set(files.flatMap(({ blocks }) => blocks));
  const copies =
    files.length === 0
      ? []
      : [...files, undefined].map((_, count) => variantOf(inputs, files.slice(0, count), skipped));
  const variants = copies.map((copy) => convert(copy, new Set()));
  const converted = convert(inputs, skipped);
  for (const [index, overriding] of files.entries()) {
    const [without, including] = variants.slice(index);
    if (without && including) rewrite(converted.remarks, overriding, without, including);
  }
  return converted;
}

function overridingIn(target: TargetProvider, module: EditableModule): Overriding[] {
  const isOurs = (block: EditableBlock): boolean =>
    ["resource", "data"].includes(block.type) &&
    target.isOwnType(block.label(0)) &&
    module.named(block.header)[0] !== block;
  return module.files.flatMap((file) => {
    const [first, ...others] = file.isOverride ? file.allBlocks.filter(isOurs) : [];
    return first ? [{ module, file, blocks: [first, ...others] as const }] : [];
  });
}

/** A copy of the inputs, in which some override files are merged into their blocks and the others are left out. */
function variantOf(
  inputs: ConvertInputs,
  merged: readonly Overriding[],
  skipped: ReadonlySet<EditableBlock>,
): ConvertInputs {
  const configuration = inputs.configuration.copy((module, block) => {
    if (skipped.has(block)) return undefined;
    const overrides = merged.flatMap((one) => (one.module === module ? one.blocks : []));
    const own = overrides.filter(({ header }) => header === block.header);
    return own.map((override) => override.text).reduce(withOverride, block.text);
  });
  return { ...inputs, configuration, environments: inputs.environments.forCopy(configuration) };
}

function rewrite(
  remarks: Remarks,
  { module, file, blocks }: Overriding,
  without: ConvertedBlocks,
  including: ConvertedBlocks,
): void {
  const [before, after] = [blocksOf(without, module), blocksOf(including, module)];
  for (const key of new Set([...before.keys(), ...after.keys()])) {
    const [was, is] = [before.get(key), after.get(key)];
    const address = key.replace(/^resource\./, "");
    const source = blocks.find((block) => heirsOf(including, module, block).includes(address)) ?? blocks[0];
    const lines = was && is ? differing(was, is, source) : switched(remarks, module, source, { was, is });
    const overridden = (was ?? is)?.block;
    if (!overridden || lines.length === 0) continue;
    const header = overridden.text.slice(0, overridden.syntax.open + 1);
    const added = file.add(`${header}\n${lines.map((line) => `  ${line}\n`).join("")}}`, source);
    noteRepeated(remarks, source, added);
  }
  for (const block of blocks) block.isDeleted = true;
  passOnRemarks(remarks, blocks[0], without, including);
  module.reindex();
}

/** A converted block, or one local value, with the text of each part by its name. */
interface Converted {
  readonly block: EditableBlock;
  readonly parts: ReadonlyMap<string, string>;
  /** It continues a block, and is not one of several that the block became. */
  readonly isSuccessor: boolean;
}

function blocksOf(variant: ConvertedBlocks, { folder }: EditableModule): Map<string, Converted> {
  const module = variant.configuration.modules.find((one) => one.folder === folder);
  const blocks = module?.blocks().filter(({ type, file }) => !file.isOverride && CHANGING.includes(type)) ?? [];
  const entries = blocks.flatMap((block) => {
    const placed = module ? readParts(block.syntax, variant.conversions.read(module, block).reading()) : [];
    const parts = placed.map(({ part, whole }) => [part.name, block.text.slice(whole.start, whole.end)] as const);
    const isSuccessor = variant.conversions.behind(block) !== undefined;
    if (block.type !== "locals") return [[block.header, { block, parts: new Map(parts), isSuccessor }] as const];
    return parts.map((part) => [`local.${part[0]}`, { block, parts: new Map([part]), isSuccessor }] as const);
  });
  return new Map(entries);
}

const CHANGING = ["resource", "data", "module", "locals"];

function heirsOf(variant: ConvertedBlocks, { folder }: EditableModule, override: EditableBlock): readonly string[] {
  const module = variant.configuration.modules.find((one) => one.folder === folder);
  const heirs = (module && variant.conversions.of(module, addressOf(override))?.heirs) ?? [];
  return heirs.flatMap((heir) => (module && variant.conversions.of(module, heir)?.heirs) ?? heir);
}

/** What the override gave stays in it, even where the block says the same today. */
function differing(was: Converted, is: Converted, source: EditableBlock): string[] {
  const isOwn = (name: string): boolean =>
    is.isSuccessor && is.block.label(1) === source.label(1) && source.argument(name) !== undefined;
  const changed = [...is.parts].filter(
    ([name, hcl]) => isOwn(name) || squeezed(hcl) !== squeezed(was.parts.get(name) ?? ""),
  );
  const gone = [...was.parts.keys()].filter((name) => !is.parts.has(name) && was.block.argument(name) !== undefined);
  return [...changed.map(([, hcl]) => hcl), ...gone.map((name) => `${name} = null`)];
}

/** An override cannot add a block or take one away, so it switches the block on or off. */
function switched(
  remarks: Remarks,
  module: EditableModule,
  source: EditableBlock,
  { was, is }: Record<"was" | "is", Converted | undefined>,
): string[] {
  const only = was ?? is;
  if (!only) return [];
  if (only.isSuccessor) {
    const problem = `With this override the block has ${was ? "no" : "to become a"} ${only.block.label(0)}, which an override cannot say. Put it into the block itself, or into a block of its own.`;
    remarks.addTodo({ place: source, problem, hcl: source.original });
    return [];
  }
  const repetition = only.parts.has("for_each") ? "for_each" : "count";
  const none = repetition === "for_each" ? "{}" : "0";
  if (!is) return only.block.type === "resource" ? [`${repetition} = ${none}`] : [];

  const added = module.add(is.block.text, undefined, "main");
  if (added.type !== "resource") return [];
  added.edit(setValue(added, [repetition], text(none)) ?? []);
  return [is.parts.get(repetition) ?? "count = 1"];
}

function noteRepeated(remarks: Remarks, source: EditableBlock, added: EditableBlock): void {
  const lists = added.syntax.members.filter(
    ({ name = "", value }) => value.text.includes("\n") && !source.text.includes(name),
  );
  if (lists.length === 0) return;
  const names = listed(lists.map(({ name = "" }) => `\`${name}\``));
  const note = `An override replaces all of ${names}, so this one repeats what the block itself has there. Make later edits in both.`;
  remarks.addNote({ block: source, note });
}

/** What the conversion says only where the override is merged in. */
function passOnRemarks(
  remarks: Remarks,
  place: EditableBlock,
  without: ConvertedBlocks,
  including: ConvertedBlocks,
): void {
  const known = new Set([
    ...without.remarks.notes.map(({ note }) => note),
    ...without.remarks.todos.map(({ problem }) => problem),
  ]);
  for (const { note } of including.remarks.notes) if (!known.has(note)) remarks.addNote({ block: place, note });
  for (const { problem, hcl } of including.remarks.todos)
    if (!known.has(problem)) remarks.addTodo({ place, problem, hcl });
}
