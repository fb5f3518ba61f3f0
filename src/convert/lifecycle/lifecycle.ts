// What a block's `lifecycle` says must hold for each resource that the block becomes.
import { listed } from "../../base/text/words.js";
import { type Edit, indentAt, insert, remove, replace, splice } from "../../editable/edits.js";
import { type Block, type Expression, memberOf } from "../../hcl/syntax.js";
import type { OldBlock } from "../block/old-block.js";
import { outermostOf } from "../block/substitute.js";
import { type Entry, type Heir, type Ignoring, type Kept, keptIn, keptInPart, toEntry } from "./ignored-changes.js";

export class Lifecycle {
  private readonly block: Block | undefined;
  private readonly list: Expression | undefined;
  private readonly ignoring: Ignoring;
  private readonly unkept = new Set<string>();

  constructor(facts: Omit<Ignoring, "all">) {
    this.block = lifecycleOf(facts.old);
    this.list = this.block && memberOf(this.block, "ignore_changes")?.value;
    this.ignoring = { ...facts, all: (this.list?.elements ?? []).map(({ text }) => toEntry(text)) };
  }

  /** The edits to the block itself. `parts` are the resources that take some of it away. */
  editsFor(successor: Heir, parts: readonly Heir[]): Edit[] {
    const { rules } = this.ignoring;
    const hasLeft = ({ steps: [first] }: Entry): boolean =>
      rules.at(first?.text ?? "")?.in !== undefined && parts.some(({ source }) => source === first?.text);
    return this.edits((entry) => (hasLeft(entry) ? undefined : keptIn(entry, successor, this.ignoring)));
  }

  /** The `lifecycle` block for a resource that takes a part of the block. A postcondition reads `self`, so it is left out. */
  textFor(part: Heir): string | undefined {
    const { block: syntax, ignoring } = this;
    if (!syntax) return undefined;
    const { text } = ignoring.old;
    const postconditions = syntax.blocks.filter(({ type }) => type === "postcondition").map((one) => remove(text, one));
    const edited = splice(text, [...this.edits((entry) => keptInPart(entry, part, ignoring)), ...postconditions]);
    const whole = edited.slice(syntax.start, syntax.end + edited.length - text.length);
    const own = whole.replace(/\n[ \t]*ignore_changes\s*= \[\]\s*?(?=\n)/, "");
    return /^lifecycle\s*\{\s*(?:ignore_changes\s*= \[\]\s*)?\}$/.test(own) ? undefined : own;
  }

  /** What is left to the user, once every resource has had its part. */
  get problems(): string[] {
    const { joined } = this.ignoring;
    const problems = [];
    if (this.unkept.size > 0)
      problems.push(
        `\`ignore_changes\` had ${listed([...this.unkept].map((one) => `\`${one}\``))}, and the new provider has no attribute that covers just that. An apply now writes whatever the new list does not name. If something else manages it, ignore the whole attribute that holds it now.`,
      );
    if (joined.length > 0 && this.list?.text === "all")
      problems.push(
        `\`ignore_changes = all\` now covers ${listed(joined.map((one) => `\`${one}\``))} too, which other blocks managed. To go on managing that, list the other attributes in its place.`,
      );
    return problems;
  }

  private edits(keep: (entry: Entry) => Kept | undefined): Edit[] {
    const { list, block: syntax, ignoring } = this;
    if (!syntax || !list?.elements) return [];
    const { text } = ignoring.old;
    const [seen, unkept] = [new Set<string>(), new Array<string>()];
    const edits = list.elements.flatMap((element): Edit[] => {
      const entry = toEntry(element.text);
      const { entries = [], isExact = true } = keep(entry) ?? {};
      if (!isExact) unkept.push(entry.hcl);
      const wanted = entries.filter((one) => !seen.has(one));
      for (const one of wanted) seen.add(one);
      if (wanted.length === 0) return [remove(text, element)];
      return wanted.join() === element.text ? [] : [replace(element, wanted.join(", "))];
    });
    for (const one of unkept) this.unkept.add(one);
    const hasOverlap = outermostOf(edits).length < edits.length;
    const comment = `# Until the provider's upgrade, ignore_changes had ${unkept.join(", ")}.\n${indentAt(text, syntax.start)}`;
    return [
      ...(unkept.length > 0 ? [insert(syntax.start, comment)] : []),
      ...(hasOverlap || seen.size === 0 ? [replace(list, `[${[...seen].join(", ")}]`)] : edits),
    ];
  }
}

function lifecycleOf({ syntax }: OldBlock): Block | undefined {
  return syntax.blocks.find(({ type }) => type === "lifecycle");
}

/**
 * Terraform's own settings that are lost where a block is deleted, each as its text. `isCopied` says that its heirs get
 * its `lifecycle` block.
 */
export function settingsLostWith(old: OldBlock, isCopied: boolean): string[] {
  const lifecycle = lifecycleOf(old);
  const members = (lifecycle?.members ?? []).filter(
    ({ name, value }) => name !== "create_before_destroy" && !["false", "[]"].includes(value.text),
  );
  const conditions = (lifecycle?.blocks ?? []).filter(({ type }) => !isCopied || type === "postcondition");
  const provisioners = old.syntax.blocks.filter(({ type }) => type === "provisioner");
  return [...(isCopied ? [] : members), ...conditions, ...provisioners].map(({ start, end }) =>
    old.text.slice(start, end),
  );
}
