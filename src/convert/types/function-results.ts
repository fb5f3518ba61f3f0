// The result types of Terraform's built-in functions. For example, `lookup(var.ports, "web", null)` has the type of
// the map's elements, and is expected to be null.
import {
  collectionType,
  elementType,
  type InferredType,
  scalarType,
  unionType,
  UNKNOWN_TYPE,
} from "./inferred-type.js";

const words = (text: string): string[] => text.split(/\s+/);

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

/** Returns the type of a call. `lookupKey` is the second argument if that is a constant string, as in `lookup`. */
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
      return unionType([first.member(lookupKey), ...argumentTypes.slice(2)]);
    case "element":
      return elementType(first);
    case "one":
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
      return { ...UNKNOWN_TYPE, nullability: "never" };
  }
}

/** Returns the type of the elements in the innermost of some nested lists or sets. */
function flattenedElementType(nested: InferredType): InferredType {
  if (nested.type === "list" || nested.type === "set") return flattenedElementType(elementType(nested));
  return nested.type === undefined ? elementType(UNKNOWN_TYPE) : nested;
}
