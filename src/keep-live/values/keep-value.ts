import { isDeepStrictEqual } from "node:util";
import { formatPath, holdsValue, type Json, type Path, patternOf, valueAt } from "../../base/json.js";
import { find, setValue, unsetValue } from "../../editable/edit-block.js";
import type { EditableConfiguration } from "../../editable/editable-configuration.js";
import type { EditableBlock } from "../../editable/editable-file.js";
import { flat } from "../../editable/render.js";
import { type Term, text, textsIn } from "../../editable/term.js";
import type { BlockInstance } from "../../fix-inputs/block-instance.js";
import { type Expression, literalOf, squeezed, stringOf } from "../../hcl/syntax.js";
import { hclKey } from "../../hcl/write-hcl.js";
import { OPAQUE_ID } from "../../playbook/import-id.js";
import type { KeepLiveContext } from "../context.js";
import { previousExpression } from "../old-configuration/previous-expression.js";
import { markFromState } from "./mark-from-state.js";
import { nameValue } from "./name-values.js";
import { respelled } from "./respelled.js";
import { entryOf, storedAt } from "./stored-values.js";
import { flawIn, keyed, keysOf, type Need, showNeeds, unify } from "./unify.js";

type Context = Pick<KeepLiveContext, "configuration" | "target" | "environments" | "findOldBlock" | "remarks">;

/** What the objects of one block need at one path, for the apply to leave them as they are. */
export interface Wish {
  readonly path: Path;
  readonly values: readonly [
    { readonly blockInstance: BlockInstance; readonly value: Json },
    ...{ readonly blockInstance: BlockInstance; readonly value: Json }[],
  ];
  /** These are right as the block is. */
  readonly content: readonly BlockInstance[];
  /** The states of these differ from the others', and no plan shows their live value. */
  readonly unknown: readonly BlockInstance[];
  /** The user has chosen the live value, so it may take the place of an expression. */
  readonly isDecided?: boolean;
}

/** The block that has the last word on an argument, which is an override's where there is one. */
export function blockThatSets(
  configuration: EditableConfiguration,
  { address }: BlockInstance,
  name: string,
  base: EditableBlock,
): EditableBlock {
  const blocks = configuration.moduleAt(address.module)?.named(base.header) ?? [];
  return blocks.findLast((block) => block.argument(name) !== undefined) ?? base;
}

/** Writes a value that is right for every object of the block, or else leaves it to the user. */
export function keepValue(context: Context, block: EditableBlock, wish: Wish): void {
  const { target } = context;
  const { path, values, content, unknown } = wish;
  const needs = values.map(({ blockInstance, value }) => ({
    blockInstance,
    term: nameValue(context, blockInstance, value),
  }));
  const leave = (why: string): void => {
    leaveWish(context, block, path, needs, why);
  };
  const found = find(block, path);
  if (found.kind === "computed") {
    leave(`It lies in \`${found.source.split("\n")[0] ?? ""}\`, which tfmend does not rewrite.`);
    return;
  }
  const current = found.kind === "set" ? found.value : undefined;
  const isForAll = content.length === 0 && unknown.length === 0;
  const literal = current && literalOf(current);
  if (values.every(({ value }) => isDeepStrictEqual(value, current ? literal : null))) return;
  const isUnset = values.every(({ value }) => value === null);
  if (isUnset && target.schemaOf(block.label(0))?.required.includes(patternOf(path))) {
    leave("The provider requires it, and reads no value for it.");
    return;
  }
  if (isForAll && literal !== undefined && isUnset) {
    block.edit(unsetValue(block, path) ?? []);
    return;
  }

  const own =
    ownExpression(context, wish) ?? (current && literal === undefined ? withoutEmpty(current, wish) : undefined);
  const term = own ?? chooseTerm(context, block, wish, needs, current);
  if (typeof term === "string") leave(term);
  else if (squeezed(flat(term)) !== squeezed(current?.text ?? "")) {
    block.edit(setValue(block, path, term) ?? []);
    if (!own) markFromState(block, path);
  }
}

/** The old release did not send an empty value, and the new one would. The expression stays, and gives null for that. */
function withoutEmpty(current: Expression, { path, values }: Wish): Term | undefined {
  const [planned, ...others] = values
    .flatMap(({ blockInstance }) => [valueAt(blockInstance.change?.after, path) ?? null])
    .filter((one) => one !== null);
  const isEmptyForAll =
    planned !== undefined && !holdsValue(planned) && others.every((other) => isDeepStrictEqual(other, planned));
  const hcl =
    isEmptyForAll && values.every(({ value }) => value === null) ? respelled(current.text, planned, null) : undefined;
  return hcl === undefined ? undefined : text(hcl);
}

