import { EditableModule } from "../../editable/editable-configuration.js";
import { EditableBlock } from "../../editable/editable-file.js";
import { type Edit, replace } from "../../editable/edits.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { type Block, type Expression, type Member, stringOf } from "../../hcl/syntax.js";
import { isName } from "../../state/address.js";

/**
 * JSON spells a nested block as it does an object, so only the old schema can tell the two apart.
 *
 *   actions = [{ cache_level = "bypass" }]
 *   ->
 *   actions {
 *     cache_level = "bypass"
 *   }
 */
export function spellOutBlocks(target: TargetProvider, module: EditableModule): void {
  for (const block of module.blocks().filter(({ file }) => file.isJson)) {
    const patterns = blockPatternsOf(target, block);
    const edits = editsIn(block.syntax, "", patterns);
    block.edit(edits);
  }
}

/** The catalog has no data sources. Of their arguments, a playbook names those inside a block by a dotted pattern. */
function blockPatternsOf(target: TargetProvider, block: EditableBlock): readonly string[] {
  const type = block.label(0);
  if (block.type === "resource") return target.playbook.pack.releases?.previousSchema(type)?.blocks ?? [];
  const { types = {}, arguments: rules = {} } = (block.type === "data" && target.playbook.dataSources[type]) || {};
  return Object.keys({ ...types, ...rules }).flatMap((pattern) => /^(.*)\./.exec(pattern)?.[1] ?? []);
}

function editsIn(syntax: Block, prefix: string, patterns: readonly string[]): Edit[] {
  const ofMembers = syntax.members.flatMap((member) => {
    const hcl = asBlocks(member, prefix, patterns);
    return hcl === undefined ? [] : [replace(member, hcl)];
  });
  const ofDynamic = syntax.blocks.flatMap(({ type, labels, blocks: [content] }) =>
    type === "dynamic" && content ? editsIn(content, `${prefix}${labels[0]?.name ?? ""}.`, patterns) : [],
  );
  return [...ofMembers, ...ofDynamic];
}

/** Undefined for an argument. */
function asBlocks({ name = "", value }: Member, prefix: string, patterns: readonly string[]): string | undefined {
  const bodies = value.elements ?? [value];
  if (!patterns.includes(prefix + name) || !bodies.every(({ members }) => members)) return undefined;
  const linesOf = ({ members = [] }: Expression, inner: string): string =>
    members.map((member) => `${lineOf(member, inner)}\n`).join("");
  const lineOf = (member: Member, inner: string): string => {
    if (member.name === "dynamic") return dynamicBlocks(member.value, inner);
    if (!isName(member.name ?? "")) return "";
    return asBlocks(member, inner, patterns) ?? `${member.name ?? ""} = ${member.value.text}`;
  };
  const dynamicBlocks = (value: Expression, inner: string): string => {
    const labelled = (value.elements ?? [value]).flatMap(({ members = [] }) => members);
    const texts = labelled.flatMap(({ name: label = "", value: given }) =>
      (given.elements ?? [given]).map(({ members = [] }) => {
        const lines = members.map(({ name: key = "", value: item }) => {
          if (key === "content") return `content {\n${linesOf(item.elements?.[0] ?? item, `${inner}${label}.`)}}`;
          return `${key} = ${key === "iterator" ? (stringOf(item.text) ?? item.text) : item.text}`;
        });
        return `dynamic "${label}" {\n${lines.join("\n")}\n}`;
      }),
    );
    return texts.join("\n");
  };
  return bodies.map((body) => `${name} {\n${linesOf(body, `${prefix}${name}.`)}}`).join("\n");
}
