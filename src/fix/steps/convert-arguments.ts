import { textOf } from "../../base/json.js";
import type { Entry } from "../../playbook/playbook-schema.js";
import type { TypeSchema } from "../../provider/schema.js";
import { type Attributes, attributeShape, type Shape } from "../../provider/shape.js";
import { hclValue } from "../../terraform/hcl-text.js";
import type { Piece } from "../files/source-file.js";
import { groupBy } from "../../base/group-by.js";
import { type Edit, indentAt, insert, remove, replace, splice } from "../hcl/edits.js";
import { layOut } from "../hcl/layout.js";
import { type Block, literalOf, type Member } from "../hcl/syntax.js";
import { deeper, object, render, type Term, text } from "../hcl/term.js";
import type { Job } from "../job.js";
import { asCollection, type Names, renamed, unrolled } from "../previous/previous-items.js";
import { renamesOf } from "../values/stored-values.js";

/** Terraform's own arguments and blocks. */
const META = new Set(["count", "for_each", "provider", "depends_on", "lifecycle", "provisioner", "connection"]);

/** Where in a resource a body lies. `prefix` is its old pattern, with a dot after it. */
interface Scope {
  readonly shapes: Attributes;
  readonly prefix: string;
}

/** Turns nested blocks into the attributes of the new schema, and gives renamed arguments their names. */
export function convertArguments(job: Job, piece: Piece, formerType: string): void {
  const schema = job.schemaOf(piece.label(0));
  if (!schema) return;
  const converter = new Converter(job, piece, schema, formerType);
  piece.edit(converter.editsFor(piece.block, { shapes: schema.attributes, prefix: "" }));
}

class Converter {
  private readonly entry: Entry;

  constructor(
    private readonly job: Job,
    private readonly piece: Piece,
    private readonly schema: TypeSchema,
    private readonly formerType: string,
  ) {
    this.entry = job.playbook.entry(formerType, piece.label(0));
  }

  editsFor(body: Block, scope: Scope): Edit[] {
    const isOwn = (name: string): boolean => scope.prefix !== "" || !META.has(name);
    const members = body.members.filter(({ name = "" }) => isOwn(name));
    const groups = [...groupBy(body.blocks, nameOf)].filter(([name]) => isOwn(name));
    return [
      ...members.flatMap((member) => this.convertMember(member, body, scope)),
      ...groups.flatMap(([name, blocks]) => this.convertBlocks(name, blocks, scope)),
    ];
  }

  private convertMember(member: Member, body: Block, scope: Scope): Edit[] {
    const { name = "", key, value } = member;
    const target = this.targetOf(name, scope);
    if (!target || (target.name !== name && body.members.some((other) => other.name === target.name))) {
      // JSON spells a nested block as an argument, and `dynamic` is one.
      if (!this.piece.file.name.endsWith(".json") || name !== "dynamic") this.leaveUnknown(name, scope);
      return [];
    }
    const isRewritten = scope.prefix !== "" || this.formerType !== this.piece.label(0);
    if (isRewritten && value.elements && !isList(target.shape) && target.shape !== "dynamic") {
      this.leaveUnknown(name, scope);
      return [];
    }
    const edits = target.name === name ? [] : [replace(key, target.name)];
    const values = this.entry.arguments?.[scope.prefix + name]?.values;
    if (!values) return [...edits, ...this.wrapElements(member, target)];
    const known = values[textOf(literalOf(value))];
    return [...edits, replace(value, known === undefined ? `${hclValue(values)}[${value.text}]` : hclValue(known))];
  }

  /** A list of strings becomes a list of objects, where those have one attribute to set. */
  private wrapElements({ value }: Member, { name, shape }: { name: string; shape: Shape }): Edit[] {
    const fields = Object.keys(isList(shape) ? (attributesOf(shape) ?? {}) : {});
    const [field, second] = fields.filter((one) => !this.schema.readOnly.includes(`${name}.${one}`));
    if (field === undefined || second !== undefined) return [];
    const isUnconverted = this.formerType !== this.piece.label(0);
    if (!value.elements)
      return isUnconverted ? [replace(value, `[for item in ${asCollection(value.text)} : { ${field} = item }]`)] : [];
    return value.elements
      .filter((element) => !element.members && (isUnconverted || element.text.startsWith('"')))
      .flatMap((element) => [insert(element.start, `{ ${field} = `), insert(element.end, " }")]);
  }

