import { once } from "../../base/remember.js";
import type { BodyPart, Comments, NestedBlock } from "../../block-model/body.js";
import { operand } from "../../block-model/value.js";
import { referencesIn } from "../../hcl/references.js";
import { type Block, expressionOf, type Member, memberOf } from "../../hcl/syntax.js";
import type { Span } from "../../hcl/tree.js";
import { type Attributes, attributeShape } from "../../provider/shape.js";
import type { Bound } from "../types/inference.js";
import { type Inferred, keyOf, objectOf } from "../types/inferred.js";
import { type Context, toValue } from "../types/typed-value.js";
import type { Names } from "./substitute.js";

/** Names that mean something else at the start of a reference. */
const RESERVED = ["var", "local", "data", "module", "each", "count", "self", "path", "terraform", "in", "if", "for"];
/** `CONDITION ? [1] : []`, by which people switch a block on and off. */
const SWITCH = /^([^?]+?)\s*\?\s*(\[[^[\],]*\])\s*:\s*(\[[^[\],]*\])$/;

export interface Reading {
  /** The text that the block's offsets count in. */
  readonly text: string;
  readonly names: Names;
  /** The types that the old release gave the block's arguments, where they are known. */
  readonly shapes: Attributes | undefined;
  /** The iterators of the `dynamic` blocks around it. */
  readonly bound: Bound;
  readonly infer: (hcl: string, bound: Bound) => Inferred;
  readonly fresh: (name: string) => string;
}

/** A top-level part of a block, and where it stands. */
export interface Placed {
  readonly part: BodyPart;
  readonly span: Span;
  /** With its comments. */
  readonly whole: Span;
  readonly node: Member | Block;
}

/** Every part of a block in the order of its text, each with its index as its `origin`. */
export function readParts(syntax: Block, reading: Reading): Placed[] {
  return readInside(syntax, reading).placed.map((one, origin) => ({ ...one, part: { ...one.part, origin } }));
}

function readInside(syntax: Block, reading: Reading): { placed: Placed[]; closing: string[] } {
  const { text } = reading;
  const nodes = [...syntax.members, ...syntax.blocks].sort((a, b) => a.start - b.start);
  let from = syntax.open + 1;
  const placed = nodes.map((node): Placed => {
    const gap = text.slice(from, node.start);
    const above = commentLines(gap);
    const [trailing = ""] =
      /^[ \t]*(?:(?:#|\/\/)[^\r\n]*|\/\*[^\n]*?\*\/(?=[ \t]*\r?\n))/.exec(text.slice(node.end, node.end + 1000)) ?? [];
    const whole = { start: from + (/\S/.exec(gap)?.index ?? gap.length), end: node.end + trailing.length };
    from = whole.end;
    const notes = above.length > 0 || trailing ? { above, beside: trailing.trim() || undefined } : undefined;
    const part = "value" in node ? readArgument(node, reading) : readNested(node, reading);
    return { part: { ...part, comments: joined(notes, part) }, span: node, whole, node };
  });
  return { placed, closing: commentLines(text.slice(from, syntax.end - 1)).filter(Boolean) };
}

function joined(notes: Comments | undefined, part: BodyPart): Comments | undefined {
  return part.comments ? { ...notes, above: [...(notes?.above ?? []), ...(part.comments.above ?? [])] } : notes;
}

/** The lines between two parts. The first and the last belong to those parts, unless they hold a comment. */
function commentLines(gap: string): string[] {
  const lines = gap.split(/\r?\n/).map((line) => line.trim().replace(/^\*/, " *"));
  return lines.filter((line, at) => line || (at > 0 && at < lines.length - 1));
}

function readArgument({ name = "", value }: Member, reading: Reading): BodyPart {
  return { name, value: toValue(value, reading.shapes && attributeShape(reading.shapes, name), contextOf(reading)) };
}

function contextOf({ names, bound, infer }: Reading): Context {
  return { names, infer: (hcl) => infer(hcl, bound) };
}

function shapesInside(outer: Attributes | undefined, name: string): Attributes | undefined {
  const shape = outer && attributeShape(outer, name);
  const element = typeof shape === "object" && "list" in shape ? shape.list : shape;
  return typeof element === "object" && "object" in element ? element.object : undefined;
}

function readNested(syntax: Block, reading: Reading): NestedBlock {
  const name = syntax.type === "dynamic" ? (syntax.labels[0]?.name ?? "") : syntax.type;
  const bodyOf = (inner: Block, inside: Reading): Pick<NestedBlock, "body" | "closing"> => {
    const { placed, closing } = readInside(inner, { ...inside, shapes: shapesInside(reading.shapes, name) });
    return { body: placed.map(({ part }) => part), closing };
  };
  const content = syntax.blocks.find(({ type }) => type === "content");
  if (syntax.type !== "dynamic" || !content) return { name, ...bodyOf(syntax, reading) };

  const iterator = memberOf(syntax, "iterator")?.value.text.replaceAll('"', "") ?? name;
  const forEach = memberOf(syntax, "for_each")?.value ?? expressionOf("[]");
  const collection = toValue(forEach, undefined, contextOf(reading));
  const inside = reading.text.slice(content.open, content.end);
  const value = RESERVED.includes(iterator) ? reading.fresh(`${iterator}_item`) : iterator;
  const key = reading.fresh(`${iterator}_key`);
  const names = {
    [`${iterator}.key`]: key,
    [`${iterator}.value`]: value,
    [iterator]: `{ key = ${key}, value = ${value} }`,
  };
  const uses = referencesIn(`x ${inside}\n`).filter(({ steps, isBound }) => steps[0].text === iterator && !isBound);
  const usesKey = uses.some(({ steps }) => !/^(?:value|\["value"\])$/.test(steps[1]?.text ?? ""));
  const condition = uses.length === 0 ? conditionOf(collection.hcl) : undefined;
  const repetition = condition ? { condition } : { names: usesKey ? `${key}, ${value}` : value, collection };
  const source = once(() => reading.infer(forEach.text, reading.bound));
  const element = (): Inferred =>
    objectOf([
      ["key", () => keyOf(source())],
      ["value", () => source().member(undefined)],
    ]);
  const inContent = {
    ...reading,
    names: { ...reading.names, ...names },
    bound: { ...reading.bound, [iterator]: element },
  };
  const above = ownComments(syntax, content, reading.text);
  const notes = above.length > 0 ? { above } : undefined;
  return { name, comments: notes, repetitions: [repetition], ...bodyOf(content, inContent) };
}

/** Those of a `dynamic` block that are outside its content. */
function ownComments(syntax: Block, content: Block, text: string): string[] {
  const spans = [...syntax.members, content].sort((a, b) => a.start - b.start);
  const starts = [syntax.open + 1, ...spans.map(({ end }) => end)];
  return starts
    .flatMap((start, at) => commentLines(text.slice(start, spans[at]?.start ?? syntax.end - 1)))
    .filter(Boolean);
}

function conditionOf(collection: string): string | undefined {
  const [, test, whenTrue = "", whenFalse = ""] = SWITCH.exec(collection) ?? [];
  const isNone = (list: string): boolean => /^\[\s*\]$/.test(list);
  if (test === undefined || isNone(whenTrue) === isNone(whenFalse) || /\bfor\b/.test(whenTrue + whenFalse))
    return undefined;
  return isNone(whenFalse) ? test : `!${operand({ hcl: test })}`;
}
