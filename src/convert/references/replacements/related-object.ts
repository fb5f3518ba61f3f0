// Returns HCL for an attribute of the object whose ID is in one of a block's arguments. For example, v5 has no
// `hostname` for a DNS record, and the expression that replaces it needs the name of the record's zone. If the ID comes
// from a block of the module, that block is read. Otherwise a data source is added.
//
//   zone_id = cloudflare_zone.main.id   ->   cloudflare_zone.main.name
//   zone_id = var.zone_id               ->   data.cloudflare_zone.record_www.name
import { valueIn } from "../../../block-model/body.js";
import { type ArgumentValue, asOperand, hclWithoutCast } from "../../../block-model/value.js";
import type { EditableBlock } from "../../../editable/editable-block.js";
import type { AttributeLookup } from "../../../pack/reference-logic.js";
import type { OldBlock } from "../../block/old-block.js";
import { simplifyExpression } from "../../children/simplify-expression.js";
import { declareDataSource, nameDerivedFrom, variesByInstance } from "../../other-blocks/add-data-source.js";
import type { InstanceReference } from "./instance-reference.js";

interface RelatedObjectContext {
  /** The block whose argument holds the ID. */
  readonly block: EditableBlock;
  /** The same block, as it was before any edit. */
  readonly old: OldBlock;
  /** Updates the references in an expression that is copied from the old block. */
  readonly convertExpression: (hcl: string) => string;
}

/**
 * Returns HCL for the attribute, or undefined if the block does not set the argument that holds the ID. For a zone's
 * name, `lookup` is `{ type: "cloudflare_zone", by: "zone_id", attribute: "name" }`. `instance` says which of the
 * block's instances is meant.
 */
export function attributeOfRelatedObject(
  context: RelatedObjectContext,
  lookup: AttributeLookup,
  instance: InstanceReference,
): string | undefined {
  const id = valueIn(context.old.body, lookup.by);
  if (!id) return undefined;
  return fromDeclaredBlock(context, lookup, id, instance) ?? fromNewDataSource(context, lookup, id, instance);
}

/**
 * Reads the attribute from the block that the ID comes from. Returns undefined unless the ID is a reference such as
 * `cloudflare_zone.main.id` or `data.cloudflare_zone.main[KEY].zone_id`.
 */
function fromDeclaredBlock(
  { old, convertExpression }: RelatedObjectContext,
  lookup: AttributeLookup,
  id: ArgumentValue,
  { key }: InstanceReference,
): string | undefined {
  const idReference = new RegExp(String.raw`^((?:data\.)?${lookup.type}\.[\w-]+(?:\[.+\])?)\.(?:id|${lookup.by})$`);
  const [, address] = idReference.exec(simplifyExpression(old.module, hclWithoutCast(id))) ?? [];
  const addressForInstance = address && old.forInstance(address, key);
  return addressForInstance ? `${convertExpression(addressForInstance)}.${lookup.attribute}` : undefined;
}

/**
 * Declares a data source and reads the attribute from it. If the ID differs between the block's instances, the data
 * source gets one instance for each of them.
 */
function fromNewDataSource(
  { block, old, convertExpression }: RelatedObjectContext,
  { type, by: idArgument, attribute }: AttributeLookup,
  id: ArgumentValue,
  { self, key }: InstanceReference,
): string {
  const idVaries = variesByInstance(id.hcl);
  const repetitionLines = idVaries ? old.metaArgumentLines(["for_each", "count"]) : countIfAnyInstance(old);
  const oldLines = [
    ...repetitionLines,
    ...old.metaArgumentLines(["provider"]),
    `${idArgument} = ${hclWithoutCast(id)}`,
  ];
  // The expression after the `= ` of each line may still have old references.
  const lines = oldLines.map((line) => line.replace(/(?<== ).*/s, convertExpression));
  const address = declareDataSource(old.module, block, { type, name: nameDerivedFrom(old), lines });

  if (!idVaries) return repetitionLines.length > 0 ? `${address}[0].${attribute}` : `${address}.${attribute}`;
  if (key !== undefined) return `${address}[${key}].${attribute}`;
  // Without a key, the right instance of the data source is the one with the same ID.
  return `[for found in ${address} : found.${attribute} if found.${idArgument} == ${self}.${idArgument}][0]`;
}

/**
 * Returns a `count` line for the data source that is 0 if the block has no instances, because the ID may then be
 * invalid. Returns no line if the block has neither `for_each` nor `count`.
 */
function countIfAnyInstance(old: OldBlock): string[] {
  const forEach = old.metaArgument("for_each");
  if (forEach !== undefined) return [`count = length(${forEach}) > 0 ? 1 : 0`];
  const count = old.metaArgument("count");
  return count === undefined ? [] : [`count = ${asOperand({ hcl: count })} > 0 ? 1 : 0`];
}
