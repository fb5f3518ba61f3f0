import { groupBy } from "../../base/group-by.js";
import {
  type Body,
  type BodyPart,
  type Comments,
  hoisted,
  isArgument,
  isNested,
  type NestedBlock,
  valueIn,
  without,
} from "../../block-model/body.js";
import { isNotNull, uncast, type Value } from "../../block-model/value.js";
import { mixed, type Term, text } from "../../editable/term.js";
import { hclKey } from "../../hcl/write-hcl.js";
import type { TypeSchema } from "../../provider/schema.js";
import { type Attributes, attributeShape, type Shape } from "../../provider/shape.js";
import { keyOf } from "./apply-rules.js";
import { type Item, lastOf, listOf, mapOf, noted, singleOf } from "./collections.js";

/** Where in a block a body lies. Without `shapes`, nothing is known of it, and a nested block becomes an object. */
export interface Place {
  readonly shapes: Attributes | undefined;
  /** Its new pattern, with a dot after it. */
  readonly prefix: string;
  /** It lies inside an attribute that takes any type. */
  readonly takesAnyType?: boolean;
}

export interface Shaping {
  readonly schema: TypeSchema | undefined;
  readonly fresh: (name: string) => string;
  /** Hears of what the schema has no place for. */
  readonly refuse: (pattern: string) => void;
}

/** The attribute that the parts of one name come to. */
export interface Shaped {
  readonly name: string;
  readonly term: Term;
  readonly parts: readonly [BodyPart, ...BodyPart[]];
}

/** A body as attributes. The schema says whether blocks become an object, a list or a map. */
export function shapeBody(body: Body, place: Place, shaping: Shaping): Shaped[] {
  return [...groupBy(body, ({ name }) => nameIn(place.shapes, name))].map(([name, parts]) => {
    const pattern = place.prefix + name;
    const shape = place.takesAnyType ? "dynamic" : place.shapes && attributeShape(place.shapes, name);
    const isSettable = shape !== undefined && !shaping.schema?.readOnly.includes(pattern);
    if (place.shapes && !isSettable) shaping.refuse(pattern);
    return { name, parts, term: termOfParts(parts, shape, pattern, shaping) };
  });
}

/** Blocks that become one attribute often take the plural of their name. */
function nameIn(shapes: Attributes | undefined, name: string): string {
  const candidates = [name, `${name}s`, name.replace(/y$/, "ies")];
  return candidates.find((candidate) => shapes && attributeShape(shapes, candidate)) ?? name;
}

function termOfParts(
  parts: readonly [BodyPart, ...BodyPart[]],
  shape: Shape | undefined,
  pattern: string,
  shaping: Shaping,
): Term {
  const [first, second] = parts;
  if (isArgument(first) && !second) return noted(first.comments, text(textFor(first.value, shape)));
  const [blocks, given] = [parts.filter(isNested), parts.filter(isArgument)];
  // A lone block's comments stay above the attribute. Those of several go with their items.
  const lone = second ? undefined : first.comments;
  const own = (block: NestedBlock): Comments | undefined => (second ? block.comments : undefined);
  const mayBeNull =
    !shaping.schema?.required.includes(pattern) && given.length === 0 && !blocks.some((block) => block.keepsEmpty);

  if (typeof shape === "object" && "list" in shape) {
    const itemOf = (block: NestedBlock, notes = own(block)): Item => {
      const inner = block.wholeList?.map((one) => itemOf(one, one.comments));
      const term = inner
        ? listOf(inner, [], { mayBeNull: false, fresh: shaping.fresh })
        : elementOf(block, shape.list, `${pattern}.`, shaping);
      return { block, term, notes };
    };
    const items = sorted(blocks).map((block) => itemOf(block));
    if (blocks.some(({ wholeList }) => wholeList)) return noted(lone, lastOf(items));
    const lists = given.map(({ value }) => value);
    return noted(lone, listOf(items, lists, { mayBeNull, fresh: shaping.fresh }));
  }
  if (typeof shape === "object" && "map" in shape) {
    const keyed = blocks.map((block) => withKey(block, shape.map));
    if (keyed.some(({ key }) => key === undefined) || given.length > 0) shaping.refuse(pattern);
    const items = keyed.map((block) => ({
      block,
      term: elementOf(block, shape.map, `${pattern}.*.`, shaping),
      notes: own(block),
    }));
    return noted(lone, mapOf(items, { mayBeNull, fresh: shaping.fresh }));
  }

  // Of an argument that the old release had under two names, at most one was set.
  if (blocks.length === 0)
    return noted(
      first.comments,
      firstSet(
        given.map(({ value }) => value),
        shape,
      ),
    );
  if (given.length > 0 || (typeof shape === "string" && shape !== "dynamic")) shaping.refuse(pattern);
  if (!blocks.some(({ isFirstTaken }) => isFirstTaken) && overlap(blocks)) shaping.refuse(pattern);
  const apart = blocks.some(({ isFirstTaken }) => isFirstTaken) ? blocks : mergeCertain(blocks);
  const items = apart.map((block) => ({ block, term: elementOf(block, shape, `${pattern}.`, shaping) }));
  return noted(first.comments, singleOf(items));
}

