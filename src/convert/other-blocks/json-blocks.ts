// Prepares the blocks of `.tf.json` files for their conversion. `fix` reads such a file as native HCL. JSON writes a
// nested block in the same way as an object, so both are first read as arguments. The old provider's schema says which
// of those arguments are really nested blocks, and this file rewrites them as blocks.
//
//   actions = [{ cache_level = "bypass" }]
//   ->
//   actions {
//     cache_level = "bypass"
//   }
import { EditableBlock } from "../../editable/editable-block.js";
import { EditableModule } from "../../editable/editable-module.js";
import { replaceSpan, type TextEdit } from "../../editable/edits.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { type Block, type Expression, type Member, stringOf } from "../../hcl/syntax.js";
import { isHclIdentifier } from "../../state/address.js";

/** A position inside a resource or a data source. */
interface SchemaPosition {
  /** The patterns of all nested blocks of the type. A pattern is a dotted path of names, such as `rules.logging`. */
  readonly blockPatterns: readonly string[];
  /** The pattern of the enclosing nested block with a dot after it, such as `rules.`. It is "" at the top level. */
  readonly prefix: string;
}

export function restoreNestedBlocksInJson(target: TargetProvider, module: EditableModule): void {
  for (const block of module.blocks().filter(({ file }) => file.isJson)) {
    const position = { blockPatterns: nestedBlockPatterns(target, block), prefix: "" };
    block.edit(editsIn(block.syntax, position));
  }
}

function nestedBlockPatterns({ playbook }: TargetProvider, block: EditableBlock): readonly string[] {
  const type = block.label(0);
  if (block.type === "resource") return playbook.pack.releases?.oldSchemaOf(type)?.blocks ?? [];
  if (block.type !== "data") return [];

  // tfmend stores the old schemas of resources only. But a key such as `filter.paused` in a data source's playbook
  // shows that `filter` is a block.
  const { types = {}, arguments: rules = {} } = playbook.dataSources[type] ?? {};
  const nestedPatterns = Object.keys({ ...types, ...rules }).filter((pattern) => pattern.includes("."));
  return nestedPatterns.map((pattern) => pattern.slice(0, pattern.lastIndexOf(".")));
}

/** Returns the edits for the arguments of a block, and for those in the `content` of its `dynamic` blocks. */
function editsIn(block: Block, position: SchemaPosition): TextEdit[] {
  const edits: TextEdit[] = [];
  for (const member of block.members) {
    const hcl = asNestedBlocks(member, position);
    if (hcl !== undefined) edits.push(replaceSpan(member, hcl));
  }
  for (const dynamic of block.blocks.filter(({ type }) => type === "dynamic")) {
    const [content] = dynamic.blocks;
    if (content) edits.push(...editsIn(content, positionInside(position, dynamic.labels[0]?.name ?? "")));
  }
  return edits;
}

/**
 * Returns the HCL of one nested block for each object in the member's value. Returns undefined if the member is really
 * an argument, or if its value is not written out as objects.
 */
function asNestedBlocks({ name = "", value }: Member, position: SchemaPosition): string | undefined {
  if (!position.blockPatterns.includes(position.prefix + name)) return undefined;
  const objects = asList(value);
  if (!objects.every(({ members }) => members)) return undefined;
  return objects.map((object) => `${name} {\n${asBody(object, positionInside(position, name))}}`).join("\n");
}

/** Returns the lines inside a nested block, from the members of its object. */
function asBody({ members = [] }: Expression, position: SchemaPosition): string {
  return members.map((member) => `${asBodyPart(member, position)}\n`).join("");
}

function asBodyPart(member: Member, position: SchemaPosition): string {
  const { name = "", value } = member;
  if (name === "dynamic") return asDynamicBlocks(value, position);
  // A key that is not a name, such as the "//" of a comment, is left out.
  if (!isHclIdentifier(name)) return "";
  return asNestedBlocks(member, position) ?? `${name} = ${value.text}`;
}

/**
 * Rewrites the `dynamic` blocks inside a nested block.
 *
 *   dynamic = { headers = { for_each = var.headers, content = { ... } } }
 *   ->
 *   dynamic "headers" {
 *     for_each = var.headers
 *     content { ... }
 *   }
 */
function asDynamicBlocks(objectsByLabel: Expression, position: SchemaPosition): string {
  const blocks: string[] = [];
  for (const { name: label = "", value } of asList(objectsByLabel).flatMap(({ members = [] }) => members)) {
    for (const { members = [] } of asList(value)) {
      const lines = members.map((member) => asDynamicBlockPart(member, positionInside(position, label)));
      blocks.push(`dynamic "${label}" {\n${lines.join("\n")}\n}`);
    }
  }
  return blocks.join("\n");
}

/** Rewrites one member of a `dynamic` block's object, such as `for_each`, `iterator` or `content`. */
function asDynamicBlockPart({ name = "", value }: Member, contentPosition: SchemaPosition): string {
  if (name === "content") return `content {\n${asBody(value.elements?.[0] ?? value, contentPosition)}}`;
  // JSON has `"iterator": "rule"`, and HCL has `iterator = rule`.
  if (name === "iterator") return `iterator = ${stringOf(value.text) ?? value.text}`;
  return `${name} = ${value.text}`;
}

/** At each level, JSON allows either one object or a list of objects. */
function asList(value: Expression): readonly Expression[] {
  return value.elements ?? [value];
}

function positionInside({ blockPatterns, prefix }: SchemaPosition, blockName: string): SchemaPosition {
  return { blockPatterns, prefix: `${prefix}${blockName}.` };
}
