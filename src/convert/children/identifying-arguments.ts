// A child is an old resource that becomes an item of another resource, its parent. This file finds what a child's
// arguments must equal for the child to belong to a parent. A Worker's secret must have the `name` of the script as its
// `script_name`, and the same `account_id`. If the script is in a called module and has `name = var.name`, the value to
// compare with is what the `module` block passes as `name`.
import { valueIn } from "../../block-model/body.js";
import { type ArgumentValue, expressionValue, hclWithoutCast } from "../../block-model/value.js";
import type { EditableModule } from "../../editable/editable-module.js";
import { referencesInExpression } from "../../hcl/references.js";
import { memberOf } from "../../hcl/syntax.js";
import type { ChildLogic } from "../../pack/inline-logic.js";
import type { OldBlock } from "../block/old-block.js";
import type { PathToParent } from "./find-parents.js";
import { providerOf } from "./same-parent.js";
import { simplifyExpression } from "./simplify-expression.js";

export interface IdentifyingArgument {
  /** The name of the child's argument, such as `script_name`. */
  readonly name: string;
  /** The parent's value that the argument must equal, as an expression that is valid in the child's module. */
  readonly parentValue: ArgumentValue;
}

/**
 * Returns the arguments to compare, as `logic` lists them for this kind of child. There are none if the child names its
 * parent only by ID. Returns undefined if the child and the parent use different provider configurations, or if the
 * parent's values cannot all be written in the child's module.
 */
export function identifyingArguments(
  child: OldBlock,
  path: PathToParent,
  logic: ChildLogic,
): IdentifyingArgument[] | undefined {
  // The path has the `module` blocks that lead to the parent, and then the parent. So after reversing it, the calls are
  // in order from the innermost to the outermost.
  const [parent, ...calls] = path.blocks.map(({ old }) => old).reverse();
  const parentArgumentNames = parent && logic.argumentsToMatch(parent.type, parent.body, child.body);
  if (!parent || !parentArgumentNames) return [];
  if (calls.reduce(providerInCaller, providerOf(parent)) !== providerOf(child)) return undefined;

  // `script_name = cloudflare_worker_script.api.name` needs no comparison, because the reference names the parent.
  const isReference = (name: string): boolean => name === logic.linkArgument && path.references[0] !== undefined;
  const namesToCompare = Object.entries(parentArgumentNames).filter(([name]) => !isReference(name));
  const identifying: IdentifyingArgument[] = [];
  for (const [name, parentArgument] of namesToCompare) {
    const parentValue = valueInOutermostCaller(parent, parentArgument, calls);
    if (parentValue) identifying.push({ name, parentValue });
  }
  const setInChild = namesToCompare.filter(([name]) => valueIn(child.body, name) !== undefined);
  // If the counts differ, an argument has a value on only one side, so the child cannot be shown to match the parent.
  return identifying.length === setInChild.length ? identifying : undefined;
}

/** With `providers = { cloudflare = cloudflare.dns }` in the call, this returns `cloudflare.dns` for `cloudflare`. */
function providerInCaller(providerInCallee: string, call: OldBlock): string {
  const providers = memberOf(call.syntax, "providers")?.value.members ?? [];
  const passed = providers.find(({ key }) => call.text.slice(key.start, key.end) === providerInCallee);
  return passed?.value.text ?? providerInCallee;
}

/** Returns the value of a parent's argument as an expression of the child's module, by following it up each call. */
function valueInOutermostCaller(
  parent: OldBlock,
  argument: string,
  calls: readonly OldBlock[],
): ArgumentValue | undefined {
  let value = valueIn(parent.body, argument);
  let callee = parent.module;
  for (const call of calls) {
    if (!value) return undefined;
    value = valueInCaller(value, callee, call);
    callee = call.module;
  }
  return value;
}

/**
 * Rewrites a value of the called module for its caller. An expression without references stays as it is, and `var.NAME`
 * becomes what the call passes. For anything else, this returns undefined.
 */
function valueInCaller(value: ArgumentValue, callee: EditableModule, call: OldBlock): ArgumentValue | undefined {
  const hcl = simplifyExpression(callee, hclWithoutCast(value));
  if (referencesInExpression(hcl).length === 0) return expressionValue(hcl);
  const [, variable = ""] = /^var\.([\w-]+)$/.exec(hcl) ?? [];
  const passed = call.metaArgument(variable);
  return passed === undefined ? undefined : call.typedValue(passed, "string");
}
