// Says which resource instances come out of Terraform's functions, so that the converter can follow a resource through
// a call and correct the references to its attributes. For example, `one(cloudflare_zone.main)` returns the instance
// with the key 0, and `length(cloudflare_zone.main)` returns no instance. A symbolic value says only which instances an
// expression holds, and is undefined if it holds none.
import type { AstNode, CallNode } from "../../../hcl/ast.js";
import { elementOf, listOf, type SymbolicValue } from "./symbolic-value.js";

/** The functions that return one of their arguments, or a collection of their arguments' elements. */
const PASS_THROUGH_FUNCTIONS = [
  "coalesce",
  "coalescelist",
  "concat",
  "tolist",
  "toset",
  "tomap",
  "distinct",
  "slice",
  "reverse",
  "sensitive",
  "nonsensitive",
  "setunion",
  "setsubtract",
  "setintersection",
];

/** Returns the value of a call from the values of its arguments. `SymbolicEvaluator` handles `lookup` itself. */
export function functionResult(call: CallNode, argumentValues: readonly SymbolicValue[]): SymbolicValue {
  const input = firstArgumentWithInstances(call, argumentValues);
  switch (call.name) {
    case "try":
      return input;
    case "merge":
      return withMergedAttributes(input, call.arguments);
    case "one":
      return elementOf(input, "0");
    case "element":
      // The index wraps around at the end of the list, so the element's key is not known.
      return elementOf(input, undefined);
    case "values":
      return listOf(elementOf(input, undefined));
    case "zipmap":
      return input?.kind === "collection" ? { ...input, isMap: true, hasInstanceKeys: false } : undefined;
    case "flatten":
      return listOf(innermostElement(input));
    default:
      return PASS_THROUGH_FUNCTIONS.includes(call.name) ? withoutInstanceKeys(input) : undefined;
  }
}

/**
 * Returns the value of the first argument that holds an instance, which is taken to represent all arguments. In a call
 * such as `merge(local.maps...)`, the arguments are the elements of `local.maps`.
 */
function firstArgumentWithInstances(call: CallNode, argumentValues: readonly SymbolicValue[]): SymbolicValue {
  const value = argumentValues.find(Boolean);
  const isExpanded = call.isSpread && value === argumentValues.at(-1);
  return isExpanded ? elementOf(value, undefined) : value;
}

/** After `merge(INSTANCE, { hostname = "a" })`, `.hostname` no longer reads the instance. */
function withMergedAttributes(value: SymbolicValue, mergeArguments: readonly AstNode[]): SymbolicValue {
  if (value?.kind !== "instance") return value;
  const objects = mergeArguments.filter((argument) => argument.kind === "object");
  const names = objects.flatMap(({ members }) => members.map(({ name }) => name ?? ""));
  return { ...value, mergedAttributes: [...value.mergedAttributes, ...names] };
}

/** Returns the element of a list of lists, at any depth. Like `flatten`, it does not look into maps. */
function innermostElement(value: SymbolicValue): SymbolicValue {
  return value?.kind === "collection" && !value.isMap ? innermostElement(value.element) : value;
}

/** After a function such as `concat` or `reverse`, an index in the result need not be the key of the instance there. */
function withoutInstanceKeys(value: SymbolicValue): SymbolicValue {
  return value?.kind === "collection" ? { ...value, hasInstanceKeys: false } : value;
}
