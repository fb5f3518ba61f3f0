// Replaces a reference to an attribute that the target provider (v5) offers only through a data source, and adds that
// data source. The resource's playbook names the data source, its arguments, and the attribute to read.
//
//   cloudflare_tunnel.site["a"].tunnel_token
//   ->
//   data.cloudflare_zero_trust_tunnel_cloudflared_token.site["a"].token
import type { EditableBlock } from "../../../editable/editable-block.js";
import type { EditableModule } from "../../../editable/editable-module.js";
import type { ReferenceReplacement } from "../../../playbook-schema/fix-schema.js";
import { substitute } from "../../block/substitute.js";
import { addressOf } from "../../conversions.js";
import { declareDataSource } from "../../other-blocks/add-data-source.js";
import { indexFor } from "./instance-reference.js";

/**
 * Returns HCL for the attribute of one instance. `key` is the HCL of that instance's key, or "" if the resource has no
 * `count` or `for_each`. The data source has the same keys as the resource.
 */
export function attributeFromDataSource(
  module: EditableModule,
  resource: EditableBlock,
  replacement: Extract<ReferenceReplacement, { dataSource: string }>,
  key: string,
): string {
  const { lines, self } = repeatForEachInstance(resource);
  const provider = resource.argument("provider");
  if (provider) lines.push(`provider = ${provider}`);
  // An argument is a template such as `self.id`, in which `self` is the resource's instance.
  for (const [name, template] of Object.entries(replacement.arguments))
    lines.push(`${name} = ${substitute(template, { self })}`);

  const address = declareDataSource(module, resource, { type: replacement.dataSource, name: resource.label(1), lines });
  return `${address}${indexFor(key)}.${replacement.attribute}`;
}

/**
 * Returns the `for_each` or `count` line that gives the data source one instance for each instance of the resource.
 * `self` is the HCL by which the data source then refers to its instance of the resource.
 */
function repeatForEachInstance(resource: EditableBlock): { lines: string[]; self: string } {
  const address = addressOf(resource);
  if (resource.argument("for_each")) return { lines: [`for_each = ${address}`], self: "each.value" };
  if (resource.argument("count")) return { lines: [`count = length(${address})`], self: `${address}[count.index]` };
  return { lines: [], self: address };
}
