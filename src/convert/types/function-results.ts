import { collection, either, type Inferred, scalar, UNKNOWN } from "./inferred.js";

const words = (text: string): string[] => text.split(/\s+/);

const GIVING_SCALARS = {
  string:
    words(`abspath base64decode base64encode base64gzip base64sha256 basename chomp cidrhost cidrsubnet dirname file
    filebase64 filemd5 filesha256 format formatdate indent join jsonencode lower md5 replace sha1 sha256 substr timeadd
    timestamp title trim trimprefix trimspace trimsuffix upper urlencode uuid yamlencode`),
  number: words("abs ceil floor index length max min parseint pow sum"),
  bool: words("alltrue anytrue can contains endswith fileexists startswith strcontains"),
} as const;
const GIVING_STRINGS = words("compact formatlist keys sort split");
const CASTS = {
  tostring: "string",
  tonumber: "number",
  tobool: "bool",
  tolist: "list",
  toset: "set",
  tomap: "map",
} as const;
/** Their result may be null, although no argument is. */
const GIVING_NULLS = words("jsondecode yamldecode");

/** What one of Terraform's functions gives. `key` is its second argument, where that is a constant string. */
export function resultOf(name: string, given: readonly Inferred[], key: string | undefined): Inferred {
  const [first = UNKNOWN] = given;
  const elements = (): Inferred => either(given.map((one) => one.member(undefined)));
  for (const type of ["string", "number", "bool"] as const)
    if (GIVING_SCALARS[type].includes(name)) return scalar(type);
  if (GIVING_STRINGS.includes(name)) return collection("list", () => scalar("string"));
  if (Object.hasOwn(CASTS, name)) return { ...first, type: CASTS[name as keyof typeof CASTS] };
  switch (name) {
    case "range":
      return collection("list", () => scalar("number"));
    case "sensitive":
    case "nonsensitive":
      return first;
    case "try":
      return either(given);
    case "coalesce":
    case "coalescelist":
      return { ...either(given), nulls: "never" };
    case "lookup":
      return either([first.member(key), ...given.slice(2)]);
    case "element":
      return first.member(undefined);
    case "one":
      return { ...first.member(undefined), nulls: "announced" };
    case "concat":
      return collection("list", elements);
    case "distinct":
    case "reverse":
    case "slice":
    case "values":
      return collection("list", () => first.member(undefined));
    case "flatten":
      return collection("list", () => innermost(first));
    case "merge":
      return { ...either(given), type: "map", nulls: "never" };
    default:
      return GIVING_NULLS.includes(name) ? UNKNOWN : { ...UNKNOWN, nulls: "never" };
  }
}

function innermost(nested: Inferred): Inferred {
  if (nested.type === "list" || nested.type === "set") return innermost(nested.member(undefined));
  return nested.type === undefined ? UNKNOWN.member(undefined) : nested;
}
