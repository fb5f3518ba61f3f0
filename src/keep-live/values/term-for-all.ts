// A block has one text for all of its instances, whose live values can differ. When `tfmend fix` writes such values,
// this file finds one term (a piece of HCL) for them all, with a table for the parts that differ. If instance "a" needs
// `{ ttl = 60, proxied = true }` and instance "b" needs `{ ttl = 300, proxied = true }`, the term is:
//
//   { ttl = { "a" = 60, "b" = 300 }[each.key], proxied = true }
import { groupBy } from "../../base/group-by.js";
import { truncateList } from "../../base/text/words.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import { renderOnOneLine } from "../../editable/render.js";
import { isSpread, type Term, textTerm, type TextTerm, textTermsIn } from "../../editable/term.js";
import type { BlockInstance } from "../../fix-inputs/block-instance.js";
import type { Environments } from "../../fix-inputs/environments.js";
import { type Expression, literalOf, type Member, withoutLayout } from "../../hcl/syntax.js";
import { hclString } from "../../hcl/write-hcl.js";
import { formatAddress, formatModule } from "../../state/address.js";
import type { KeepLiveContext } from "../context.js";
import type { InstanceTerm } from "./live-values.js";
import { knownArgumentsOf } from "./term-for-live-value.js";

/** A todo names at most this many instances above each value. */
const MOST_INSTANCES_SHOWN = 12;

/** An expression that the block can evaluate and that may tell its instances apart, such as `each.key`. */
export interface TableKey {
  readonly hcl: string;
  /** Returns what the expression evaluates to for an instance, or undefined if that is not known. */
  valueFor(blockInstance: BlockInstance): string | undefined;
}

/**
 * Returns the possible keys for a table in the argument `tableArgument`, the best first. `each.key` is the best. Then
 * come the expressions of the block's other arguments, such as `var.name`, unless they are literals or have several
 * lines. `count.index` is last, because indexes shift.
 */
export function tableKeysOf(
  context: Pick<KeepLiveContext, "target" | "environments">,
  block: EditableBlock,
  tableArgument: string,
): TableKey[] {
  const instanceKey = ({ address }: BlockInstance): string | undefined => address.key?.toString();
  const argumentKey = ({ name = "", value }: Member): TableKey => ({
    hcl: value.text,
    valueFor: (blockInstance) => {
      const argumentValue = knownArgumentsOf(context.target, blockInstance)[name];
      // The value is written into the file as the key of a row, so it must not be a secret.
      return typeof argumentValue === "string" && !context.environments.secrets.includes(argumentValue)
        ? argumentValue
        : undefined;
    },
  });
  const nameFirst = (a: Member, b: Member): number => Number(b.name === "name") - Number(a.name === "name");
  const fromArguments = block.syntax.members
    .filter(({ name, value }) => name !== tableArgument && literalOf(value) === undefined && !value.text.includes("\n"))
    .sort(nameFirst)
    .map(argumentKey);

  if (block.argument("for_each") !== undefined) return [{ hcl: "each.key", valueFor: instanceKey }, ...fromArguments];
  if (block.argument("count") !== undefined) return [...fromArguments, { hcl: "count.index", valueFor: instanceKey }];
  return fromArguments;
}

/**
 * Returns one term that is right for every instance, with a table only for the parts in which the instances differ.
 * Returns undefined if a table is needed and none of `keys` tells the instances apart.
 */
export function termForAll(terms: readonly InstanceTerm[], keys: readonly TableKey[]): Term | undefined {
  const [first] = terms;
  if (!first) return undefined;
  const plainTerms = terms.map(({ term }) => term);
  if (plainTerms.every((term) => term.kind === "text")) return sharedText(plainTerms) ?? lookupTable(terms, keys);

  const haveSameOutline = plainTerms.every((term) => outlineOf(term) === outlineOf(first.term));
  if (!haveSameOutline) return lookupTable(terms, keys);

  const termsOfPart = (index: number): InstanceTerm[] =>
    terms.map(({ blockInstance, term }) => ({ blockInstance, term: partsOf(term)[index] ?? term }));
  const parts = partsOf(first.term).map((_, index) => termForAll(termsOfPart(index), keys));
  return parts.every((part) => part !== undefined) ? withParts(first.term, parts) : lookupTable(terms, keys);
}

/**
 * Returns a table by the first key that tells the instances apart, or undefined if none does. The table is
 * `{ ... }[KEY]`, or `lookup({ ... }, KEY, OTHERWISE)` if the HCL `otherwise` is given. The instances in `leftOut` must
 * match no row, so that they get `otherwise`.
 */
