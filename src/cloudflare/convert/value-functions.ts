// Functions with which `tfmend fix` converts one argument's value from v4 to v5. A playbook names one under `logic`, as
// in `source_url: { logic: url-with-path }`. A constant is converted at once, and an expression is put inside HCL that
// converts it. A value has a `literal` only if it is a constant, and `elements` or `members` only if it is a list or an
// object that is written out.
import { isDeepStrictEqual } from "node:util";
import { isObject, parseJson } from "../../base/json.js";
import {
  type ArgumentValue,
  asOperand,
  constantValue,
  emptyIfNull,
  expressionValue,
  hclWithoutCast,
  nullIfEquals,
  nullSafeExpression,
} from "../../block-model/value.js";
import { parseDurationSeconds } from "../duration-spelling.js";

/**
 * v5 takes a duration in seconds. v4 sent 0 for a string that is no duration.
 *
 *   "1m30s"      ->  90
 *   var.timeout  ->  sum(concat([0], [for part in regexall("([0-9.]+)(ms|h|m|s)", var.timeout) : ...]))
 */
export function durationInSeconds(duration: ArgumentValue): ArgumentValue {
  const { literal } = duration;
  if (typeof literal === "string") return constantValue(parseDurationSeconds(literal) ?? 0);
  if (literal !== undefined) return duration;
  return nullSafeExpression(duration, durationInSecondsHcl(hclWithoutCast(duration)));
}

/** Returns HCL that adds up the parts of a duration, so that "1m30s" evaluates to 60 + 30. */
export function durationInSecondsHcl(duration: string): string {
  const parts = `regexall("([0-9.]+)(ms|h|m|s)", ${duration})`;
  // The `[0]` is there because `sum` refuses an empty list.
  return `sum(concat([0], [for part in ${parts} : part[0] * { h = 3600, m = 60, s = 1, ms = 0.001 }[part[1]]]))`;
}

/**
 * Converts the query parameters that a ruleset's cache key includes or excludes. v4 wrote "all of them" as `["*"]`.
 *
 *   include = ["page"]  ->  include = { list = ["page"] }
 *   exclude = ["*"]     ->  exclude = { all = true }
 *   include = []        ->  include = null
 */
export function queryParameters(list: ArgumentValue): ArgumentValue {
  const { literal, hcl, elements, members } = list;
  // An object is in v5's form already.
  if (members) return list;
  if (isDeepStrictEqual(literal, ["*"])) return constantValue({ all: true });
  if (elements) return elements.length > 0 ? expressionValue(`{ list = ${hcl} }`) : constantValue(null);
  const isAll = `contains(${hcl}, "*")`;
  const asObject = `{ all = ${isAll} ? true : null, list = ${isAll} ? null : ${hcl} }`;
  return expressionValue(`length(${emptyIfNull(list).hcl}) == 0 ? null : ${asObject}`, true);
}

/**
 * v4 sent no page rule action for `false`, but v5 sends the action for any value other than null.
 *
 *   disable_apps = false    ->  disable_apps = null
 *   disable_apps = var.off  ->  disable_apps = var.off ? true : null
 */
export function nullUnlessTrue(flag: ArgumentValue): ArgumentValue {
  return nullIfEquals(flag, false);
}

/** Matches "example.com" and "https://example.com". */
const URL_WITHOUT_PATH = /^(?:\w+:\/\/)?[^/]+$/;
/**
 * Matches a string template in which a slash follows the host, such as `"${var.host}/shop"`. The slashes of `://` do
 * not count.
 */
const TEMPLATE_WITH_PATH = /^"(?:https?:\/\/)?(?:[^"/$]|\$\{[^{}"]*\})+(?<!:)\/(?!\/)/;

/**
 * v5 refuses a redirect's source URL without a path. The API treats a missing path as "/".
 *
 *   source_url = "example.com"  ->  source_url = "example.com/"
 *   source_url = var.url        ->  source_url = replace(var.url, "/^(\\w+://)?[^/]+$/", "$0/")
 */
export function urlWithPath(url: ArgumentValue): ArgumentValue {
  const { literal } = url;
  if (typeof literal === "string" && URL_WITHOUT_PATH.test(literal)) return constantValue(`${literal}/`);
  if (literal !== undefined || TEMPLATE_WITH_PATH.test(url.hcl)) return url;
  return nullSafeExpression(url, `replace(${hclWithoutCast(url)}, "/^(\\\\w+://)?[^/]+$/", "$0/")`);
}

/**
 * v5 takes an API token's resources as one JSON string. v4 took a map, and decoded each value that was JSON itself.
 *
 *   resources = { (var.account) = jsonencode({ "zone.*" = "*" }) }
 *   ->
 *   resources = jsonencode({ (var.account) = { "zone.*" = "*" } })
 */
export function tokenResources(resources: ArgumentValue): ArgumentValue {
  const { members, hcl } = resources;
  if (!members)
    return expressionValue(
      `jsonencode({ for resource, access in ${asOperand(resources)} : resource => try(jsondecode(access), access) })`,
    );
  const hasNothingToDecode = members.every(([, value]) => decodeIfJson(value) === value.hcl);
  if (hasNothingToDecode) return expressionValue(`jsonencode(${hcl})`);
  const lines = members.map(([key, value]) => `${key} = ${decodeIfJson(value)}\n`);
  return expressionValue(`jsonencode({\n${lines.join("")}})`);
}

/**
 * Returns HCL for one value of a token's resources, decoded if it is a JSON object.
 *
 *   "*"                      ->  "*"
 *   jsonencode({ a = "*" })  ->  { a = "*" }
 *   var.access               ->  try(jsondecode(var.access), var.access)
 */
function decodeIfJson(value: ArgumentValue): string {
  if (typeof value.literal === "string")
    return isObject(parseJson(value.literal)) ? `jsondecode(${value.hcl})` : value.hcl;
  const encodedObject = /^jsonencode\((\{[^]*\})\)$/.exec(value.hcl)?.[1];
  return encodedObject ?? `try(jsondecode(${hclWithoutCast(value)}), ${hclWithoutCast(value)})`;
}

/**
 * Converts the names that the identity providers have for a SAML attribute. v4 took a map, and v5 takes a list.
 *
 *   name_by_idp = var.names
 *   ->
 *   name_by_idp = [for idp_id, source_name in var.names : { idp_id = idp_id, source_name = source_name }]
 */
export function namesByIdentityProvider(names: ArgumentValue): ArgumentValue {
  return nullSafeExpression(
    names,
    `[for idp_id, source_name in ${asOperand(names)} : { idp_id = idp_id, source_name = source_name }]`,
  );
}

/**
 * Makes sure that a collection is a list. If an attribute takes any type, Terraform does not convert a set to a list,
 * and v5 refuses the set.
 *
 *   value = var.ciphers  ->  value = tolist(var.ciphers)    (unless it is known to be a list)
 */
export function asList(collection: ArgumentValue): ArgumentValue {
  if (collection.elements || collection.isList) return collection;
  return expressionValue(`tolist(${collection.hcl})`, collection.mayBeNull);
}
