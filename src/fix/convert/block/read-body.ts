import { once } from "../../../base/remember.js";
import { type Nested, type Notes, operand, type Part, type Value } from "../../../playbook/body.js";
import { referencesIn } from "../../../terraform/hcl/references.js";
import {
  type Block,
  type Expression,
  expressionOf,
  literalOf,
  type Member,
  memberOf,
} from "../../../terraform/hcl/syntax.js";
import type { Span } from "../../../terraform/hcl/tree.js";
import { type Names, substitute } from "./substitute.js";

/** Names that mean something else at the start of a reference. */
const RESERVED = ["var", "local", "data", "module", "each", "count", "self", "path", "terraform", "in", "if", "for"];
/** `CONDITION ? [1] : []`, by which people switch a block on and off. */
const SWITCH = /^([^?]+?)\s*\?\s*(\[[^[\],]*\])\s*:\s*(\[[^[\],]*\])$/;

export interface Reading {
  /** The text that the block's offsets count in. */
  readonly text: string;
  readonly names: Names;
  readonly mayBeNull: (expression: Expression) => boolean;
  readonly fresh: (name: string) => string;
}

/** A top-level part of a block, and where it stands. */
export interface Placed {
  readonly part: Part;
  readonly span: Span;
  /** With its comments. */
  readonly whole: Span;
  readonly node: Member | Block;
}

/** Every part of a block in the order of its text, each with its index as its `origin`. */
export function readParts(block: Block, reading: Reading): Placed[] {
  return readInside(block, reading).placed.map((one, origin) => ({ ...one, part: { ...one.part, origin } }));
}

function readInside(block: Block, reading: Reading): { placed: Placed[]; closing: string[] } {
  const { text } = reading;
  const nodes = [...block.members, ...block.blocks].sort((a, b) => a.start - b.start);
  let from = block.open + 1;
  const placed = nodes.map((node): Placed => {
    const gap = text.slice(from, node.start);
    const above = commentLines(gap);
    const [trailing = ""] =
      /^[ \t]*(?:(?:#|\/\/)[^\r\n]*|\/\*[^\n]*?\*\/(?=[ \t]*\r?\n))/.exec(text.slice(node.end, node.end + 1000)) ?? [];
    const whole = { start: from + (/\S/.exec(gap)?.index ?? gap.length), end: node.end + trailing.length };
    from = whole.end;
    const notes = above.length > 0 || trailing ? { above, beside: trailing.trim() || undefined } : undefined;
    const part =
      "value" in node ? { name: node.name ?? "", value: toValue(node.value, reading) } : readNested(node, reading);
    return { part: { ...part, notes: joined(notes, part) }, span: node, whole, node };
  });
  return { placed, closing: commentLines(text.slice(from, block.end - 1)).filter(Boolean) };
}

function joined(notes: Notes | undefined, part: Part): Notes | undefined {
  return part.notes ? { ...notes, above: [...(notes?.above ?? []), ...(part.notes.above ?? [])] } : notes;
}

/** The lines between two parts. The first and the last belong to those parts, unless they hold a comment. */
function commentLines(gap: string): string[] {
  const lines = gap.split(/\r?\n/).map((line) => line.trim().replace(/^\*/, " *"));
  return lines.filter((line, at) => line || (at > 0 && at < lines.length - 1));
}

function readNested(block: Block, reading: Reading): Nested {
  const bodyOf = (inner: Block, inside: Reading): Pick<Nested, "body" | "closing"> => {
    const { placed, closing } = readInside(inner, inside);
    return { body: placed.map(({ part }) => part), closing };
  };
  const content = block.blocks.find(({ type }) => type === "content");
  if (block.type !== "dynamic" || !content) return { name: block.type, ...bodyOf(block, reading) };

  const name = block.labels[0]?.name ?? "";
  const iterator = memberOf(block, "iterator")?.value.text.replaceAll('"', "") ?? name;
  const collection = toValue(memberOf(block, "for_each")?.value ?? expressionOf("[]"), reading);
  const inside = reading.text.slice(content.open, content.end);
  const value = RESERVED.includes(iterator) ? reading.fresh(`${iterator}_item`) : iterator;
  const key = reading.fresh(`${iterator}_key`);
  const names = {
    [`${iterator}.key`]: key,
    [`${iterator}.value`]: value,
    [iterator]: `{ key = ${key}, value = ${value} }`,
  };
  const uses = referencesIn(`x ${inside}\n`).filter(({ steps, loop }) => steps[0].text === iterator && !loop);
  const usesKey = uses.some(({ steps }) => !/^(?:value|\["value"\])$/.test(steps[1]?.text ?? ""));
  const condition = uses.length === 0 ? conditionOf(collection.hcl) : undefined;
  const round = condition
    ? { condition }
    : { names: usesKey ? `${key}, ${value}` : value, collection: { ...collection, mayBeNull: false } };
  const above = ownComments(block, content, reading.text);
  const notes = above.length > 0 ? { above } : undefined;
  return { name, notes, rounds: [round], ...bodyOf(content, { ...reading, names: { ...reading.names, ...names } }) };
}

/** Those of a `dynamic` block that are outside its content. */
function ownComments(block: Block, content: Block, text: string): string[] {
  const spans = [...block.members, content].sort((a, b) => a.start - b.start);
  const starts = [block.open + 1, ...spans.map(({ end }) => end)];
  return starts
    .flatMap((start, at) => commentLines(text.slice(start, spans[at]?.start ?? block.end - 1)))
    .filter(Boolean);
}

function conditionOf(collection: string): string | undefined {
  const [, test, whenTrue = "", whenFalse = ""] = SWITCH.exec(collection) ?? [];
  const isNone = (list: string): boolean => /^\[\s*\]$/.test(list);
  if (test === undefined || isNone(whenTrue) === isNone(whenFalse) || /\bfor\b/.test(whenTrue + whenFalse))
    return undefined;
  return isNone(whenFalse) ? test : `!${operand({ hcl: test })}`;
}

export function toValue(written: Expression, reading: Reading): Value {
  const hcl = substitute(written.text, reading.names);
  const expression = hcl === written.text ? written : expressionOf(hcl);
  const plain = { ...reading, names: {} };
  const keyOf = ({ key }: Member): string => hcl.slice(key.start - expression.start, key.end - expression.start);
  const literal = once(() => literalOf(expression));
  const mayBeNull = once(() => reading.mayBeNull(expression));
  // To take a list apart would lose its comments, so one that has any is gone round like a computed one.
  const hasComments = /^[[{]/.test(hcl) && /#|\/\/|\/\*/.test(hcl.replace(/"(?:[^"\\]|\\.)*"/g, ""));
  return {
    hcl,
    get literal() {
      return literal();
    },
    get mayBeNull() {
      return mayBeNull();
    },
    get elements() {
      return hasComments ? undefined : expression.elements?.map((element) => toValue(element, plain));
    },
    get members() {
      return hasComments
        ? undefined
        : expression.members?.map((member) => [keyOf(member), toValue(member.value, plain)] as const);
    },
  };
}
