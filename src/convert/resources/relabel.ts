import type { ParsedBlock } from "../../editable/edit-block.js";
import { type Edit, replace } from "../../editable/edits.js";

/**
 * Returns the edits that give a block other labels. Each label keeps its quotes, or stays without them.
 *
 *   resource "cloudflare_record" "www"
 *   ->
 *   resource "cloudflare_dns_record" "www"
 */
export function relabel({ text, syntax }: ParsedBlock, newLabels: readonly string[]): Edit[] {
  const edits: Edit[] = [];
  for (const [index, label] of syntax.labels.entries()) {
    const newLabel = newLabels[index] ?? label.name;
    if (newLabel === label.name) continue;
    edits.push(replace(label, text.slice(label.start, label.end).replace(label.name, newLabel)));
  }
  return edits;
}
