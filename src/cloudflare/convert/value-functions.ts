// Conversions of one argument's value. A playbook names one with `logic`, as in `value: { logic: as-list }`.
import { isDeepStrictEqual } from "node:util";
import { isObject, parseJson } from "../../base/json.js";
import {
  computed,
  constant,
  derived,
  nullInPlaceOf,
  operand,
  orEmpty,
  uncast,
  type Value,
} from "../../block-model/value.js";
import { parseDurationSeconds } from "../duration-spelling.js";

/**
 * v5 takes a duration in seconds. v4 sent 0 for a string that is no duration.
 *
 *   "1m30s"      ->  90
 *   var.timeout  ->  sum(concat([0], [for part in regexall("([0-9.]+)(ms|h|m|s)", var.timeout) : ...]))
 */
export function durationInSeconds(duration: Value): Value {
  const { literal } = duration;
  if (typeof literal === "string") return constant(parseDurationSeconds(literal) ?? 0);
  if (literal !== undefined) return duration;
  return derived(duration, durationInSecondsHcl(uncast(duration)));
}

/** Returns HCL that adds up the parts of a duration, so that "1m30s" evaluates to 60 + 30. */
export function durationInSecondsHcl(duration: string): string {
  const parts = `regexall("([0-9.]+)(ms|h|m|s)", ${duration})`;
  return `sum(concat([0], [for part in ${parts} : part[0] * { h = 3600, m = 60, s = 1, ms = 0.001 }[part[1]]]))`;
}

/**
 * Converts the query parameters that a ruleset's cache key includes or excludes. v4 wrote "all of them" as `["*"]`.
 *
 *   include = ["page"]  ->  include = { list = ["page"] }
 *   exclude = ["*"]     ->  exclude = { all = true }
 *   include = []        ->  include = null
 */
export function queryParameters(list: Value): Value {
  const { literal, hcl, elements, members } = list;
  // An object is in v5's form already.
  if (members) return list;
  if (isDeepStrictEqual(literal, ["*"])) return constant({ all: true });
  if (elements) return elements.length > 0 ? computed(`{ list = ${hcl} }`) : constant(null);
  const isAll = `contains(${hcl}, "*")`;
  const asObject = `{ all = ${isAll} ? true : null, list = ${isAll} ? null : ${hcl} }`;
  return computed(`length(${orEmpty(list).hcl}) == 0 ? null : ${asObject}`, true);
}

/**
 * v4 sent no page rule action for `false`, but v5 sends the action for any value other than null.
 *
 *   disable_apps = false    ->  disable_apps = null
 *   disable_apps = var.off  ->  disable_apps = var.off ? true : null
 */
export function nullUnlessTrue(flag: Value): Value {
  return nullInPlaceOf(flag, false);
}

const URL_WITHOUT_PATH = /^(?:\w+:\/\/)?[^/]+$/;
/** A string template in which a slash follows the host, such as `"${var.host}/shop"`. */
const TEMPLATE_WITH_PATH = /^"(?:https?:\/\/)?(?:[^"/$]|\$\{[^{}"]*\})+(?<!:)\/(?!\/)/;

/**
 * v5 refuses a redirect's source URL without a path. The API treats a missing path as "/".
 *
 *   source_url = "example.com"  ->  source_url = "example.com/"
 *   source_url = var.url        ->  source_url = replace(var.url, "/^(\\w+://)?[^/]+$/", "$0/")
 */
export function urlWithPath(url: Value): Value {
  const { literal } = url;
  if (typeof literal === "string" && URL_WITHOUT_PATH.test(literal)) return constant(`${literal}/`);
  if (literal !== undefined || TEMPLATE_WITH_PATH.test(url.hcl)) return url;
  return derived(url, `replace(${uncast(url)}, "/^(\\\\w+://)?[^/]+$/", "$0/")`);
}

/**
 * v5 takes a token's resources as one JSON string. v4 took a map, and decoded each value that was JSON itself.
 *
 *   resources = { (var.account) = jsonencode({ "zone.*" = "*" }) }
 *   ->
 *   resources = jsonencode({ (var.account) = { "zone.*" = "*" } })
 */
export function tokenResources(resources: Value): Value {
  const { members, hcl } = resources;
  if (!members)
    return computed(
      `jsonencode({ for resource, access in ${operand(resources)} : resource => try(jsondecode(access), access) })`,
    );
  const hasNothingToDecode = members.every(([, value]) => decodeIfJson(value) === value.hcl);
  if (hasNothingToDecode) return computed(`jsonencode(${hcl})`);
  const lines = members.map(([key, value]) => `${key} = ${decodeIfJson(value)}\n`);
  return computed(`jsonencode({\n${lines.join("")}})`);
}

/**
 * Returns HCL for one value of a token's resources, decoded if it is a JSON object.
 *
 *   "*"                      ->  "*"
 *   jsonencode({ a = "*" })  ->  { a = "*" }
 *   var.access               ->  try(jsondecode(var.access), var.access)
 */
function decodeIfJson(value: Value): string {
  if (typeof value.literal === "string")
    return isObject(parseJson(value.literal)) ? `jsondecode(${value.hcl})` : value.hcl;
  const encodedObject = /^jsonencode\((\{[^]*\})\)$/.exec(value.hcl)?.[1];
  return encodedObject ?? `try(jsondecode(${uncast(value)}), ${uncast(value)})`;
}

/**
 * Converts the names that the identity providers have for a SAML attribute. v4 took a map, and v5 takes a list.
 *
 *   name_by_idp = var.names
 *   ->
 *   name_by_idp = [for idp_id, source_name in var.names : { idp_id = idp_id, source_name = source_name }]
 */
export function namesByIdentityProvider(names: Value): Value {
  return derived(
    names,
    `[for idp_id, source_name in ${operand(names)} : { idp_id = idp_id, source_name = source_name }]`,
  );
}

/**
 * Makes sure that a collection is a list. Terraform converts nothing for an attribute that takes any type, and v5
 * refuses a set there.
 *
 *   value = var.ciphers  ->  value = tolist(var.ciphers)    (unless it is known to be a list)
 */
export function asList(collection: Value): Value {
  if (collection.elements || collection.isList) return collection;
  return computed(`tolist(${collection.hcl})`, collection.mayBeNull);
}
