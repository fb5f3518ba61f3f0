import type { Path } from "../base/json.js";
import { type Block, type Expression, type Member, memberOf } from "../hcl/syntax.js";
import { hclKey } from "../hcl/write-hcl.js";
import type { EditableBlock } from "./editable-file.js";
import { type Edit, endOfLine, indentAt, insert, remove, replace, startOfLine } from "./edits.js";
import { deeper, flat, render } from "./render.js";
import { object, type Term, text as asTerm } from "./term.js";

/** One block, and the text that its offsets count in. */
export interface ParsedBlock {
  readonly text: string;
  readonly syntax: Block;
}

/** What a block has at a path. */
export type Found =
  | { readonly kind: "set"; readonly value: Expression; readonly member: Member | undefined }
  /** `holder` would take `rest`. It is `null` or an object where it is an expression. */
  | { readonly kind: "unset"; readonly holder: Block | Expression; readonly rest: readonly string[] }
  /** The path leads into something that is not written out. */
  | { readonly kind: "computed"; readonly source: string; readonly isDynamic?: boolean };

export function find({ text, syntax }: ParsedBlock, path: Path): Found {
  const nested = syntax.blocks.find(({ type, labels }) => (type === "dynamic" ? labels[0]?.name : type) === path[0]);
  if (nested)
    return {
      kind: "computed",
      source: text.slice(nested.start, nested.open).trim(),
      isDynamic: nested.type === "dynamic",
    };

  let holder: Block | Expression = syntax;
  let member: Member | undefined;
  for (const [depth, step] of path.entries()) {
    const source: string = "text" in holder ? holder.text : "";
    member = typeof step === "string" ? memberOf(holder, step) : undefined;
    const elements: readonly Expression[] = "text" in holder ? (holder.elements ?? []) : [];
    const next: Expression | undefined = typeof step === "number" ? elements[step] : member?.value;
    if (next) {
      holder = next;
      continue;
    }
    const rest = path.slice(depth);
    const takesMembers = source === "null" || holder.members?.every(({ name }) => name !== undefined) === true;
    if (takesMembers && rest.every((name) => typeof name === "string")) return { kind: "unset", holder, rest };
    return { kind: "computed", source };
  }
  return "text" in holder ? { kind: "set", value: holder, member } : { kind: "computed", source: "" };
}

/** The edits that give a path a value. Undefined where it leads into something that is not written out. */
export function setValue(written: ParsedBlock, path: Path, term: Term): Edit[] | undefined {
  const found = find(written, path);
  if (found.kind === "computed") return undefined;
  const overwrite = (value: Expression, by: Term): Edit[] => [
    replace(value, render(by, indentAt(written.text, value.start))),
  ];
  if (found.kind === "set") return overwrite(found.value, term);

  const { holder, rest } = found;
  const nest = (names: readonly string[]): Term => names.reduceRight((inner, name) => object({ [name]: inner }), term);
  if ("text" in holder && !holder.members?.length && !/[#/]/.test(holder.text)) return overwrite(holder, nest(rest));
  return addMember(written.text, holder, hclKey(rest[0] ?? ""), nest(rest.slice(1)));
}

/** The edits that leave a path out. Undefined where it is no member of something that is written out. */
export function unsetValue(written: ParsedBlock, path: Path): Edit[] | undefined {
  const found = find(written, path);
  if (found.kind === "unset") return [];
  return found.kind === "set" && found.member ? [remove(written.text, found.member)] : undefined;
}

/** Puts an item into a list that is written out, so that it has this index. */
export function addElement(text: string, list: Expression, index: number, item: Term): Edit[] {
  const previous = list.elements?.[index - 1];
  const next = list.elements?.[index];
  const offset = previous?.end ?? list.start + 1;
  const lineEnd = endOfLine(text, offset);
  if (lineEnd === undefined) return [insert(offset, previous ? `, ${flat(item)}` : `${flat(item)}${next ? ", " : ""}`)];

  const sibling = previous ?? next;
  const indent = sibling ? indentAt(text, sibling.start) : deeper(indentAt(text, list.start));
  const lacksComma = previous && !/^(?:\s|\/\*[^]*?\*\/)*,/.test(text.slice(offset));
  return [...(lacksComma ? [insert(offset, ",")] : []), insert(lineEnd, `\n${indent}${render(item, indent)},`)];
}

export function addMember(text: string, holder: Block | Expression, key: string, term: Term): Edit[] {
  const last = holder.members?.at(-1);
  const open = "open" in holder ? holder.open : holder.start;
  const lineEnd = endOfLine(text, last?.end ?? open + 1);
  const inside = deeper(indentAt(text, holder.start));
  if (lineEnd !== undefined) {
    const indent = last ? indentAt(text, last.start) : inside;
    return [insert(lineEnd, memberLine(text, last, indent, key, render(term, indent)))];
  }
  if (!("open" in holder)) return addInLine(text, holder, key, term);

  // A block on one line may hold one argument only.
  const lines = [text.slice(open + 1, holder.end - 1).trim(), `${key} = ${render(term, inside)}`].filter(Boolean);
  const body = `\n${lines.map((line) => `${inside}${line}\n`).join("")}${indentAt(text, holder.start)}`;
  return [replace({ start: open + 1, end: holder.end - 1 }, body)];
}

/** An object that would grow too long for its line gets a line for each member, unless it holds a comment. */
function addInLine(text: string, holder: Expression, key: string, term: Term): Edit[] {
  const { members = [] } = holder;
  const pairs = members.map(
    ({ key: { start, end }, value }) => [asTerm(text.slice(start, end)), asTerm(value.text)] as const,
  );
  const grown: Term = { kind: "object", members: [...pairs, [asTerm(key), term]] };
  const isPlain = flat({ kind: "object", members: pairs }) === holder.text;
  if (isPlain) return [replace(holder, render(grown, indentAt(text, holder.start)))];
  const last = members.at(-1);
  return [insert(last?.end ?? holder.start + 1, `${last ? "," : ""} ${key} = ${flat(term)}`)];
}

/** A name too long for the column of the lines above gets an empty line before it, so that they need not move. */
function memberLine(text: string, above: Member | undefined, indent: string, key: string, value: string): string {
  const isAligned = above && !value.includes("\n") && /^<<|^[^\n]*$/.test(above.value.text);
  if (!isAligned) return `\n${indent}${key} = ${value}`;
  const width = text.indexOf("=", above.key.end) - startOfLine(text, above.start) - indent.length - 1;
  const fits = key.length <= width && width < above.value.start - above.start;
  return fits ? `\n${indent}${key.padEnd(width)} = ${value}` : `\n\n${indent}${key} = ${value}`;
}

/** Has a block wait for an address, unless it does. */
export function addDependency(block: EditableBlock, address: string): void {
  const list = memberOf(block.syntax, "depends_on")?.value;
  if (!list) block.edit(setValue(block, ["depends_on"], { kind: "list", items: [asTerm(address)] }) ?? []);
  else if (list.elements?.every((element) => element.text !== address))
    block.edit(addElement(block.text, list, list.elements.length, asTerm(address)));
}

/** A block on one line may hold one argument only, so it gets lines before anything is added. */
export function openUp(block: EditableBlock): void {
  if (block.text.includes("\n")) return;
  const { open, end } = block.syntax;
  const inside = block.text.slice(open + 1, end - 1).trim();
  block.edit([replace({ start: open + 1, end: end - 1 }, inside ? `\n  ${inside}\n` : "\n")]);
}
