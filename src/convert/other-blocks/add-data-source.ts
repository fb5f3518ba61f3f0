// Adds the data sources that a converted configuration needs and the old configuration did not. For example, v5 has no
// `cloudflare_record.www.hostname`, and the expression that replaces it needs the name of the zone. So `fix` adds:
//
//   data "cloudflare_zone" "record_www" { zone_id = var.zone_id }
import { firstFreeName } from "../../base/first-free-name.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import type { EditableModule } from "../../editable/editable-module.js";
import { referencesInExpression } from "../../hcl/references.js";
import { withoutLayout } from "../../hcl/syntax.js";
import type { OldBlock } from "../block/old-block.js";

interface NewDataSource {
  readonly type: string;
  /** If this name is taken, the block gets a suffix such as `_2`. */
  readonly name: string;
  /** The arguments, such as `zone_id = var.zone_id`. */
  readonly lines: readonly string[];
}

/**
 * Adds a data source after a block, and returns its address, such as `data.cloudflare_zone.record_www`. If the module
 * has a data source with the same type and body, that address is returned and nothing is added.
 */
export function declareDataSource(
  module: EditableModule,
  after: EditableBlock,
  { type, name, lines }: NewDataSource,
): string {
  const body = `{\n${lines.map((line) => `  ${line}\n`).join("")}}`;
  const isSame = (block: EditableBlock): boolean =>
    block.label(0) === type && withoutLayout(block.text.slice(block.syntax.open)) === withoutLayout(body);
  const existing = module.blocks("data").find(isSame);
  if (existing) return existing.header;

  const unusedName = firstFreeName(
    name,
    (candidate) => module.blocksWithHeader(`data.${type}.${candidate}`).length > 0,
  );
  // If the file of `after` takes no new blocks, as a `.tf.json` file does not, the data source goes into `data.tf`.
  return module.add(`data "${type}" "${unusedName}" ${body}`, after, "data").header;
}

/**
 * Returns the name for a data source or a local value that is added for a block. It is the block's type without the
 * provider's prefix, and the block's name: `record_www` for `cloudflare_record.www`.
 */
export function nameDerivedFrom({ type, name }: Pick<OldBlock, "type" | "name">): string {
  return `${type.replace(/^[a-z]+_/, "")}_${name}`;
}

/** Whether an expression uses `each` or `count`, so that it can differ between the instances of its block. */
export function variesByInstance(hcl: string): boolean {
  return referencesInExpression(hcl).some(
    ({ steps, isBound }) => !isBound && ["each", "count"].includes(steps[0].text),
  );
}
