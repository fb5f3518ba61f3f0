import { valueIn } from "../../block-model/body.js";
import { operand, uncast } from "../../block-model/value.js";
import type { EditableBlock } from "../../editable/editable-file.js";
import type { Lookup } from "../../pack/reference-logic.js";
import type { OldBlock } from "../block/old-block.js";
import { plainly } from "../children/links.js";
import { declareDataSource, nameFor, variesByInstance } from "../other-blocks/data-sources.js";

/** One instance of a block, as a reference names it. */
export interface Named {
  readonly block: EditableBlock;
  readonly old: OldBlock;
  readonly self: string;
  readonly key: string | undefined;
  /** Gives an expression of the old block's the new release's names. */
  readonly upToDate: (hcl: string) => string;
}

/** An attribute of the object whose ID one of an instance's arguments holds, such as the name of a record's zone. */
export function lookUp(
  { type, by, attribute }: Lookup,
  { block, old, self, key, upToDate }: Named,
): string | undefined {
  const given = valueIn(old.body, by);
  if (!given) return undefined;
  const reference = new RegExp(String.raw`^((?:data\.)?${type}\.[\w-]+(?:\[.+\])?)\.(?:id|${by})$`);
  const [, declared] = reference.exec(plainly(old.module, uncast(given))) ?? [];
  const own = declared && old.forInstance(declared, key);
  if (own) return `${upToDate(own)}.${attribute}`;

  const varies = variesByInstance(given.hcl);
  const repetition = varies ? old.metaLines(["for_each", "count"]) : whereAnyInstance(old);
  const lines = [...repetition, ...old.metaLines(["provider"]), `${by} = ${uncast(given)}`].map((line) =>
    line.replace(/(?<== ).*/s, upToDate),
  );
  const address = declareDataSource(old.module, block, { type, name: nameFor(old), lines });
  if (!varies) return `${address}${repetition.length > 0 ? "[0]" : ""}.${attribute}`;
  if (key !== undefined) return `${address}[${key}].${attribute}`;
  return `[for found in ${address} : found.${attribute} if found.${by} == ${self}.${by}][0]`;
}

/** A block without instances may have no valid ID to look up. */
function whereAnyInstance(old: OldBlock): string[] {
  const [forEach, count] = [old.meta("for_each"), old.meta("count")];
  if (forEach !== undefined) return [`count = length(${forEach}) > 0 ? 1 : 0`];
  return count === undefined ? [] : [`count = ${operand({ hcl: count })} > 0 ? 1 : 0`];
}
