// Changes the type and the name in the first line of a converted `resource` or `data` block.
import type { ParsedBlock } from "../../editable/edit-block.js";
import { replaceSpan, type TextEdit } from "../../editable/edits.js";

/**
 * Returns the edits that give a block other labels. Each label keeps its quotes, or stays without them.
 *
 *   resource "cloudflare_record" "www"
 *   ->
 *   resource "cloudflare_dns_record" "www"
 */
export function relabel({ text, syntax }: ParsedBlock, newLabels: readonly string[]): TextEdit[] {
  const edits: TextEdit[] = [];
  for (const [index, label] of syntax.labels.entries()) {
    const newLabel = newLabels[index] ?? label.name;
    if (newLabel === label.name) continue;
    edits.push(replaceSpan(label, text.slice(label.start, label.end).replace(label.name, newLabel)));
  }
  return edits;
}
