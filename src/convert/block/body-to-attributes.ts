// Turns the body of a block, which is a list of arguments and nested blocks, into attributes. The target provider's
// schema says whether the nested blocks of one name become an object, a list or a map.
//
//   ssl { method = "http" }     ->   ssl   = { method = "http" }
//   files { name = "main.js" }  ->   files = [{ name = "main.js" }]
//
// A shape is an attribute's type in that schema, and the shape "dynamic" means any type. A pattern is an attribute's
// dotted path, such as `ssl.method`. A term is HCL that has not been laid out in lines yet.
import { groupBy } from "../../base/group-by.js";
import {
  type Argument,
  type Body,
  type BodyPart,
  type Comments,
  isArgument,
  isNestedBlock,
  type NestedBlock,
  unwrapBlock,
  valueIn,
  withoutParts,
} from "../../block-model/body.js";
import { type ArgumentValue, hclIsNotNull, hclWithoutCast } from "../../block-model/value.js";
import { mixedTerm, type Term, textTerm } from "../../editable/term.js";
import { hclKey } from "../../hcl/write-hcl.js";
import type { TypeSchema } from "../../provider/schema.js";
import { attributeShape, type AttributeShapes, type Shape } from "../../provider/shape.js";
import {
  type BlockItem,
  type CollectionOptions,
  isAlwaysPresent,
  lastPresentList,
  toList,
  toMap,
  toObjectKey,
  toSingleObject,
  withComments,
} from "./blocks-to-expression.js";

/** Where in the target provider's schema a body belongs. */
export interface BodyLocation {
  /** The types of the attributes there. If they are not known, every nested block becomes an object. */
  readonly shapes: AttributeShapes | undefined;
  /** The new pattern of the enclosing attribute and a dot, such as `"rules."`. It is "" at the top of a block. */
  readonly prefix: string;
  /** True if the body is inside an attribute that takes any type, such as the `value` of a zone setting. */
  readonly takesAnyType?: boolean;
}

export interface AttributeContext {
  /** The target provider's schema of the whole resource or data source. */
  readonly schema: TypeSchema | undefined;
  /** Returns a name for a loop variable that hides no other name in the block. */
  readonly unusedName: (name: string) => string;
  /**
   * Is called for each attribute that does not fit the schema, so that the user gets a todo. The attribute is still
   * written.
   */
  readonly reportUnsupported: (pattern: string) => void;
}

type NonEmptyParts = readonly [BodyPart, ...BodyPart[]];

/** An attribute to write, with the arguments and nested blocks that it is made from. */
export interface NewAttribute {
  readonly name: string;
  readonly term: Term;
  readonly parts: NonEmptyParts;
}

/** Returns one attribute for each name in the body, in the order in which the names first appear. */
export function bodyToAttributes(body: Body, location: BodyLocation, context: AttributeContext): NewAttribute[] {
  const { shapes, prefix, takesAnyType } = location;
  const partsByName = groupBy(body, ({ name }) => attributeNameFor(name, shapes));
  return [...partsByName].map(([name, parts]): NewAttribute => {
    const pattern = prefix + name;
    const shape = takesAnyType ? "dynamic" : shapes && attributeShape(shapes, name);
    const isSettable = shape !== undefined && !context.schema?.readOnly.includes(pattern);
    if (shapes && !isSettable) context.reportUnsupported(pattern);
    return { name, parts, term: attributeTerm(parts, shape, pattern, context) };
  });
}

/** If the schema lacks a block's name but has its plural, such as `policies` for `policy`, the plural is used. */
function attributeNameFor(name: string, shapes: AttributeShapes | undefined): string {
  const candidates = [name, `${name}s`, name.replace(/y$/, "ies")];
  return candidates.find((candidate) => shapes && attributeShape(shapes, candidate)) ?? name;
}

/** Returns the value of one attribute. `parts` are all the arguments and nested blocks that have its name. */
function attributeTerm(
  parts: NonEmptyParts,
  shape: Shape | undefined,
  pattern: string,
  context: AttributeContext,
): Term {
  const [first] = parts;
  const isOnlyPart = parts.length === 1;
  if (isOnlyPart && isArgument(first)) return withComments(first.comments, textTerm(hclForShape(first.value, shape)));

  // The comments of a single block stay above the attribute. Those of several blocks go with their items.
  const collectionComments = isOnlyPart ? first.comments : undefined;
  if (typeof shape === "object" && "list" in shape)
    return withComments(collectionComments, listTerm(parts, shape.list, pattern, context));
  if (typeof shape === "object" && "map" in shape)
    return withComments(collectionComments, mapTerm(parts, shape.map, pattern, context));
  if (parts.some(isNestedBlock)) return withComments(first.comments, singleObjectTerm(parts, shape, pattern, context));

  const values = parts.filter(isArgument).map(({ value }) => value);
  return withComments(first.comments, firstNonNull(values, shape));
}

