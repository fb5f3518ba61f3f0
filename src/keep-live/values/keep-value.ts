// Writes the live value of one argument into a block, so that an apply does not change it. The passes of `tfmend fix`
// call this once they know the value of each instance from a plan or a state.
//
//   session_duration = "24h"
//   ->
//   session_duration = "12h" # From the state
//
// A term is HCL that is about to be written.
import { isDeepStrictEqual } from "node:util";
import { formatPath, hasNonZeroValue, type Path, patternOf, valueAt } from "../../base/json.js";
import { findValue, setValue, unsetValue } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import type { EditableConfiguration } from "../../editable/editable-configuration.js";
import { type Term, textTerm } from "../../editable/term.js";
import type { BlockInstance } from "../../fix-inputs/block-instance.js";
import { type Expression, literalOf } from "../../hcl/syntax.js";
import { hclKey } from "../../hcl/write-hcl.js";
import type { KeepLiveContext } from "../context.js";
import { previousExpression } from "../old-configuration/previous-expression.js";
import { chooseTerm } from "./choose-term.js";
import { replaceEmptyValue } from "./empty-values.js";
import type { InstanceTerm, InstanceValue, LiveValuesAtPath } from "./live-values.js";
import { markFromState, unmarkFromState } from "./mark-from-state.js";
import { stateValueAt } from "./stored-values.js";
import { isSameHcl, showTerms } from "./term-for-all.js";
import { termsForLiveValues } from "./term-for-live-value.js";

type Context = Pick<KeepLiveContext, "configuration" | "target" | "environments" | "findOldBlock" | "remarks">;

/**
 * Returns the block whose argument Terraform uses: the last block in an override file that sets the argument, or else
 * the `resource` block itself (`baseBlock`).
 */
export function blockThatSets(
  configuration: EditableConfiguration,
  { address }: BlockInstance,
  name: string,
  baseBlock: EditableBlock,
): EditableBlock {
  const baseAndOverrides = configuration.moduleAt(address.module)?.blocksWithHeader(baseBlock.header) ?? [];
  return baseAndOverrides.findLast((block) => block.argument(name) !== undefined) ?? baseBlock;
}

/** Writes a value that is right for every instance of the block. If there is no such value, it adds a todo. */
export function keepValue(context: Context, block: EditableBlock, live: LiveValuesAtPath): void {
  const { path, values } = live;
  const terms = termsForLiveValues(context, values);
  const addTodo = (why: string): void => {
    addLiveValueTodo(context, block, path, terms, why);
  };

  const inBlock = findValue(block, path);
  // The path leads into HCL that cannot be edited in part, such as `settings = var.settings`.
  if (inBlock.kind === "computed") {
    addTodo(`It lies in \`${inBlock.source.split("\n")[0] ?? ""}\`, which tfmend does not rewrite.`);
    return;
  }
  const current = inBlock.kind === "set" ? inBlock.value : undefined;
  const literal = current && literalOf(current);
  const isRightAlready = values.every(({ value }) => isDeepStrictEqual(value, current ? literal : null));
  if (isRightAlready) return;

  const mustBeLeftOut = values.every(({ value }) => value === null);
  if (mustBeLeftOut && context.target.schemaOf(block.label(0))?.required.includes(patternOf(path))) {
    addTodo("The provider requires it, and reads no value for it.");
    return;
  }
  // The argument is deleted only if no instance needs it, and if it is a literal and not the user's expression.
  const concernsAllInstances = live.alreadyRight.length === 0 && live.undetermined.length === 0;
  if (mustBeLeftOut && concernsAllInstances && literal !== undefined) {
    unmarkFromState(block, path);
    block.edit(unsetValue(block, path) ?? []);
    return;
  }

  // The user's own expression is better than a value from the state, because it still follows their inputs.
  const usersExpression = oldExpressionFor(context, live) ?? withNullForEmpty(current, live);
  const choice = usersExpression ? { term: usersExpression } : chooseTerm(context, block, live, terms, current);
  if ("problem" in choice) {
    addTodo(choice.problem);
    return;
  }
  if (isSameHcl(choice.term, current)) return;
  block.edit(setValue(block, path, choice.term) ?? []);
  if (!usersExpression) markFromState(block, path);
}

/** Leaves a live value for the user to write, and shows the HCL for each instance. */
export function addLiveValueTodo(
  { environments, remarks }: Pick<Context, "environments" | "remarks">,
  block: EditableBlock,
  path: Path,
  terms: readonly InstanceTerm[],
  why: string,
): void {
  const lastStep = path.at(-1);
  const problem = `An apply would change \`${formatPath(path)}\` of ${block.label(0)}.${block.label(1)}. ${why} To keep it:`;
  const name = typeof lastStep === "string" ? hclKey(lastStep) : formatPath(path);
  remarks.addTodo({ place: block, near: String(path[0]), problem, hcl: showTerms(environments, name, terms) });
}

/**
 * Returns the expression that the block had before its conversion, if the states show that it produced these live
 * values. All instances must have the same old expression.
 */
function oldExpressionFor(context: Context, { path, values }: LiveValuesAtPath): Term | undefined {
  const isAsStored = ({ blockInstance, value }: InstanceValue): boolean =>
    isDeepStrictEqual(stateValueAt(context.target, blockInstance, path), value);
  if (!values.every(isAsStored)) return undefined;

  const expressions = values.map(({ blockInstance }) => previousExpression(context, blockInstance, path));
  const [first] = expressions;
  if (!first || !expressions.every((expression) => expression === first)) return undefined;
  const isHeredocInsideObject = path.length > 1 && first.text.startsWith("<<");
  return isHeredocInsideObject ? undefined : textTerm(first.text);
}

/**
 * v4 did not send an empty value, and v5 would. If every live value is null, and the plans have one empty value in its
 * place, the user's expression is kept:
 *
 *   path = var.path
 *   ->
 *   path = var.path == "" ? null : var.path
 */
function withNullForEmpty(current: Expression | undefined, { path, values }: LiveValuesAtPath): Term | undefined {
  if (!current || literalOf(current) !== undefined) return undefined;
  if (!values.every(({ value }) => value === null)) return undefined;

  const [planned, ...others] = values
    .map(({ blockInstance }) => valueAt(blockInstance.change?.after, path) ?? null)
    .filter((value) => value !== null);
  if (planned === undefined || hasNonZeroValue(planned)) return undefined;
  if (!others.every((other) => isDeepStrictEqual(other, planned))) return undefined;

  const hcl = replaceEmptyValue(current.text, planned, null);
  return hcl === undefined ? undefined : textTerm(hcl);
}
