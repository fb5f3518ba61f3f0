import { remove, splice } from "../../editable/edits.js";
import { type Block, parseBlocks } from "../../hcl/syntax.js";

/**
 * A block as Terraform reads it with an override. An argument replaces the one of its name, and a nested block replaces
 * all of its type. Only `lifecycle` is merged, argument by argument.
 */
export function withOverride(baseText: string, overrideText: string): string {
  const [[base], [override]] = [parseBlocks(baseText) ?? [], parseBlocks(overrideText) ?? []];
  if (!base || !override) return baseText;
  const given = [...override.members.map(({ name }) => name), ...override.blocks.map(nameOfBlock)];
  const replaced = [
    ...base.members.filter(({ name }) => given.includes(name)),
    ...base.blocks.filter((syntax) => given.includes(nameOfBlock(syntax))),
  ];
  const kept = splice(
    baseText,
    replaced.map((part) => remove(baseText, part)),
  );

  const [before, after] = [base, override].map(({ blocks }) => blocks.find(({ type }) => type === "lifecycle"));
  const merged =
    before &&
    after &&
    withOverride(baseText.slice(before.start, before.end), overrideText.slice(after.start, after.end));
  const edited = after && merged ? splice(overrideText, [{ ...after, text: merged }]) : overrideText;
  const [head, inside] = [kept.slice(0, base.open + 1), kept.slice(base.open + 1, -1)];
  const lines = [inside, edited.slice(override.open + 1, -1)].map((text) => text.trim()).filter(Boolean);
  return `${head}\n${lines.map((text) => `  ${text}\n`).join("")}}`;
}

function nameOfBlock({ type, labels }: Block): string | undefined {
  return type === "dynamic" ? labels[0]?.name : type;
}