function listTerm(parts: NonEmptyParts, elementShape: Shape, pattern: string, context: AttributeContext): Term {
  const toItem = (block: NestedBlock, comments: Comments | undefined): BlockItem => {
    // A block normally becomes one item. A block with `wholeList` becomes a whole list, such as all rules of one Access
    // `include` block. Of several such lists, only the last that is present is used.
    if (!block.wholeList) return { block, term: blockTerm(block, elementShape, `${pattern}.`, context), comments };
    const innerItems = block.wholeList.map((inner) => toItem(inner, inner.comments));
    return {
      block,
      term: toList(innerItems, [], { isNullWhenEmpty: false, unusedName: context.unusedName }),
      comments,
    };
  };
  const blocks = parts.filter(isNestedBlock);
  const items = sortByRank(blocks).map((block) => toItem(block, itemComments(block, parts)));
  if (blocks.some(({ wholeList }) => wholeList)) return lastPresentList(items);

  const listArguments = parts.filter(isArgument).map(({ value }) => value);
  return toList(items, listArguments, collectionOptionsFor(parts, pattern, context));
}

function mapTerm(parts: NonEmptyParts, elementShape: Shape, pattern: string, context: AttributeContext): Term {
  const blocks = parts.filter(isNestedBlock).map((block) => withMapKey(block, elementShape));
  // A block without a key cannot go into a map, and an argument cannot be joined with the blocks.
  if (blocks.some(({ key }) => key === undefined) || parts.some(isArgument)) context.reportUnsupported(pattern);
  const items = blocks.map((block): BlockItem => {
    const term = blockTerm(block, elementShape, `${pattern}.*.`, context);
    return { block, term, comments: itemComments(block, parts) };
  });
  return toMap(items, collectionOptionsFor(parts, pattern, context));
}

/** Returns the comments to write at a block's item. The comments of an only block go above the attribute instead. */
function itemComments(block: NestedBlock, parts: NonEmptyParts): Comments | undefined {
  return parts.length > 1 ? block.comments : undefined;
}

/** An attribute without any block is null, unless it is required, also has an argument's elements, or `keepsEmpty`. */
function collectionOptionsFor(parts: NonEmptyParts, pattern: string, context: AttributeContext): CollectionOptions {
  const isRequired = context.schema?.required.includes(pattern) === true;
  const mustStayCollection = parts.some((part) => isArgument(part) || part.keepsEmpty);
  return { isNullWhenEmpty: !isRequired && !mustStayCollection, unusedName: context.unusedName };
}

/**
 * Returns one object for the blocks of one name. Several blocks are merged, unless the old provider sent only the
 * first.
 */
function singleObjectTerm(
  parts: NonEmptyParts,
  shape: Shape | undefined,
  pattern: string,
  context: AttributeContext,
): Term {
  const blocks = parts.filter(isNestedBlock);
  const takesScalar = typeof shape === "string" && shape !== "dynamic";
  if (parts.some(isArgument) || takesScalar) context.reportUnsupported(pattern);
  const takesFirstBlock = blocks.some(({ isFirstTaken }) => isFirstTaken);
  if (!takesFirstBlock && haveArgumentInCommon(blocks)) context.reportUnsupported(pattern);

  const candidates = takesFirstBlock ? blocks : mergeBlocks(blocks);
  const toItem = (block: NestedBlock): BlockItem => ({ block, term: blockTerm(block, shape, `${pattern}.`, context) });
  return toSingleObject(candidates.map(toItem));
}

/**
 * Terraform converts a value to its attribute's type. So a cast such as `tonumber(...)` is kept only if the attribute
 * takes any type.
 */
function hclForShape(value: ArgumentValue, shape: Shape | undefined): string {
  return shape === "dynamic" ? value.hcl : hclWithoutCast(value);
}

/**
 * Joins the values of an argument that had two names in the old provider, such as a record's `value` and `content`. At
 * most one of the two was set, and the playbook's rules have given both the same name by now.
 *
 *   content = var.a
 *   content = var.b
 *   ->
 *   content = var.a != null ? var.a : var.b
 */