export function lookupTable(
  terms: readonly InstanceTerm[],
  keys: readonly TableKey[],
  otherwise?: string,
  leftOut: readonly BlockInstance[] = [],
): Term | undefined {
  if (!doAllReferencesExist(terms, leftOut)) return undefined;
  for (const key of keys) {
    const rows = groupBy(terms, ({ blockInstance }) => key.valueFor(blockInstance));
    // The key's value must be known for every instance.
    if (rows.has(undefined)) continue;
    const hasOneValuePerRow = [...rows.values()].every((row) =>
      row.every(({ term }) => renderOnOneLine(term) === renderOnOneLine(row[0].term)),
    );
    if (!hasOneValuePerRow) continue;
    const mayMatchLeftOut = leftOut
      .map((other) => key.valueFor(other))
      .some((value) => value === undefined || rows.has(value));
    if (mayMatchLeftOut) continue;

    const members = [...rows].map(([name = "", [{ term }]]) => [textTerm(hclString(name)), term] as const);
    members.sort(([a], [b]) => (a.hcl < b.hcl ? -1 : 1));
    return { kind: "keyed", table: { kind: "object", members }, key: key.hcl, otherwise };
  }
  return undefined;
}

/** Returns why one of the terms must not be written, for example because it holds a secret. Undefined if all may be. */
export function whyNotWritable(terms: readonly InstanceTerm[]): string | undefined {
  return terms.flatMap(({ term }) => textTermsIn(term)).find(({ unwritableBecause }) => unwritableBecause)
    ?.unwritableBecause;
}

/** Whether an expression is already that term, apart from white space. */
export function isSameHcl(term: Term, expression: Expression | undefined): boolean {
  return withoutLayout(renderOnOneLine(term)) === withoutLayout(expression?.text ?? "");
}

/**
 * Returns the HCL for a todo. If the instances need different values, a comment names them above each:
 *
 *   # cloudflare_dns_record.www in test
 *   ttl = 60
 *   # cloudflare_dns_record.www in prod
 *   ttl = 300
 */
export function showTerms(environments: Environments, name: string, terms: readonly InstanceTerm[]): string {
  const groups = [...groupBy(terms, ({ term }) => renderOnOneLine(term))];
  if (groups.length === 1) return `${name} = ${groups[0]?.[0] ?? ""}`;
  const lines = groups.flatMap(([hcl, group]) => {
    const instances = group.map(({ blockInstance }) => environments.describe(blockInstance));
    const comments = truncateList(instances, MOST_INSTANCES_SHOWN).map((instance) => `# ${instance}`);
    return [...comments, `${name} = ${hcl}`];
  });
  return lines.join("\n");
}

/**
 * Returns the HCL that is right for all the texts, if there is any. For "a.example.com" in instance "a" and
 * "b.example.com" in instance "b", it is "${each.key}.example.com".
 */
function sharedText(texts: readonly TextTerm[]): Term | undefined {
  const [first] = texts;
  if (first?.hclWithEachKey && texts.every(({ hclWithEachKey }) => hclWithEachKey === first.hclWithEachKey))
    return textTerm(first.hclWithEachKey);
  return texts.every(({ hcl }) => hcl === first?.hcl) ? first : undefined;
}

/**
 * Terraform evaluates every row of a table. So if one row refers to `cloudflare_list.a["x"]`, that instance must exist
 * in every environment and every instance of the module.
 */
function doAllReferencesExist(terms: readonly InstanceTerm[], leftOut: readonly BlockInstance[]): boolean {
  const references = [
    ...new Set(terms.flatMap(({ term }) => textTermsIn(term)).flatMap((part) => part.referencedInstance ?? [])),
  ];
  if (references.length === 0) return true;

  const blockInstances = [...terms.map(({ blockInstance }) => blockInstance), ...leftOut];
  for (const [{ cases, changes }, group] of groupBy(blockInstances, ({ environment }) => environment)) {
    // These are the new addresses of the instances in the state (`cases`), and the addresses in the plan.
    const instancesOfEnvironment = [...cases.flatMap(({ destinations }) => destinations), ...changes];
    const addresses = new Set(instancesOfEnvironment.map(({ address }) => formatAddress(address)));
    for (const module of new Set(group.map(({ address }) => formatModule(address.module)))) {
      const prefix = module ? `${module}.` : "";
      if (!references.every((reference) => addresses.has(prefix + reference))) return false;
    }
  }
  return true;
}

/**
 * Returns a term's keys or length without its values: `{ a = 1, b = 2 }` has the outline `{a,b}`, and `[1, 2]` has
 * `[_,_]`. A spread item, such as a `for` expression, adds an unknown number of elements, so its text stays.
 */
function outlineOf(term: Term): string {
  if (term.kind === "object") return `{${term.members.map(([key]) => key.hcl).join()}}`;
  if (term.kind !== "list") return renderOnOneLine(term);
  return `[${term.items.map((item) => (isSpread(item) ? renderOnOneLine(item) : "_")).join()}]`;
}

/** Returns the values of an object, or the items of a list. */
function partsOf(term: Term): readonly Term[] {
  if (term.kind === "object") return term.members.map(([, part]) => part);
  return term.kind === "list" ? term.items : [];
}

function withParts(term: Term, parts: readonly Term[]): Term {
  if (term.kind === "list") return { ...term, items: parts };
  if (term.kind !== "object") return term;
  return { ...term, members: term.members.map(([key, part], index) => [key, parts[index] ?? part]) };
}