/** Terraform converts a value to an attribute's type, so a cast is needed only where the attribute takes any type. */
function textFor(value: Value, shape: Shape | undefined): string {
  return shape === "dynamic" ? value.hcl : uncast(value);
}

function firstSet(values: readonly Value[], shape: Shape | undefined): Term {
  const [first, ...others] = values.filter(({ literal }) => literal !== null);
  if (!first) return text("null");
  const certain = [first, ...others].find(({ isNeverNull }) => isNeverNull);
  if (certain || others.length === 0) return text(textFor(certain ?? first, shape));
  return mixed(`${isNotNull(first)} ? ${textFor(first, shape)} : `, firstSet(others, shape));
}

/** Whether two blocks that are certain to stand give the same argument, so that they cannot be one object. */
function overlap(blocks: readonly NestedBlock[]): boolean {
  const certain = blocks.filter(({ repetitions = [] }) => repetitions.length === 0);
  const names = certain.flatMap(({ body }) => [...new Set(body.filter(isArgument).map(({ name }) => name))]);
  return new Set(names).size < names.length;
}

/** The blocks that are certain to stand make one object between them. */
function mergeCertain(blocks: readonly NestedBlock[]): NestedBlock[] {
  const [first, ...others] = blocks.filter(({ repetitions = [] }) => repetitions.length === 0);
  if (!first) return [...blocks];
  const uncertain = blocks.filter(({ repetitions = [] }) => repetitions.length > 0);
  const body = [...first.body, ...[...others, ...uncertain].flatMap(hoisted)];
  return [{ ...first, body, closing: blocks.flatMap(({ closing = [] }) => closing) }];
}

function elementOf(block: NestedBlock, shape: Shape | undefined, prefix: string, shaping: Shaping): Term {
  if (block.plain) return text(textFor(block.plain, shape));
  const shapes = typeof shape === "object" && "object" in shape ? shape.object : undefined;
  const members = shapeBody(block.body, { shapes, prefix, takesAnyType: shape === "dynamic" }, shaping).map(
    ({ name, term }) => [text(hclKey(name)), term] as const,
  );
  return { kind: "object", members, isTall: !block.isShort && members.length > 0, closing: block.closing ?? [] };
}

/** Where no playbook names the key, it is the argument that the map's elements lack, or else one called `key` or `name`. */
function withKey(block: NestedBlock, element: Shape): NestedBlock {
  if (block.key !== undefined) return block;
  const shapes = typeof element === "object" && "object" in element ? element.object : undefined;
  const given = block.body.filter(isArgument);
  const lacking = given.filter(({ name }) => shapes && !attributeShape(shapes, name));
  const key =
    lacking.length === 1
      ? lacking[0]
      : ["key", "name"].map((name) => given.find((part) => part.name === name)).find(Boolean);
  if (!key) return block;
  const body = shapes && attributeShape(shapes, key.name) ? block.body : without(block.body, key.name);
  return { ...block, key: keyOf(key.value), body, plain: shapes ? undefined : body.find(isArgument)?.value };
}

function sorted(blocks: readonly NestedBlock[]): readonly NestedBlock[] {
  const name = blocks.find(({ sortedBy }) => sortedBy)?.sortedBy;
  const rankOf = ({ body }: NestedBlock): number => Number(valueIn(body, name ?? "")?.literal ?? 0);
  return name === undefined ? blocks : blocks.toSorted((a, b) => rankOf(a) - rankOf(b));
}