function firstNonNull(values: readonly ArgumentValue[], shape: Shape | undefined): Term {
  const candidates = values.filter(({ literal }) => literal !== null);
  const [first, ...rest] = candidates;
  if (!first) return textTerm("null");
  const neverNull = candidates.find(({ isNeverNull }) => isNeverNull);
  if (neverNull || rest.length === 0) return textTerm(hclForShape(neverNull ?? first, shape));
  return mixedTerm(`${hclIsNotNull(first)} ? ${hclForShape(first, shape)} : `, firstNonNull(rest, shape));
}

/** Whether two blocks that are always present set the same argument. They cannot be merged into one object then. */
function haveArgumentInCommon(blocks: readonly NestedBlock[]): boolean {
  const argumentNamesOf = ({ body }: NestedBlock): string[] => [
    ...new Set(body.filter(isArgument).map(({ name }) => name)),
  ];
  const names = blocks.filter(isAlwaysPresent).flatMap(argumentNamesOf);
  return new Set(names).size < names.length;
}

/**
 * Merges blocks into the first one that is always present. If there is no such block, it returns them unchanged.
 *
 *   service_mode_v2 { mode = "proxy" }
 *   service_mode_v2 { port = 8080 }
 *   ->
 *   service_mode_v2 {
 *     mode = "proxy"
 *     port = 8080
 *   }
 */
function mergeBlocks(blocks: readonly NestedBlock[]): NestedBlock[] {
  const [first, ...alsoPresent] = blocks.filter(isAlwaysPresent);
  if (!first) return [...blocks];
  const dynamicBlocks = blocks.filter((block) => !isAlwaysPresent(block));
  const mergedParts = [...alsoPresent, ...dynamicBlocks].flatMap(unwrapBlock);
  return [
    {
      ...first,
      body: [...first.body, ...mergedParts],
      closingComments: blocks.flatMap((block) => block.closingComments ?? []),
    },
  ];
}

/** Returns what one occurrence of a block becomes: an object, or the one value that a rule has picked from it. */
function blockTerm(block: NestedBlock, shape: Shape | undefined, prefix: string, context: AttributeContext): Term {
  if (block.plainValue) return textTerm(hclForShape(block.plainValue, shape));
  const location: BodyLocation = { shapes: objectShapesOf(shape), prefix, takesAnyType: shape === "dynamic" };
  const attributes = bodyToAttributes(block.body, location, context);
  const members = attributes.map(({ name, term }) => [textTerm(hclKey(name)), term] as const);
  return {
    kind: "object",
    members,
    isMultiLine: !block.mayBeOneLine && members.length > 0,
    closingComments: block.closingComments ?? [],
  };
}

function objectShapesOf(shape: Shape | undefined): AttributeShapes | undefined {
  return typeof shape === "object" && "object" in shape ? shape.object : undefined;
}

/**
 * Finds the map key of a block for which the playbook names none with `keyedBy`. The key's argument is taken out of the
 * body, unless the map's elements have that attribute too. If the elements are not objects, the block's first remaining
 * argument is the value: `tag { key = "a", value = "b" }` becomes `{ a = "b" }`.
 */
function withMapKey(block: NestedBlock, elementShape: Shape): NestedBlock {
  if (block.key !== undefined) return block;
  const shapes = objectShapesOf(elementShape);
  const keyArgument = guessKeyArgument(block.body.filter(isArgument), shapes);
  if (!keyArgument) return block;

  const isAlsoAttribute = shapes && attributeShape(shapes, keyArgument.name);
  const body = isAlsoAttribute ? block.body : withoutParts(block.body, keyArgument.name);
  const pickedValue = shapes ? undefined : body.find(isArgument)?.value;
  return { ...block, key: toObjectKey(keyArgument.value), body, plainValue: pickedValue };
}

/** The key is the only argument that the map's elements lack, or else the one that is called `key` or `name`. */
function guessKeyArgument(candidates: readonly Argument[], shapes: AttributeShapes | undefined): Argument | undefined {
  const notInSchema = candidates.filter(({ name }) => shapes && !attributeShape(shapes, name));
  if (notInSchema.length === 1) return notInSchema[0];
  return candidates.find(({ name }) => name === "key") ?? candidates.find(({ name }) => name === "name");
}

/**
 * Sorts blocks by the argument that their `sortedBy` names, such as `precedence`. A rank that is not a constant counts
 * as 0 here, and `toList` then writes HCL that sorts the list.
 */
function sortByRank(blocks: readonly NestedBlock[]): readonly NestedBlock[] {
  const rankArgument = blocks.find(({ sortedBy }) => sortedBy)?.sortedBy;
  if (rankArgument === undefined) return blocks;
  const rankOf = ({ body }: NestedBlock): number => Number(valueIn(body, rankArgument)?.literal ?? 0);
  return blocks.toSorted((a, b) => rankOf(a) - rankOf(b));
}
