// `tfmend fix` has found live values that the block's own expression does not produce. This file chooses the HCL (the
// term) to write in its place. If all instances have the same value and the block has no expression to keep, that is a
// constant. Otherwise it is a table, whose default is the block's expression:
//
//   precedence = each.value.rank
//   ->
//   precedence = lookup({ "ads" = 1412, "malware" = 2907 }, each.key, each.value.rank)
//
// In this file, a value is computed if it is any expression other than a literal, such as `var.ttl`.
import { formatPath } from "../../base/json.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import { type Term, textTerm, textTermsIn } from "../../editable/term.js";
import type { Environments } from "../../fix-inputs/environments.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { type Expression, literalOf, stringOf } from "../../hcl/syntax.js";
import { OPAQUE_ID } from "../../playbook/import-id.js";
import type { KeepLiveContext } from "../context.js";
import { previousExpression } from "../old-configuration/previous-expression.js";
import type { InstanceTerm, LiveValuesAtPath } from "./live-values.js";
import { typePlaybookOf } from "./stored-values.js";
import { isSameHcl, lookupTable, tableKeysOf, termForAll, whyNotWritable } from "./term-for-all.js";

type Context = Pick<KeepLiveContext, "configuration" | "target" | "environments" | "findOldBlock">;

/** The HCL to write, or a sentence that says why none can be written. */
export type TermChoice = { readonly term: Term } | { readonly problem: string };

/** `terms` has the live value of each instance as HCL, and `current` is what the block has at the path now. */
export function chooseTerm(
  context: Context,
  block: EditableBlock,
  live: LiveValuesAtPath,
  terms: readonly InstanceTerm[],
  current: Expression | undefined,
): TermChoice {
  const problem = whyNotWritable(terms) ?? whyUndetermined(context.environments, live);
  if (problem) return { problem };

  const constant = sharedTerm(context.environments, live, terms);
  if (constant && mayReplaceWithConstant(context, live, constant, current)) return { term: constant };

  if (!mayWrapInTable(context.target, live, current))
    return { problem: "The value is computed, so it must change where it comes from." };
  const table = tableFor(context, block, live, terms, current);
  if (table) return { term: table };

  // No table can be made, so a precedence that was computed before the conversion gets the constant after all.
  if (constant && !isComputed(current)) return { term: constant };
  return { problem: "No expression in the block tells its instances or environments apart." };
}

function whyUndetermined(environments: Environments, { undetermined: [first] }: LiveValuesAtPath): string | undefined {
  return first && `The state of ${environments.describe(first)} differs there, and no plan shows its live value.`;
}

/** Returns one term without a table that is right for every instance in every environment, if there is one. */
function sharedTerm(
  environments: Environments,
  live: LiveValuesAtPath,
  terms: readonly InstanceTerm[],
): Term | undefined {
  // The instances in `alreadyRight` must keep the current expression, and a shared term would replace it.
  if (live.alreadyRight.length > 0) return undefined;
  // An object's ID is true of one environment only, and so is a value that someone changed in the dashboard. Neither
  // may become a constant while the states of some environments have not been pulled.
  const isTrueOfOneEnvironment = live.isChosenByUser === true || terms.some(({ term }) => containsObjectId(term));
  if (isTrueOfOneEnvironment && environments.areSomeMissing) return undefined;
  // The empty list offers no key for a table.
  return termForAll(terms, []);
}

function containsObjectId(term: Term): boolean {
  return textTermsIn(term).some(({ hcl }) => OPAQUE_ID.test(stringOf(hcl) ?? ""));
}

/** A constant never replaces an expression such as `var.ttl`, unless the user has chosen that. */
function mayReplaceWithConstant(
  context: Context,
  live: LiveValuesAtPath,
  constant: Term,
  current: Expression | undefined,
): boolean {
  if (isSameHcl(constant, current) || live.isChosenByUser) return true;
  if (isComputed(current)) return false;
  if (!isPrecedence(context.target, live)) return true;
  // Another converter may have replaced a computed precedence with a constant, so the old block decides.
  return !isComputed(previousExpression(context, live.values[0].blockInstance, live.path));
}

/** Whether the current value may become the default of a `lookup`, or is such a `lookup` already. */
function mayWrapInTable(target: TargetProvider, live: LiveValuesAtPath, current: Expression | undefined): boolean {
  if (!current || existingTableIn(current)) return true;
  // An expression of several lines is never put inside a `lookup`.
  if (current.text.includes("\n")) return false;
  if (!isComputed(current) || live.isChosenByUser) return true;
  // A plain input such as `var.ttl` is not wrapped, because the user should change that value where it comes from.
  const differsByInstance = /\b(?:each|count)\./.test(current.text);
  return differsByInstance || isPrecedence(target, live);
}

/** Returns a table of the live values. An instance without a row still gets the current value. */
function tableFor(
  context: Context,
  block: EditableBlock,
  live: LiveValuesAtPath,
  terms: readonly InstanceTerm[],
  current: Expression | undefined,
): Term | undefined {
  const keys = tableKeysOf(context, block, String(live.path[0]));
  const table = lookupTable(terms, keys, current?.text ?? "null", live.alreadyRight);
  const existing = current && existingTableIn(current);
  return table && existing ? withExistingRows(table, existing) : table;
}

function isComputed(expression: Expression | undefined): boolean {
  return expression !== undefined && literalOf(expression) === undefined;
}

/** Whether the path is the argument that puts the type's objects in order, such as a Gateway rule's `precedence`. */
function isPrecedence(target: TargetProvider, { path, values }: LiveValuesAtPath): boolean {
  return typePlaybookOf(target, values[0].blockInstance).precedence === formatPath(path);
}

/** The parts of `lookup({ "a" = 1 }, each.key, null)`, each as HCL. */
interface ExistingTable {
  readonly rows: readonly (readonly [key: string, value: string])[];
  readonly key: string;
  readonly otherwise: string;
}

/** Reads a `lookup` in a literal map, such as an earlier run writes. Returns undefined for any other expression. */
function existingTableIn({ call }: Expression): ExistingTable | undefined {
  const [table, key, otherwise] = call?.name === "lookup" ? call.arguments : [];
  if (!table?.members || !key || !otherwise) return undefined;
  const rows = table.members.map((member) => {
    const rowKey = table.text.slice(member.key.start - table.start, member.key.end - table.start);
    return [rowKey, member.value.text] as const;
  });
  return { rows, key: key.text, otherwise: otherwise.text };
}

/** Keeps the rows that an earlier run wrote, because they may belong to an environment that is not pulled now. */
function withExistingRows(term: Term, existing: ExistingTable): Term {
  // A "keyed" term is a `lookup`. Rows can be merged only if both tables have the same key expression.
  if (term.kind !== "keyed" || term.table.kind !== "object" || term.key !== existing.key) return term;
  const rows = new Map<string, Term>(existing.rows.map(([key, value]) => [key, textTerm(value)]));
  for (const [key, value] of term.table.members) rows.set(key.hcl, value);
  const members = [...rows].map(([key, value]) => [textTerm(key), value] as const);
  return { ...term, table: { kind: "object", members }, otherwise: existing.otherwise };
}
