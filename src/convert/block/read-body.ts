// Reads the text of a block into the parts that conversion rules work on: its arguments and nested blocks, each with
// its comments. A `dynamic` block becomes an ordinary nested block with a repetition, which is a loop or a condition.
// So a rule does not have to tell the two kinds of block apart.
//
//   dynamic "ssl" {
//     for_each = var.on ? [1] : []
//     content { method = "http" }
//   }
//   ->
//   the nested block `ssl { method = "http" }`, with the repetition `{ condition: "var.on" }`
import { once } from "../../base/memoize.js";
import type { BodyPart, Comments, NestedBlock } from "../../block-model/body.js";
import type { Repetition } from "../../block-model/repetition.js";
import { asOperand } from "../../block-model/value.js";
import { referencesIn } from "../../hcl/references.js";
import { type Block, type Expression, expressionOf, type Member, memberOf } from "../../hcl/syntax.js";
import type { Span } from "../../hcl/tree.js";
import { attributeShape, type AttributeShapes, type Shape } from "../../provider/shape.js";
import { elementType, type InferredType, keyType, objectType } from "../types/inferred-type.js";
import type { BoundNames } from "../types/type-inference.js";
import { type ExpressionContext, toTypedValue } from "../types/typed-value.js";
import type { Substitutions } from "./substitute.js";

