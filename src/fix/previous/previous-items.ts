import { isObject, type Json, type JsonObject, leaves } from "../../base/json.js";
import type { Inlined } from "../../playbook/inline.js";
import { type Attributes, attributeShape } from "../../provider/shape.js";
import type { Module } from "../files/sources.js";
import { replace, splice } from "../hcl/edits.js";
import { referencesInExpression } from "../hcl/references.js";
import { type Block, type Expression, literalOf, memberOf } from "../hcl/syntax.js";
import { object, type Term, termOf, text } from "../hcl/term.js";
import type { Job } from "../job.js";
import { canStandIn } from "./previous-expression.js";

/** What a computed expression is replaced by while the pack's logic rearranges the values. */
interface Hole {
  readonly hcl: string;
  /** The headers of the loops that it needs around it, the outermost first. */
  readonly loops: readonly string[];
}

/** New names for `each.key` and its like. */
export type Names = Readonly<Record<string, string>>;

const HOLE = "\0hole ";

/** The items that a child's old block stands for, in the user's own expressions. Undefined unless they fit every state. */
export function previousItems(
  job: Job,
  module: Module,
  block: Block,
  children: readonly [Inlined, ...Inlined[]],
  names: Names,
): Term[] | undefined {
  const [{ logic, child }] = children;
  const reader = new Reader(job, module, children);
  const shapes = job.playbook.pack.releases?.previousSchema(child.type)?.attributes ?? {};
  const { attribute, items } = logic.rewrite(reader.read(block, shapes, names, []));
  const used = new Set(leaves(items).map(({ value }) => value));
  const isWhole = [...reader.nested].every((hole) => used.has(hole));
  const fitsAll = children.every((one) => one.attribute === attribute && reader.fits(items, [...one.items]));
  const term = isWhole && fitsAll ? reader.toTerm(items) : undefined;
  return term?.kind === "list" && reader.isSound ? [...term.items] : undefined;
}

/** An expression as the collection of a `for`, whose colon must not be taken for a condition's. */
export function asCollection(hcl: string): string {
  return /\?|^\w+\n/.test(hcl) ? `(${hcl})` : hcl;
}

class Reader {
  isSound = true;
  /** The holes inside nested blocks. One that the logic drops was a switch, which only a constant can set. */
  readonly nested = new Set<string>();
  private readonly holes = new Map<Json, Hole>();

  constructor(
    private readonly job: Job,
    private readonly module: Module,
    private readonly children: readonly Inlined[],
  ) {}

  read(block: Block, shapes: Attributes, names: Names, loops: readonly string[], isNested = false): JsonObject {
    const values: JsonObject = {};
    for (const { name = "", value } of block.members) {
      const shape = attributeShape(shapes, name);
      if (shape === undefined) continue;
      const hole = (expression: Expression, isList: boolean): Json => {
        const literal = literalOf(expression);
        if (literal !== undefined && (loops.length === 0 || !literal)) return literal;
        const hcl = renamed(expression.text, names);
        const id = `${HOLE}${this.holes.size}`;
        const spread = `item in ${this.mayBeUnset(name) ? `coalesce(${hcl}, [])` : asCollection(hcl)}`;
        this.holes.set(id, isList ? { hcl: "item", loops: [...loops, spread] } : { hcl, loops });
        if (isNested) this.nested.add(id);
        return isList ? [id] : id;
      };
      const isList = typeof shape === "object" && "list" in shape;
      values[name] = isList && value.elements ? value.elements.map((one) => hole(one, false)) : hole(value, isList);
    }
    for (const inner of block.blocks) this.readNested(inner, values, shapes, names, loops);
    return values;
  }

  /** Whether a stored value is one that these holes could give. */
  fits(pattern: Json, value: Json | undefined): boolean {
    if (this.holes.has(pattern)) return true;
    if (Array.isArray(pattern)) return this.fitsList(pattern, Array.isArray(value) ? value : []);
    if (!isObject(pattern)) return typeof value !== "object" && String(pattern) === String(value);
    if (!isObject(value)) return false;
    return Object.keys({ ...pattern, ...value }).every((key) => this.fits(pattern[key] ?? null, value[key]));
  }

