// Infers the type of a call of one of Terraform's built-in functions, so that the converter adds a cast or a test for
// null only if one is needed. For example, `lower(var.name)` is a string that is never null.
// `lookup(var.ports, "web", null)` has the type of the map's elements, and its nullability is "expected", because the
// call shows how it becomes null.
import {
  collectionType,
  elementType,
  type InferredType,
  scalarType,
  unionType,
  UNKNOWN_TYPE,
} from "./inferred-type.js";

const words = (text: string): string[] => text.split(/\s+/);

/** The functions that always return a string, a number or a bool. */
const FUNCTIONS_BY_SCALAR_RESULT = {
  string:
    words(`abspath base64decode base64encode base64gzip base64sha256 basename chomp cidrhost cidrsubnet dirname file
    filebase64 filemd5 filesha256 format formatdate indent join jsonencode lower md5 replace sha1 sha256 substr timeadd
    timestamp title trim trimprefix trimspace trimsuffix upper urlencode uuid yamlencode`),
  number: words("abs ceil floor index length max min parseint pow sum"),
  bool: words("alltrue anytrue can contains endswith fileexists startswith strcontains"),
} as const;
const STRING_LIST_FUNCTIONS = words("compact formatlist keys sort split");
const TYPE_BY_CAST_FUNCTION = {
  tostring: "string",
  tonumber: "number",
  tobool: "bool",
  tolist: "list",
  toset: "set",
  tomap: "map",
} as const;
/** These functions can return null although no argument is null, as `jsondecode("null")` does. */
const NULL_RETURNING_FUNCTIONS = words("jsondecode yamldecode");

/**
 * Returns the type of a call of the function `name`. `lookupKey` is the second argument if that is a constant string,
 * such as "web" in `lookup(var.ports, "web")`.
 */
export function functionResultType(
  name: string,
  argumentTypes: readonly InferredType[],
  lookupKey: string | undefined,
): InferredType {
  const [first = UNKNOWN_TYPE] = argumentTypes;
  for (const type of ["string", "number", "bool"] as const)
    if (FUNCTIONS_BY_SCALAR_RESULT[type].includes(name)) return scalarType(type);
  if (STRING_LIST_FUNCTIONS.includes(name)) return collectionType("list", () => scalarType("string"));
  if (Object.hasOwn(TYPE_BY_CAST_FUNCTION, name))
    return { ...first, type: TYPE_BY_CAST_FUNCTION[name as keyof typeof TYPE_BY_CAST_FUNCTION] };
  if (NULL_RETURNING_FUNCTIONS.includes(name)) return UNKNOWN_TYPE;

  switch (name) {
    case "range":
      return collectionType("list", () => scalarType("number"));
    case "sensitive":
    case "nonsensitive":
      return first;
    case "try":
      return unionType(argumentTypes);
    case "coalesce":
    case "coalescelist":
      return { ...unionType(argumentTypes), nullability: "never" };
    case "lookup":
      // The result is a member of the map, or else the default, which is the third argument.
      return unionType([first.member(lookupKey), ...argumentTypes.slice(2)]);
    case "element":
      return elementType(first);
    case "one":
      // `one([])` is null.
      return { ...elementType(first), nullability: "expected" };
    case "concat":
      return collectionType("list", () => unionType(argumentTypes.map(elementType)));
    case "distinct":
    case "reverse":
    case "slice":
    case "values":
      return collectionType("list", () => elementType(first));
    case "flatten":
      return collectionType("list", () => flattenedElementType(first));
    case "merge":
      return { ...unionType(argumentTypes), type: "map", nullability: "never" };
    default:
      // Any other function is taken to return a value of an unknown type, but not null.
      return { ...UNKNOWN_TYPE, nullability: "never" };
  }
}

/** Returns the type of the elements in the innermost of some nested lists or sets. */
function flattenedElementType(nested: InferredType): InferredType {
  if (nested.type === "list" || nested.type === "set") return flattenedElementType(elementType(nested));
  return nested.type === undefined ? elementType(UNKNOWN_TYPE) : nested;
}
