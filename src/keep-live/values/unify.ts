import { groupBy } from "../../base/group-by.js";
import { atMost } from "../../base/text/words.js";
import type { EditableBlock } from "../../editable/editable-file.js";
import { flat } from "../../editable/render.js";
import { isSpread, type Term, type Text, text, textsIn } from "../../editable/term.js";
import type { BlockInstance } from "../../fix-inputs/block-instance.js";
import type { Environments } from "../../fix-inputs/environments.js";
import { literalOf } from "../../hcl/syntax.js";
import { hclString } from "../../hcl/write-hcl.js";
import { formatAddress, formatModule } from "../../state/address.js";
import type { KeepLiveContext } from "../context.js";
import { argumentsOf } from "./name-values.js";

type Context = Pick<KeepLiveContext, "target" | "environments">;

const MOST_SHOWN = 12;

/** What one object needs its block to say. */
export interface Need {
  readonly blockInstance: BlockInstance;
  readonly term: Term;
}

/** An expression that the block can evaluate, and that may tell its objects apart. */
export interface Key {
  readonly hcl: string;
  of(blockInstance: BlockInstance): string | undefined;
}

/** The instance's own key, and then the block's computed arguments, whose values the states hold. */
export function keysOf({ target, environments }: Context, block: EditableBlock, besides: string): Key[] {
  const ownKey = ({ address }: BlockInstance): string | undefined => address.key?.toString();
  const byArgument = block.syntax.members
    .filter(({ name, value }) => name !== besides && literalOf(value) === undefined && !value.text.includes("\n"))
    .sort((a, b) => Number(b.name === "name") - Number(a.name === "name"))
    .map(({ name = "", value }) => ({
      hcl: value.text,
      of: (blockInstance: BlockInstance) => {
        const given = argumentsOf(target, blockInstance)[name];
        return typeof given === "string" && !environments.secrets.includes(given) ? given : undefined;
      },
    }));
  if (block.argument("for_each") !== undefined) return [{ hcl: "each.key", of: ownKey }, ...byArgument];
  return block.argument("count") === undefined ? byArgument : [...byArgument, { hcl: "count.index", of: ownKey }];
}

/** One term that is right for every object. Only the parts in which they differ are keyed. */
export function unify(needs: readonly Need[], keys: readonly Key[]): Term | undefined {
  const [first] = needs;
  if (!first) return undefined;
  const terms = needs.map(({ term }) => term);
  if (terms.every((term) => term.kind === "text")) return unifyTexts(needs, terms) ?? keyed(needs, keys);

  const isAlike = terms.every((term) => outlineOf(term) === outlineOf(first.term));
  const unifyPart = (index: number): Term | undefined =>
    unify(
      needs.map(({ blockInstance, term }) => ({ blockInstance, term: partsOf(term)[index] ?? term })),
      keys,
    );
  const parts = isAlike ? partsOf(first.term).map((_, index) => unifyPart(index)) : [undefined];
  return parts.every((part) => part !== undefined) ? withParts(first.term, parts) : keyed(needs, keys);
}

/** A table by the first key that tells the objects apart. Those in `others` must get `otherwise`. */
export function keyed(
  needs: readonly Need[],
  keys: readonly Key[],
  otherwise?: string,
  others: readonly BlockInstance[] = [],
): Term | undefined {
  if (!canAllEvaluate(needs, others)) return undefined;
  for (const key of keys) {
    const rows = groupBy(needs, ({ blockInstance }) => key.of(blockInstance));
    const isConsistent = [...rows.values()].every((row) => row.every(({ term }) => flat(term) === flat(row[0].term)));
    const catchesOthers = others.some(
      (blockInstance) => key.of(blockInstance) === undefined || rows.has(key.of(blockInstance)),
    );
    if (rows.has(undefined) || !isConsistent || catchesOthers) continue;
    const members = [...rows].map(([name = "", [{ term }]]) => [text(hclString(name)), term] as const);
    members.sort(([a], [b]) => (a.hcl < b.hcl ? -1 : 1));
    return { kind: "keyed", table: { kind: "object", members }, key: key.hcl, otherwise };
  }
  return undefined;
}

/** Why a term must not be written, if anything in it says so. */
export function flawIn(needs: readonly Need[]): string | undefined {
  return needs.flatMap(({ term }) => textsIn(term)).find(({ flaw }) => flaw)?.flaw;
}

/** Each value as HCL, under a comment that names the objects which need it. */
export function showNeeds(environments: Environments, name: string, needs: readonly Need[]): string {
  const groups = [...groupBy(needs, ({ term }) => flat(term))];
  if (groups.length === 1) return `${name} = ${groups[0]?.[0] ?? ""}`;
  const comments = (group: readonly Need[]): string[] =>
    atMost(
      group.map(({ blockInstance }) => environments.describe(blockInstance)),
      MOST_SHOWN,
    ).map((line) => `# ${line}`);
  return groups.flatMap(([hcl, group]) => [...comments(group), `${name} = ${hcl}`]).join("\n");
}

function unifyTexts(needs: readonly Need[], texts: readonly Text[]): Term | undefined {
  const [first] = texts;
  if (first?.general && texts.every(({ general }) => general === first.general)) return text(first.general);
  return needs.length > 0 && texts.every(({ hcl }) => hcl === first?.hcl) ? first : undefined;
}

/** Terraform evaluates every row of a table, so an instance that one row names must be there for all. */
function canAllEvaluate(needs: readonly Need[], others: readonly BlockInstance[]): boolean {
  const named = new Set(needs.flatMap(({ term }) => textsIn(term)).flatMap((part) => part.needs ?? []));
  if (named.size === 0) return true;
  const blockInstances = [...needs.map(({ blockInstance }) => blockInstance), ...others];
  return [...groupBy(blockInstances, ({ environment }) => environment)].every(([{ cases, changes }, group]) => {
    const labels = new Set(
      [...cases.flatMap(({ destinations }) => destinations), ...changes].map(({ address }) => formatAddress(address)),
    );
    const modules = new Set(group.map(({ address }) => formatModule(address.module)));
    return [...modules].every((module) => [...named].every((name) => labels.has(module ? `${module}.${name}` : name)));
  });
}

/** Equal for terms that differ in their parts alone. */
function outlineOf(term: Term): string {
  if (term.kind === "object") return `{${term.members.map(([key]) => key.hcl).join()}}`;
  if (term.kind !== "list") return flat(term);
  return `[${term.items.map((item) => (isSpread(item) ? flat(item) : "_")).join()}]`;
}

function partsOf(term: Term): readonly Term[] {
  if (term.kind === "object") return term.members.map(([, part]) => part);
  return term.kind === "list" ? term.items : [];
}

function withParts(term: Term, parts: readonly Term[]): Term {
  if (term.kind === "list") return { ...term, items: parts };
  if (term.kind !== "object") return term;
  return { ...term, members: term.members.map(([key, part], index) => [key, parts[index] ?? part]) };
}