  toTerm(value: Json): Term {
    const hole = this.holes.get(value);
    if (hole) return text(this.checked(hole.hcl));
    if (isObject(value))
      return object(Object.fromEntries(Object.entries(value).map(([key, item]) => [key, this.toTerm(item)])));
    if (!Array.isArray(value))
      return termOf(value, (string) => (this.job.secrets.includes(string) ? this.unsound() : undefined));
    const items = value.map((item): Term => {
      const [header, second] = this.loopsOf(item);
      if (second !== undefined) return this.unsound();
      if (header === undefined) return this.toTerm(item);
      this.checked(header.slice(header.indexOf(" in ") + " in ".length));
      return { kind: "loop", header, item: this.toTerm(item) };
    });
    return { kind: "list", items };
  }

  private readNested(
    block: Block,
    values: JsonObject,
    shapes: Attributes,
    names: Names,
    loops: readonly string[],
  ): void {
    const isDynamic = block.type === "dynamic";
    const name = isDynamic ? (block.labels[0]?.name ?? "") : block.type;
    const shape = attributeShape(shapes, name);
    const element = typeof shape === "object" && "list" in shape ? shape.list : undefined;
    if (typeof element !== "object" || !("object" in element)) return;
    const add = (value: JsonObject): void => {
      values[name] = [values[name] ?? [], value].flat();
    };
    if (!isDynamic) {
      add(this.read(block, element.object, names, loops, true));
      return;
    }
    const { content, header, inside } = unrolled(block, names);
    if (content) add(this.read(content, element.object, inside, [...loops, header], true));
  }

  private fitsList(patterns: readonly Json[], values: readonly Json[]): boolean {
    const isCertain = (pattern: Json): boolean => this.loopsOf(pattern).length === 0;
    const certain = patterns.filter(isCertain);
    const hasRightLength =
      certain.length === patterns.length ? values.length === certain.length : values.length >= certain.length;
    return (
      hasRightLength &&
      certain.every((pattern) => values.some((value) => this.fits(pattern, value))) &&
      values.every((value) => patterns.some((pattern) => this.fits(pattern, value)))
    );
  }

  /** The loops of the holes in an item, short of those in a list of its own. */
  private loopsOf(value: Json): string[] {
    if (isObject(value)) return [...new Set(Object.values(value).flatMap((item) => this.loopsOf(item)))];
    return [...(this.holes.get(value)?.loops ?? [])];
  }

  /** A list that is empty in some state may be null there, which a `for` refuses. */
  private mayBeUnset(name: string): boolean {
    return this.children.some(({ child }) => !leaves(child.attributes).some(({ path }) => path.includes(name)));
  }

  private checked(hcl: string): string {
    const bound = referencesInExpression(hcl)
      .map(({ steps }) => steps[0].text)
      .filter((root) => /^(?:each|count|item|key|value|index|\w+_(?:key|value))$/.test(root));
    if (hcl.includes("<<") || !canStandIn(this.job, this.module, hcl, bound)) this.unsound();
    return hcl;
  }

  private unsound(): ReturnType<typeof text> {
    this.isSound = false;
    return text("null");
  }
}

/** A `dynamic` block as a `for`: its content, the loop's header, and the names that the content then uses. */
export function unrolled(block: Block, names: Names): { content: Block | undefined; header: string; inside: Names } {
  const iterator = memberOf(block, "iterator")?.value.text ?? block.labels[0]?.name ?? "";
  const content = block.blocks.find(({ type }) => type === "content");
  const [key, value] = [`${iterator}_key`, `${iterator}_value`];
  const collection = asCollection(renamed(memberOf(block, "for_each")?.value.text ?? "[]", names));
  const usesKey = JSON.stringify(content ?? null).includes(`${iterator}.key`);
  return {
    content,
    header: `${usesKey ? `${key}, ` : ""}${value} in ${collection}`,
    inside: { ...names, [`${iterator}.key`]: key, [`${iterator}.value`]: value },
  };
}

export function renamed(hcl: string, names: Names): string {
  const edits = referencesInExpression(hcl).flatMap(({ steps: [first, second], loop }) => {
    const name = second && !loop ? names[`${first.text}.${second.text}`] : undefined;
    return name && second ? [replace({ start: first.start, end: second.end }, name)] : [];
  });
  return splice(hcl, edits);
}
