// `tfmend fix` runs this rewrite on each `cloudflare_list` and `cloudflare_list_item` (`rewrite: list-hostnames` in
// their playbooks). It changes only the items that are hostnames.
import {
  argument,
  blockOnlyIf,
  type Body,
  changeBlocksAt,
  isNestedBlock,
  type NestedBlock,
  nestedBlocksIn,
  type Rewrite,
  unwrapBlock,
  valueIn,
} from "../../block-model/body.js";
import { isLoop } from "../../block-model/repetition.js";
import { constantValue, hclWithoutCast, nullSafeExpression } from "../../block-model/value.js";

/**
 * For a wildcard hostname, v5 requires `exclude_exact_hostname`. v4 left that out, which the API treated as true. For
 * any other hostname, v5 refuses that argument.
 *
 *   hostname { url_hostname = "*.example.com" }
 *   ->
 *   hostname = { url_hostname = "*.example.com", exclude_exact_hostname = true }
 */
export const listHostnames: Rewrite = (body) => {
  // A `cloudflare_list_item` has its hostname at the top level, and a `cloudflare_list` has one in each `item`.
  let converted = changeBlocksAt(body, "hostname", withExcludeExactHostname);
  converted = changeBlocksAt(converted, "item.value.hostname", withExcludeExactHostname);
  converted = converted.map((part) =>
    isNestedBlock(part) && part.name === "item" ? deferUntilHostnameIsKnown(part) : part,
  );
  return [{ body: converted }];
};

/**
 * Adds `exclude_exact_hostname` to a `hostname` block, unless the text shows that the hostname is no wildcard.
 *
 *   url_hostname = var.host  ->  exclude_exact_hostname = substr(var.host, 0, 1) == "*" ? true : null
 */
function withExcludeExactHostname(body: Body): Body {
  const hostname = valueIn(body, "url_hostname");
  if (!hostname) return body;
  const firstCharacter = /^"(.)/.exec(hostname.hcl)?.[1];
  if (firstCharacter === "*") return [...body, argument("exclude_exact_hostname", constantValue(true))];

  // The start is unknown if the value is no quoted string, or if it opens with `${` or `%{`.
  const hasUnknownStart = firstCharacter === undefined || firstCharacter === "$" || firstCharacter === "%";
  if (!hasUnknownStart) return body;
  const trueForWildcard = `substr(${hclWithoutCast(hostname)}, 0, 1) == "*" ? true : null`;
  return [...body, argument("exclude_exact_hostname", nullSafeExpression(hostname, trueForWildcard))];
}

/**
 * In `terraform validate`, every variable is unknown. If only the hostname of an item is unknown, v5 refuses the item
 * or crashes. `can(...)` is unknown until its argument is known, so a condition with `can` makes the whole list unknown
 * instead.
 *
 *   item { value { hostname { url_hostname = var.host } } }
 *   ->
 *   items = can(var.host) ? [{ hostname = { url_hostname = var.host } }] : []
 */
function deferUntilHostnameIsKnown(item: NestedBlock): NestedBlock {
  const valueParts = nestedBlocksIn(item.body, "value").flatMap(unwrapBlock);
  const hostname = valueIn(nestedBlocksIn(valueParts, "hostname").flatMap(unwrapBlock), "url_hostname");
  // A loop over a variable makes the whole list unknown already.
  const loopsOverVariable = item.repetitions?.some(
    (repetition) => isLoop(repetition) && /\bvar\./.test(repetition.collection.hcl),
  );
  // A hostname with a `literal` is a constant, and so is always known.
  if (!hostname || hostname.literal !== undefined || loopsOverVariable) return item;
  const above = [
    ...(item.comments?.above ?? []),
    "# `can` has the provider check this item only once its hostname is known.",
  ];
  return { ...blockOnlyIf(item, `can(${hclWithoutCast(hostname)})`), comments: { ...item.comments, above } };
}