export function leaveWish(
  { environments, remarks }: Pick<KeepLiveContext, "environments" | "remarks">,
  block: EditableBlock,
  path: Path,
  needs: readonly Need[],
  why: string,
): void {
  const last = path.at(-1);
  const problem = `An apply would change \`${formatPath(path)}\` of ${block.label(0)}.${block.label(1)}. ${why} To keep it:`;
  const name = typeof last === "string" ? hclKey(last) : formatPath(path);
  remarks.addTodo({ place: block, near: String(path[0]), problem, hcl: showNeeds(environments, name, needs) });
}

/** The expression that gave these very values before the conversion. It is right in every environment. */
function ownExpression(context: Context, { path, values }: Wish): Term | undefined {
  const { target } = context;
  const gaveThem = values.every(({ blockInstance, value }) =>
    isDeepStrictEqual(storedAt(target, blockInstance, path), value),
  );
  const expressions = gaveThem
    ? values.map(({ blockInstance }) => previousExpression(context, blockInstance, path))
    : [];
  const [first] = expressions;
  const isNestedHeredoc = path.length > 1 && first?.text.startsWith("<<") === true;
  return first && !isNestedHeredoc && expressions.every((other) => other === first) ? text(first.text) : undefined;
}

/** A term, or why there is none. */
function chooseTerm(
  context: Context,
  block: EditableBlock,
  wish: Wish,
  needs: Need[],
  current: Expression | undefined,
): Term | string {
  const { target, environments } = context;
  const { path, content, unknown } = wish;
  const [{ blockInstance }] = wish.values;
  const flaw = flawIn(needs);
  if (flaw) return flaw;
  const [stranger] = unknown;
  if (stranger)
    return `The state of ${environments.describe(stranger)} differs there, and no plan shows its live value.`;

  // An ID of the API's own is true of one environment alone, and so is a value that has drifted.
  const holdsId = needs.some(({ term }) => textsIn(term).some(({ hcl }) => OPAQUE_ID.test(stringOf(hcl) ?? "")));
  const common =
    content.length === 0 && !(environments.areSomeMissing && (holdsId || wish.isDecided))
      ? unify(needs, [])
      : undefined;
  if (common && squeezed(flat(common)) === squeezed(current?.text ?? "")) return common;
  const isComputed = current !== undefined && literalOf(current) === undefined;
  const isOrder = entryOf(target, blockInstance).precedence === formatPath(path);
  // The converter writes a constant where the order was computed.
  const previous = isOrder ? previousExpression(context, blockInstance, path) : undefined;
  const wasComputed = previous !== undefined && literalOf(previous) === undefined;
  if (common && ((!isComputed && !wasComputed) || wish.isDecided)) return common;

  const table = current && tableIn(current);
  const mayKey =
    !isComputed || wish.isDecided === true || isOrder || table !== undefined || /\b(?:each|count)\./.test(current.text);
  const spansLines = !table && current?.text.includes("\n") === true;
  if (!mayKey || spansLines) return "The value is computed, so it must change where it comes from.";
  const term = keyed(needs, keysOf(context, block, String(path[0])), current?.text ?? "null", content);
  if (term) return table ? merged(term, table) : term;
  return common && !isComputed ? common : "No expression in the block tells its instances or environments apart.";
}

interface Table {
  readonly rows: readonly (readonly [string, string])[];
  readonly key: string;
  readonly otherwise: string;
}

/** The parts of a `lookup` in a table that is written out, as an earlier run leaves it. */
function tableIn({ call }: Expression): Table | undefined {
  const [table, key, otherwise] = call?.name === "lookup" ? call.arguments : [];
  if (!table?.members || !key || !otherwise) return undefined;
  const rows = table.members.map(
    ({ key: span, value }) => [table.text.slice(span.start - table.start, span.end - table.start), value.text] as const,
  );
  return { rows, key: key.text, otherwise: otherwise.text };
}

/** The rows of environments that are not at hand now stay in the table. */
function merged(term: Term, { rows, key, otherwise }: Table): Term {
  if (term.kind !== "keyed" || term.table.kind !== "object" || term.key !== key) return term;
  const fresh = term.table.members.map(([name, value]) => [name.hcl, value] as const);
  const all = new Map([...rows.map(([name, value]) => [name, text(value)] as const), ...fresh]);
  const members = [...all].map(([name, value]) => [text(name), value] as const);
  return { ...term, table: { kind: "object", members }, otherwise };
}
