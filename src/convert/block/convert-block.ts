import { groupBy } from "../../base/group-by.js";
import {
  type Body,
  type BodyPart,
  isArgument,
  isNested,
  leftOut,
  type NewResource,
  type RewriteContext,
  whereGiven,
} from "../../block-model/body.js";
import type { Edit } from "../../editable/edits.js";
import type { TypeSchema } from "../../provider/schema.js";
import { type Attributes, attributeShape, shapeOfPattern } from "../../provider/shape.js";
import { applyRules, noteDropped } from "./apply-rules.js";
import { OldBlock } from "./old-block.js";
import { placeParts } from "./place-parts.js";
import { type Placed, readParts } from "./read-body.js";
import { Rules } from "./rules.js";
import { shapeBody, type Shaped, type Shaping } from "./shape-body.js";

/** How one kind of block is converted. */
export interface Recipe {
  readonly rules: Rules;
  readonly schema: TypeSchema | undefined;
  /** Its type in the new release. Undefined where it has none, and only becomes other resources. */
  readonly successor: string | undefined;
  /** False for a block that someone has converted, of which only the parts that the schema refuses are old. */
  readonly isWhole: boolean;
  /** It says only what it must, so no default is written into it. */
  readonly isMinimal?: boolean;
  /** A last change to the successor's body, under its old names. */
  readonly adjust?: ((body: Body) => Body) | undefined;
  /** What other blocks add to it. */
  readonly added?: Body | undefined;
}

export interface Converted {
  /** The edits to the block's own body. */
  readonly edits: Edit[];
  readonly shaped: readonly Shaped[];
  /** The successor exists only where this holds. */
  readonly condition: string | undefined;
  /** The other resources that it becomes. */
  readonly others: readonly (NewResource & { readonly type: string })[];
  /** The patterns that the schema has no place for. */
  readonly refused: readonly string[];
}

/** Rewrites a block by the pack's logic, then by the playbook's rules, and then shapes it by the schema. */
export function convertBlock(old: OldBlock, recipe: Recipe, rewriteContext: RewriteContext): Converted {
  const { rules, schema, successor, isWhole, adjust = (same: Body): Body => same } = recipe;
  const { unusedName: fresh, addNote: note } = rewriteContext;
  const refused: string[] = [];
  const shaping = { schema, fresh, refuse: (pattern: string): void => void refused.push(pattern) };

  const staying = old.placed.filter(({ part }) => schema?.blocks.includes(part.name) === true && isNested(part));
  const open = old.placed.filter((placed) => !staying.includes(placed) && (isWhole || !fits(placed.part, schema)));
  const lacking = schema?.attributes.timeouts ? [] : ["timeouts"];
  const body = leftOut(
    open.map(({ part }) => part),
    lacking,
    note,
    "The new provider has no time limits to set.",
  );
  const rewrite = isWhole || body.length > 0 ? rules.logic.rewrite[rules.conversion.rewrite ?? ""] : undefined;
  const newResources = rewrite?.(body, rewriteContext) ?? [{ body }];

  const fillsDefaults = isWhole && !recipe.isMinimal && !newResources.some(({ isComplete }) => isComplete);
  const applying = { rules, unusedName: fresh, addNote: note, fillsDefaults, required: schema?.required ?? [] };
  const own = newResources.filter(({ type }) => type === undefined).flatMap((newResource) => newResource.body);
  const byResource = groupBy(own, ({ name }) => rules.at(name)?.in ?? successor);
  const ofSuccessor = successor === undefined ? [] : applyRules(adjust(byResource.get(successor) ?? []), applying);
  const main = [...withoutLacking(ofSuccessor, recipe, note), ...(recipe.added ?? [])];
  const shaped = shapeBody(main, { shapes: schema?.attributes, prefix: "" }, shaping);

  const scope = old.body.filter(({ name }) => name in rules.scopes);
  const split = [...byResource].flatMap(([type, parts]) => {
    if (type === undefined || type === successor) return [];
    const [{ name: source }] = parts;
    const inside = applyRules(parts, { ...applying, fillsDefaults: false });
    return [{ type, source, suffix: `_${source}`, condition: whereGiven(parts[0]), body: [...scope, ...inside] }];
  });
  const made = newResources.flatMap(({ type, ...newResource }) =>
    type === undefined ? [] : [{ type, ...newResource }],
  );
  const edits = [
    ...placeParts(old, open, shaped),
    ...staying.flatMap((placed) => insideBlock(old, placed, "", schema?.attributes, shaping)),
  ];
  const deciding = own.find(({ name }) => successor !== undefined && rules.at(name)?.in === successor);
  return { edits, shaped, condition: deciding && whereGiven(deciding), others: [...split, ...made], refused };
}

/** Without the arguments that this one of several successors lacks, or only reads. */
function withoutLacking(body: Body, { rules, schema }: Recipe, note: RewriteContext["addNote"]): Body {
  return body.filter((part) => {
    const rule = rules.at(part.name);
    const isLacking = rule?.drop === "where-lacking" && isArgument(part) && !fits(part, schema);
    if (isLacking) noteDropped(part, part.name, rule, note);
    return !isLacking;
  });
}

/** Whether the new release takes a part as it is written, as far as its name and its brackets tell. */
export function fits(part: BodyPart, schema: TypeSchema | undefined): boolean {
  if (!schema) return isArgument(part);
  const shape = attributeShape(schema.attributes, part.name);
  if (shape === undefined || schema.readOnly.includes(part.name)) return false;
  return isArgument(part) || schema.blocks.includes(part.name);
}

/** A block that stays one may hold others that do not. */
function insideBlock(
  old: OldBlock,
  { part, node }: Placed,
  prefix: string,
  outer: Attributes | undefined,
  shaping: Shaping,
): Edit[] {
  if ("value" in node) return [];
  const syntax = node.type === "dynamic" ? node.blocks.find(({ type }) => type === "content") : node;
  const shape = outer && shapeOfPattern(outer, part.name);
  const element = typeof shape === "object" && "list" in shape ? shape.list : shape;
  if (!syntax || typeof element !== "object" || !("object" in element)) return [];
  const place = { shapes: element.object, prefix: `${prefix}${part.name}.` };
  const nested = readParts(syntax, { ...old.reading(), shapes: undefined }).filter((one) => isNested(one.part));
  const stays = (one: Placed): boolean => shaping.schema?.blocks.includes(place.prefix + one.part.name) === true;
  const open = nested.filter((one) => !stays(one));
  return [
    ...placeParts(
      { text: old.text, syntax },
      open,
      shapeBody(
        open.map((one) => one.part),
        place,
        shaping,
      ),
    ),
    ...nested.filter(stays).flatMap((one) => insideBlock(old, one, place.prefix, place.shapes, shaping)),
  ];
}
