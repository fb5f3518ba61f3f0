// Lists the blocks in which `tfmend fix` must correct references, such as `cloudflare_record.www.id` in an `output`,
// which becomes `cloudflare_dns_record.www.id`. Those are all blocks, except for three types.
import type { EditableConfiguration } from "../../editable/editable-configuration.js";
import type { EditableModule } from "../../editable/editable-module.js";
import type { EditableBlock } from "../../editable/editable-block.js";

/**
 * `moved` and `removed` blocks name the old addresses on purpose, and a `terraform` block cannot refer to a resource.
 */
const SKIPPED_BLOCK_TYPES = ["moved", "removed", "terraform"];

/** Returns the blocks of all modules whose references must follow the conversion. */
export function blocksThatMayRefer(
  configuration: EditableConfiguration,
): { module: EditableModule; block: EditableBlock }[] {
  return configuration.modules.flatMap((module) => {
    const blocks = module.blocks().filter(({ type }) => !SKIPPED_BLOCK_TYPES.includes(type));
    return blocks.map((block) => ({ module, block }));
  });
}
