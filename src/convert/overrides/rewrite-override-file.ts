// Replaces the blocks of one override file, such as `override.tf`, with blocks for the target provider (v5). The caller
// has converted two copies of the configuration: one without the file, and one with the file's blocks merged into the
// blocks that they override. The new file overrides each argument that differs between the copies.
//
//   without the file:   resource "cloudflare_zone_setting" "z_ssl" { value = "strict" ... }
//   with the file:      resource "cloudflare_zone_setting" "z_ssl" { value = "flexible" ... }
//   ->
//   resource "cloudflare_zone_setting" "z_ssl" { value = "flexible" }
import { formatList } from "../../base/text/words.js";
import { setValue } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import type { EditableFile } from "../../editable/editable-file.js";
import type { EditableModule } from "../../editable/editable-module.js";
import type { Remarks } from "../../editable/remarks.js";
import { textTerm } from "../../editable/term.js";
import { withoutLayout } from "../../hcl/syntax.js";
import { readParts } from "../block/read-body.js";
import type { ConvertContext } from "../context.js";
import { addressOf } from "../conversions.js";

/** A copy of the configuration after its conversion. */
type ConvertedCopy = Pick<ConvertContext, "configuration" | "conversions" | "remarks">;

export interface OverrideFile {
  readonly module: EditableModule;
  readonly file: EditableFile;
  /** The blocks of the file that override one of the provider's resources or data sources. */
  readonly blocks: readonly [EditableBlock, ...EditableBlock[]];
}

/** A block of a converted copy, or a single local value of it. */
interface Declaration {
  readonly block: EditableBlock;
  /** The text of each argument and nested block, such as `value = "strict"`, by its name. */
  readonly parts: ReadonlyMap<string, string>;
  /** True for an old block with its new type. False for a block that the conversion added, such as one zone setting. */
  readonly isSuccessor: boolean;
}

/** The types of the blocks whose converted text can depend on an override. */
const AFFECTED_BLOCK_TYPES = ["resource", "data", "module", "locals"];

/** Adds the new overrides to the file, and deletes the old ones. The todos and notes go into `remarks`. */
export function rewriteOverrideFile(
  remarks: Remarks,
  { module, file, blocks: oldOverrides }: OverrideFile,
  withoutFile: ConvertedCopy,
  withFile: ConvertedCopy,
): void {
  const baseDeclarations = declarationsIn(withoutFile, module);
  const mergedDeclarations = declarationsIn(withFile, module);
  for (const key of new Set([...baseDeclarations.keys(), ...mergedDeclarations.keys()])) {
    const base = baseDeclarations.get(key);
    const merged = mergedDeclarations.get(key);
    const address = key.replace(/^resource\./, "");
    // The new override goes after the old override that it comes from, or else after the file's first override.
    const oldOverride =
      oldOverrides.find((block) => newAddressesOf(withFile, module, block).includes(address)) ?? oldOverrides[0];

    const lines = overrideLines(remarks, module, oldOverride, base, merged);
    const overriddenBlock = (base ?? merged)?.block;
    if (!overriddenBlock || lines.length === 0) continue;
    const header = overriddenBlock.text.slice(0, overriddenBlock.syntax.open + 1);
    const newOverride = file.add(`${header}\n${lines.map((line) => `  ${line}\n`).join("")}}`, oldOverride);
    noteRepeatedValues(remarks, oldOverride, newOverride);
  }
  for (const block of oldOverrides) block.isDeleted = true;
  copyRemarksCausedByFile(remarks, oldOverrides[0], withoutFile, withFile);
  module.reindex();
}

/** Returns the declarations of a module in a copy, by keys such as `resource.TYPE.NAME` and `local.NAME`. */
function declarationsIn(copy: ConvertedCopy, originalModule: EditableModule): Map<string, Declaration> {
  const declarations = new Map<string, Declaration>();
  const module = sameModuleIn(copy, originalModule);
  if (!module) return declarations;

  for (const block of module.blocks()) {
    if (block.file.isOverride || !AFFECTED_BLOCK_TYPES.includes(block.type)) continue;
    const parts = readParts(block.syntax, copy.conversions.readOldBlock(module, block).readContext()).map(
      ({ part, spanWithComments }) =>
        [part.name, block.text.slice(spanWithComments.start, spanWithComments.end)] as const,
    );
    const isSuccessor = copy.conversions.forNewBlock(block) !== undefined;
    // Terraform overrides local values one by one, whichever `locals` block they are in. So each is its own
    // declaration.
    if (block.type !== "locals") {
      declarations.set(block.header, { block, parts: new Map(parts), isSuccessor });
      continue;
    }
    for (const [name, hcl] of parts)
      declarations.set(`local.${name}`, { block, parts: new Map([[name, hcl]]), isSuccessor });
  }
  return declarations;
}

function sameModuleIn(copy: ConvertedCopy, originalModule: EditableModule): EditableModule | undefined {
  return copy.configuration.modules.find(({ folder }) => folder === originalModule.folder);
}