/** A loop variable cannot have one of these names, because they mean something else at the start of a reference. */
const RESERVED_NAMES = "var local data module each count self path terraform in if for".split(" ");
/** Matches `CONDITION ? [1] : []`, the `for_each` with which people switch a `dynamic` block on and off. */
const ON_OFF_SWITCH = /^([^?]+?)\s*\?\s*(\[[^[\],]*\])\s*:\s*(\[[^[\],]*\])$/;
/** Matches a comment that fills the rest of a line. */
const TRAILING_COMMENT = /^[ \t]*(?:(?:#|\/\/)[^\r\n]*|\/\*[^\n]*?\*\/(?=[ \t]*\r?\n))/;
/** How many characters after a part are searched for its trailing comment. */
const MAX_TRAILING_COMMENT_LENGTH = 1000;

export interface ReadContext {
  /** The text that the offsets of the block's syntax refer to. */
  readonly text: string;
  /** The names to replace in every expression that is read, such as `origins.value` with `origins`. */
  readonly substitutions: Substitutions;
  /** The shapes of the block's arguments, which are their types in the old provider's schema, if they are known. */
  readonly shapes: AttributeShapes | undefined;
  /** The types of the iterators of the `dynamic` blocks around the block, by their names. */
  readonly boundNames: BoundNames;
  readonly inferType: (hcl: string, boundNames: BoundNames) => InferredType;
  /** Returns a name for a loop variable that hides no other name in the block. */
  readonly unusedName: (name: string) => string;
}

/** An argument or a nested block, with its position in the text. */
export interface SourcePart {
  readonly part: BodyPart;
  readonly span: Span;
  /** The span, extended to the comments above the part and at the end of its last line. */
  readonly spanWithComments: Span;
  /** The parsed syntax. It is a `Member`, which has a `value`, for an argument. */
  readonly node: Member | Block;
}

/** Returns the parts directly inside a block, in the order of the text. Each part's `origin` is its index. */
export function readParts(syntax: Block, context: ReadContext): SourcePart[] {
  const { sourceParts } = readBody(syntax, context);
  return sourceParts.map((source, origin): SourcePart => ({ ...source, part: { ...source.part, origin } }));
}

/** Returns the types of a nested block's arguments. A schema describes a block as an object, or a list of objects. */
export function nestedBlockShapes(shape: Shape | undefined): AttributeShapes | undefined {
  const element = typeof shape === "object" && "list" in shape ? shape.list : shape;
  return typeof element === "object" && "object" in element ? element.object : undefined;
}

/** Returns the parts of a block, and the comment lines between the last part and the closing brace. */
function readBody(syntax: Block, context: ReadContext): { sourceParts: SourcePart[]; closingComments: string[] } {
  const { text } = context;
  const nodes = [...syntax.members, ...syntax.blocks].sort((a, b) => a.start - b.start);
  const sourceParts: SourcePart[] = [];
  let previousEnd = syntax.open + 1;
  for (const node of nodes) {
    const textBefore = text.slice(previousEnd, node.start);
    const [trailingComment = ""] =
      TRAILING_COMMENT.exec(text.slice(node.end, node.end + MAX_TRAILING_COMMENT_LENGTH)) ?? [];
    const leadingSpace = /\S/.exec(textBefore)?.index ?? textBefore.length;
    const spanWithComments = { start: previousEnd + leadingSpace, end: node.end + trailingComment.length };

    const part = "value" in node ? readArgument(node, context) : readNestedBlock(node, context);
    const comments = commentsOf(part, commentLines(textBefore), trailingComment);
    sourceParts.push({ part: { ...part, comments }, span: node, spanWithComments, node });
    previousEnd = spanWithComments.end;
  }
  const closingComments = commentLines(text.slice(previousEnd, syntax.end - 1)).filter(Boolean);
  return { sourceParts, closingComments };
}

/**
 * Joins the comments around a part with the part's own. Only a `dynamic` block has its own, from outside its `content`.
 */
function commentsOf(part: BodyPart, above: readonly string[], trailingComment: string): Comments | undefined {
  const hasAny = above.length > 0 || trailingComment !== "";
  const around: Comments | undefined = hasAny ? { above, beside: trailingComment.trim() || undefined } : undefined;
  if (!part.comments) return around;
  return { ...around, above: [...above, ...(part.comments.above ?? [])] };
}

/**
 * Splits the text between two parts into lines, with "" for an empty line. The first and the last line are shared with
 * those parts, so they count only if they have a comment.
 */
function commentLines(textBetween: string): string[] {
  // A line inside a block comment keeps the space before its asterisk.
  const lines = textBetween.split(/\r?\n/).map((line) => line.trim().replace(/^\*/, " *"));
  return lines.filter((line, index) => line || (index > 0 && index < lines.length - 1));
}

function readArgument({ name = "", value }: Member, context: ReadContext): BodyPart {
  const shape = context.shapes && attributeShape(context.shapes, name);
  return { name, value: toTypedValue(value, shape, expressionContextOf(context)) };
}

function expressionContextOf({ substitutions, boundNames, inferType }: ReadContext): ExpressionContext {
  return { substitutions, inferType: (hcl) => inferType(hcl, boundNames) };
}

function readNestedBlock(syntax: Block, context: ReadContext): NestedBlock {
  if (syntax.type !== "dynamic") return readStaticBlock(syntax.type, syntax, context);
  const name = syntax.labels[0]?.name ?? "";
  const content = syntax.blocks.find(({ type }) => type === "content");
  return content ? readDynamicBlock(name, syntax, content, context) : readStaticBlock(name, syntax, context);
}

function readStaticBlock(name: string, syntax: Block, context: ReadContext): NestedBlock {
  const shapes = nestedBlockShapes(context.shapes && attributeShape(context.shapes, name));
  const { sourceParts, closingComments } = readBody(syntax, { ...context, shapes });
  return { name, body: sourceParts.map(({ part }) => part), closingComments };
}

/**
 * Reads a `dynamic` block as its content, with loop variables in place of the iterator.
 *
 *   dynamic "origins" {
 *     for_each = var.origins
 *     content { name = origins.key }
 *   }
 *   ->
 *   origins { name = origins_key }, repeated `for origins_key, origins in var.origins`
 */
function readDynamicBlock(name: string, syntax: Block, content: Block, context: ReadContext): NestedBlock {
  const iterator = memberOf(syntax, "iterator")?.value.text.replaceAll('"', "") ?? name;
  const forEach = memberOf(syntax, "for_each")?.value ?? expressionOf("[]");
  const collection = toTypedValue(forEach, undefined, expressionContextOf(context));
  const valueName = RESERVED_NAMES.includes(iterator) ? context.unusedName(`${iterator}_item`) : iterator;
  const keyName = context.unusedName(`${iterator}_key`);

  const { isUsed, isKeyUsed } = usageOfIterator(iterator, context.text.slice(content.open, content.end));
  // If the content uses the iterator, the block must stay a loop, even if its `for_each` looks like an on/off switch.
  const condition = isUsed ? undefined : switchCondition(collection.hcl);
  const loopVariables = isKeyUsed ? `${keyName}, ${valueName}` : valueName;
  const repetition: Repetition = condition ? { condition } : { names: loopVariables, collection };

  const contentContext: ReadContext = {
    ...context,
    substitutions: {
      ...context.substitutions,
      [`${iterator}.key`]: keyName,
      [`${iterator}.value`]: valueName,
      [iterator]: `{ key = ${keyName}, value = ${valueName} }`,
    },
    boundNames: { ...context.boundNames, [iterator]: lazyIteratorType(forEach, context) },
  };
  const above = commentsOutsideContent(syntax, content, context.text);
  const comments = above.length > 0 ? { above } : undefined;
  return { ...readStaticBlock(name, content, contentContext), comments, repetitions: [repetition] };
}

/**
 * Says whether the `{ ... }` of a `content` block uses the iterator, and whether the loop needs a variable for the key.
 * Every use other than `ITERATOR.value` needs the key.
 */
function usageOfIterator(iterator: string, contentText: string): { isUsed: boolean; isKeyUsed: boolean } {
  // The `x` makes the braces a block, so that the text can be parsed.
  const references = referencesIn(`x ${contentText}\n`);
  const uses = references.filter(({ steps, isBound }) => steps[0].text === iterator && !isBound);
  const isKeyUsed = uses.some(({ steps }) => !/^(?:value|\["value"\])$/.test(steps[1]?.text ?? ""));
  return { isUsed: uses.length > 0, isKeyUsed };
}

/** An iterator is an object with the `key` and the `value` of one element of `for_each`. */
function lazyIteratorType(forEach: Expression, { inferType, boundNames }: ReadContext): () => InferredType {
  const collection = once(() => inferType(forEach.text, boundNames));
  return () =>
    objectType([
      ["key", () => keyType(collection())],
      ["value", () => elementType(collection())],
    ]);
}

/** Returns the comments inside a `dynamic` block but outside its `content`, such as one above `for_each`. */
function commentsOutsideContent(syntax: Block, content: Block, text: string): string[] {
  const spans = [...syntax.members, content].sort((a, b) => a.start - b.start);
  const starts = [syntax.open + 1, ...spans.map(({ end }) => end)];
  const textsBetween = starts.map((start, index) => text.slice(start, spans[index]?.start ?? syntax.end - 1));
  return textsBetween.flatMap(commentLines).filter(Boolean);
}

/** Returns `var.on` for `var.on ? [1] : []`, `!var.on` for `var.on ? [] : [1]`, and otherwise undefined. */
function switchCondition(forEach: string): string | undefined {
  const [, condition, whenTrue = "", whenFalse = ""] = ON_OFF_SWITCH.exec(forEach) ?? [];
  if (condition === undefined) return undefined;
  const isEmptyList = (list: string): boolean => /^\[\s*\]$/.test(list);
  if (isEmptyList(whenTrue) === isEmptyList(whenFalse)) return undefined;
  // A list such as `[for ip in var.ips : ip]` has no comma either, but it can have any number of elements.
  if (/\bfor\b/.test(whenTrue + whenFalse)) return undefined;
  return isEmptyList(whenFalse) ? condition : `!${asOperand({ hcl: condition })}`;
}
