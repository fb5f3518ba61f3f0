// Merges a block from an override file into its base block, which is the ordinary block with the same address. The
// converter needs the merged block, because an override cannot be converted by itself. As in Terraform, an argument
// replaces the argument with its name, and a nested block replaces all blocks of its type. Only `lifecycle` is merged
// argument by argument.
//
//   base:       zone_id = var.zone_id
//               settings { brotli = "on" }
//   override:   settings { ssl = "flexible" }
//   ->
//   zone_id = var.zone_id
//   settings { ssl = "flexible" }
import { applyEdits, removeSpan } from "../../editable/edits.js";
import { type Block, parseBlocks } from "../../hcl/syntax.js";

/** Returns the text of the merged block. If either text cannot be parsed, the base block is returned unchanged. */
export function mergeOverride(baseText: string, overrideText: string): string {
  const [base] = parseBlocks(baseText) ?? [];
  const [override] = parseBlocks(overrideText) ?? [];
  if (!base || !override) return baseText;

  const remainingBase = withoutOverriddenParts(baseText, base, override);
  const fullOverride = withMergedLifecycle(overrideText, override, baseText, base);
  // `open` is the offset of a block's opening brace, and the last character is its closing brace.
  const header = remainingBase.slice(0, base.open + 1);
  const bodies = [remainingBase.slice(base.open + 1, -1).trim(), fullOverride.slice(override.open + 1, -1).trim()];
  const lines = bodies.filter((body) => body !== "").map((body) => `  ${body}\n`);
  return `${header}\n${lines.join("")}}`;
}

function withoutOverriddenParts(baseText: string, base: Block, override: Block): string {
  const overriddenNames = [...override.members.map(({ name }) => name), ...override.blocks.map(nestedBlockName)];
  const overriddenArguments = base.members.filter(({ name }) => overriddenNames.includes(name));
  const overriddenBlocks = base.blocks.filter((block) => overriddenNames.includes(nestedBlockName(block)));
  const removals = [...overriddenArguments, ...overriddenBlocks].map((part) => removeSpan(baseText, part));
  return applyEdits(baseText, removals);
}

/**
 * Returns the text of the override. If both blocks have a `lifecycle`, the returned text has the two merged into one.
 */
function withMergedLifecycle(overrideText: string, override: Block, baseText: string, base: Block): string {
  const baseLifecycle = lifecycleOf(base);
  const overrideLifecycle = lifecycleOf(override);
  if (!baseLifecycle || !overrideLifecycle) return overrideText;
  const { start, end } = overrideLifecycle;
  const merged = mergeOverride(baseText.slice(baseLifecycle.start, baseLifecycle.end), overrideText.slice(start, end));
  return applyEdits(overrideText, [{ start, end, text: merged }]);
}

function lifecycleOf(block: Block): Block | undefined {
  return block.blocks.find(({ type }) => type === "lifecycle");
}

/** Returns `rules` both for `rules { ... }` and for `dynamic "rules" { ... }`. */
function nestedBlockName({ type, labels }: Block): string | undefined {
  return type === "dynamic" ? labels[0]?.name : type;
}