/** Returns the addresses of the blocks that an overridden block has become in a copy. */
function newAddressesOf(copy: ConvertedCopy, originalModule: EditableModule, override: EditableBlock): string[] {
  const module = sameModuleIn(copy, originalModule);
  if (!module) return [];
  const addresses = copy.conversions.forOldAddress(module, addressOf(override))?.newAddresses ?? [];
  // If the block became an item of other resources, as an Access policy does, `addresses` has the old addresses of
  // those resources. They have been converted too.
  return addresses.flatMap((address) => copy.conversions.forOldAddress(module, address)?.newAddresses ?? [address]);
}

/**
 * Returns the lines of the new override for one declaration. `base` is the declaration in the copy without the override
 * file, and `merged` is the same declaration in the copy with the file. Either is undefined if its copy lacks it.
 */
function overrideLines(
  remarks: Remarks,
  module: EditableModule,
  oldOverride: EditableBlock,
  base: Declaration | undefined,
  merged: Declaration | undefined,
): string[] {
  if (base && merged) return differingLines(base, merged, oldOverride);
  const declaration = base ?? merged;
  if (!declaration) return [];
  // An old block's successor is in only one copy, so the override changes which type the block becomes.
  if (declaration.isSuccessor) {
    const change = base ? "has no" : "has to become a";
    const problem = `With this override the block ${change} ${declaration.block.label(0)}, which an override cannot say. Put it into the block itself, or into a block of its own.`;
    remarks.addTodo({ place: oldOverride, problem, hcl: oldOverride.original });
    return [];
  }
  return base ? linesToSwitchOff(declaration) : addSwitchedOff(module, declaration);
}

/**
 * Returns a line for each argument or nested block that differs, and `NAME = null` for an argument that only `base`
 * has. An argument that the old override set stays in the new override, even if `base` has the same value today.
 */
function differingLines(base: Declaration, merged: Declaration, oldOverride: EditableBlock): string[] {
  const wasInOldOverride = (name: string): boolean =>
    merged.isSuccessor && merged.block.label(1) === oldOverride.label(1) && oldOverride.argument(name) !== undefined;
  const differs = (name: string, hcl: string): boolean =>
    withoutLayout(hcl) !== withoutLayout(base.parts.get(name) ?? "");
  const partsToSet = [...merged.parts].filter(([name, hcl]) => wasInOldOverride(name) || differs(name, hcl));
  const argumentsToUnset = [...base.parts.keys()].filter(
    (name) => !merged.parts.has(name) && base.block.argument(name) !== undefined,
  );
  return [...partsToSet.map(([, hcl]) => hcl), ...argumentsToUnset.map((name) => `${name} = null`)];
}

/** An override cannot remove a resource, so it sets `count = 0` or `for_each = {}`. */
function linesToSwitchOff(declaration: Declaration): string[] {
  if (declaration.block.type !== "resource") return [];
  const { name, noInstances } = repetitionArgumentOf(declaration);
  return [`${name} = ${noInstances}`];
}

/**
 * An override cannot add a block. So this adds the block to the module. A resource is added without instances, and the
 * returned line, such as `count = 1`, switches it on in the override.
 */
function addSwitchedOff(module: EditableModule, declaration: Declaration): string[] {
  const block = module.add(declaration.block.text, undefined, "main");
  if (block.type !== "resource") return [];
  const { name, noInstances } = repetitionArgumentOf(declaration);
  block.edit(setValue(block, [name], textTerm(noInstances)) ?? []);
  return [declaration.parts.get(name) ?? "count = 1"];
}

function repetitionArgumentOf({ parts }: Declaration): { name: string; noInstances: string } {
  return parts.has("for_each") ? { name: "for_each", noInstances: "{}" } : { name: "count", noInstances: "0" };
}

/**
 * Tells the user if the new override sets an argument of several lines that the old override did not name. For example,
 * an override of one `plain_text_binding` becomes an override of all `bindings`, and so repeats the other bindings.
 */
function noteRepeatedValues(remarks: Remarks, oldOverride: EditableBlock, newOverride: EditableBlock): void {
  const newMultilineArguments = newOverride.syntax.members.filter(
    ({ name = "", value }) => value.text.includes("\n") && !oldOverride.text.includes(name),
  );
  if (newMultilineArguments.length === 0) return;
  const names = formatList(newMultilineArguments.map(({ name = "" }) => `\`${name}\``));
  const note = `An override replaces all of ${names}, so this one repeats what the block itself has there. Make later edits in both.`;
  remarks.addNote({ block: oldOverride, note });
}

/** Adds the notes and todos that the conversion makes only if the override file is merged in. They point at `block`. */
function copyRemarksCausedByFile(
  remarks: Remarks,
  block: EditableBlock,
  withoutFile: ConvertedCopy,
  withFile: ConvertedCopy,
): void {
  const messagesWithoutFile = new Set([
    ...withoutFile.remarks.notes.map(({ note }) => note),
    ...withoutFile.remarks.todos.map(({ problem }) => problem),
  ]);
  for (const { note } of withFile.remarks.notes) {
    if (!messagesWithoutFile.has(note)) remarks.addNote({ block, note });
  }
  for (const { problem, hcl } of withFile.remarks.todos) {
    if (!messagesWithoutFile.has(problem)) remarks.addTodo({ place: block, problem, hcl });
  }
}
