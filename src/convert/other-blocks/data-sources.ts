// The data sources that a conversion adds, for what only the new release needs.
import { firstFree } from "../../base/first-free.js";
import type { EditableModule } from "../../editable/editable-configuration.js";
import type { EditableBlock } from "../../editable/editable-file.js";
import { referencesInExpression } from "../../hcl/references.js";
import { squeezed } from "../../hcl/syntax.js";
import type { OldBlock } from "../block/old-block.js";

/** The address of a data source with these lines. It is added after a block, unless the module has the same. */
export function declareDataSource(
  module: EditableModule,
  after: EditableBlock,
  { type, name, lines }: { type: string; name: string; lines: readonly string[] },
): string {
  const body = `{\n${lines.map((line) => `  ${line}\n`).join("")}}`;
  const isSame = (block: EditableBlock): boolean =>
    block.label(0) === type && squeezed(block.text.slice(block.syntax.open)) === squeezed(body);
  const existing = module.blocks("data").find(isSame);
  if (existing) return existing.header;
  const free = firstFree(name, (one) => module.named(`data.${type}.${one}`).length > 0);
  return module.add(`data "${type}" "${free}" ${body}`, after, "data").header;
}

/** A name for what is added on behalf of a block, such as `record_www`. */
export function nameFor({ type, name }: Pick<OldBlock, "type" | "name">): string {
  return `${type.replace(/^[a-z]+_/, "")}_${name}`;
}

/** Whether an expression of a block can differ between its instances. */
export function variesByInstance(hcl: string): boolean {
  return referencesInExpression(hcl).some(
    ({ steps, isBound }) => !isBound && ["each", "count"].includes(steps[0].text),
  );
}
