// Helpers for the passes of `tfmend fix` that edit `moved`, `removed` and `import` blocks.
import { toRemovedBlock } from "../../configuration/refactoring-blocks.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import { summaryOf } from "../../editable/editable-configuration.js";
import type { Address } from "../../state/address.js";

/** Returns `cloudflare_record.www` for `module.site.cloudflare_record.www["a"]`. */
export function typeAndNameOf({ type, name }: Address): string {
  return `${type}.${name}`;
}

/** Returns the `from` of a `removed` block, or undefined if that is a whole module. */
export function removedResourceOf(block: EditableBlock): Address | undefined {
  const { from } = toRemovedBlock(summaryOf(block));
  return from.kind === "resource" ? from.address : undefined;
}