  private convertBlocks(name: string, blocks: readonly [Block, ...Block[]], scope: Scope): Edit[] {
    const target = this.targetOf(name, scope);
    const shapes = target && attributesOf(target.shape);
    const [first, ...others] = blocks;
    if (!target || !shapes || (others.length > 0 && !isList(target.shape))) {
      this.leaveUnknown(name, scope);
      return [];
    }
    const inner = { shapes, prefix: `${scope.prefix}${name}.` };
    if (blocks.some(holdsDynamic)) {
      const problem = `${this.piece.label(0)} takes \`${target.name}\` as an attribute, and tfmend does not rewrite a \`dynamic\` block. Write this in its place:`;
      const hcl = layOut(`${target.name} = ${render(this.termFor(blocks, target.shape, inner, {}), "")}`);
      this.job.leave({ place: this.piece, near: this.piece.text.slice(first.start, first.open), problem, hcl });
      return [];
    }
    const { text: source } = this.piece;
    const convertBody = (block: Block): string => {
      const edits = this.editsFor(block, inner).map((edit) => ({
        ...edit,
        start: edit.start - block.open,
        end: edit.end - block.open,
      }));
      return splice(source.slice(block.open, block.end), edits);
    };
    const problems = this.job.leftovers.length;
    const bodies = new Map(blocks.map((block) => [block, convertBody(block)]));
    // Half a conversion would hide what is left, or be no valid HCL.
    if (this.job.leftovers.length > problems) return [];
    const bodyOf = (block: Block): string => bodies.get(block) ?? "";
    if (others.length === 0)
      return [replace(first, `${target.name} = ${isList(target.shape) ? `[${bodyOf(first)}]` : bodyOf(first)}`)];

    const indent = indentAt(source, first.start);
    const withComments = others.map((block) => ({ block, ...commentsAbove(source, block) }));
    const items = [`${bodyOf(first)},`, ...withComments.map(({ block, comments }) => `${comments}${bodyOf(block)},`)];
    const lines = indented(items.map((item) => `\n${indent}${item}`).join(""), indent);
    return [
      replace(first, `${target.name} = [${lines}\n${indent}]`),
      ...withComments.map(({ block, start }) => {
        const edit = remove(source, { start, end: block.end });
        return source.slice(edit.start - 2, edit.start) === "\n\n" ? { ...edit, start: edit.start - 1 } : edit;
      }),
    ];
  }

  /** Blocks as one expression, for the user to paste. */
  private termFor(blocks: readonly Block[], shape: Shape, scope: Scope, names: Names): Term {
    const objectOf = (body: Block | undefined, inside: Names): Term => {
      const members = (body?.members ?? []).map(({ name = "", value }): [string, Term] => {
        const values = this.entry.arguments?.[scope.prefix + name]?.values;
        const hcl = renamed(value.text, inside);
        return [this.targetOf(name, scope)?.name ?? name, text(values ? `${hclValue(values)}[${hcl}]` : hcl)];
      });
      const nested = [...groupBy(body?.blocks ?? [], nameOf)].map(([name, group]): [string, Term] => {
        const target = this.targetOf(name, scope) ?? { name, shape: "dynamic" };
        const within = { shapes: attributesOf(target.shape) ?? {}, prefix: `${scope.prefix}${name}.` };
        return [target.name, this.termFor(group, target.shape, within, inside)];
      });
      return object(Object.fromEntries([...members, ...nested]));
    };
    const items = blocks.map((block): Term => {
      if (block.type !== "dynamic") return objectOf(block, names);
      const { content, header, inside } = unrolled(block, names);
      return { kind: "loop", header, item: objectOf(content, inside) };
    });
    const [first] = items;
    if (isList(shape) || !first) return { kind: "list", items };
    return first.kind === "loop" ? text(`one(${render(first, "")})`) : first;
  }

  private targetOf(name: string, { shapes, prefix }: Scope): { name: string; shape: Shape } | undefined {
    const [, rename] = renamesOf(this.entry).find(([from]) => from === prefix + name) ?? [];
    // An old name may live on as an attribute that only the provider sets.
    const isSettable = (one: string): boolean => !this.schema.readOnly.includes(prefix + one);
    const found = [name, rename ?? name].find((one) => attributeShape(shapes, one) !== undefined && isSettable(one));
    const shape = found === undefined ? undefined : attributeShape(shapes, found);
    return found === undefined || shape === undefined ? undefined : { name: found, shape };
  }

  private leaveUnknown(name: string, { prefix }: Scope): void {
    const advice = this.entry.dropped?.[prefix + name] ?? "The provider's documentation says what takes its place.";
    const problem = `${this.piece.label(0)} does not take \`${prefix}${name}\` as it is written. ${advice}`;
    this.job.leave({ place: this.piece, near: name, problem });
  }
}

function nameOf({ type, labels }: Block): string {
  return type === "dynamic" ? (labels[0]?.name ?? type) : type;
}

function holdsDynamic(block: Block): boolean {
  return block.type === "dynamic" || block.blocks.some(holdsDynamic);
}

function isList(shape: Shape): boolean {
  return typeof shape === "object" && "list" in shape;
}

/** Of an object, or of the objects in a list. */
function attributesOf(shape: Shape): Attributes | undefined {
  const element = typeof shape === "object" && "list" in shape ? shape.list : shape;
  return typeof element === "object" && "object" in element ? element.object : undefined;
}

/** The comment lines right above a block, which go wherever it goes. */
function commentsAbove(source: string, { start }: Block): { start: number; comments: string } {
  const [, comments = ""] = /\n[ \t]*((?:(?:#|\/\/).*\r?\n[ \t]*)*)$/.exec(source.slice(0, start)) ?? [];
  return { start: start - comments.length, comments };
}

/** One level further in. A heredoc's lines are its value, so nothing moves where there is one. */
function indented(lines: string, indent: string): string {
  const hasHeredoc = /<<-?\w+\r?\n/.test(lines);
  return hasHeredoc ? lines : lines.replace(/\n(?=[^\r\n])/g, `\n${deeper(indent).slice(indent.length)}`);
}
