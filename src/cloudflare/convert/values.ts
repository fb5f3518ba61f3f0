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
import { secondsIn } from "../duration-spelling.js";

/** A duration such as "1m30s", which v5 takes in seconds. v4 sent 0 for a text that is no duration. */
export function seconds(duration: Value): Value {
  const { literal } = duration;
  if (typeof literal === "string") return constant(secondsIn(literal) ?? 0);
  return literal === undefined ? derived(duration, secondsOf(uncast(duration))) : duration;
}

export function secondsOf(duration: string): string {
  const parts = `regexall("([0-9.]+)(ms|h|m|s)", ${duration})`;
  return `sum(concat([0], [for part in ${parts} : part[0] * { h = 3600, m = 60, s = 1, ms = 0.001 }[part[1]]]))`;
}

/** The parameters of a query string that a cache key takes or leaves. v4 wrote "all of them" as `["*"]`. */
export function queryParameters(list: Value): Value {
  const { literal, hcl, elements, members } = list;
  if (members) return list;
  if (isDeepStrictEqual(literal, ["*"])) return constant({ all: true });
  if (elements) return elements.length > 0 ? computed(`{ list = ${hcl} }`) : constant(null);
  const isAll = `contains(${hcl}, "*")`;
  return computed(
    `length(${orEmpty(list).hcl}) == 0 ? null : { all = ${isAll} ? true : null, list = ${isAll} ? null : ${hcl} }`,
    true,
  );
}

/** v4 sent no action for `false`, and v5 sends one whatever the value. */
export function onlyTrue(flag: Value): Value {
  return nullInPlaceOf(flag, false);
}

/** v5 refuses a redirect's source without a path, which the API takes for "/". */
export function urlWithPath(url: Value): Value {
  const { literal } = url;
  if (literal !== undefined)
    return typeof literal === "string" && /^(?:\w+:\/\/)?[^/]+$/.test(literal) ? constant(`${literal}/`) : url;
  // Its constant parts may show that it has one.
  if (/^"(?:https?:\/\/)?(?:[^"/$]|\$\{[^{}"]*\})+(?<!:)\/(?!\/)/.test(url.hcl)) return url;
  return derived(url, `replace(${uncast(url)}, "/^(\\\\w+://)?[^/]+$/", "$0/")`);
}

/**
 * A token's resources are one JSON text in v5. v4 took a value that was JSON itself for an object.
 *
 *   resources = { (var.account) = jsonencode({ "zone.*" = "*" }) }
 *   ->
 *   resources = jsonencode({ (var.account) = { "zone.*" = "*" } })
 */
export function tokenResources(resources: Value): Value {
  const decoded = (value: Value): string => {
    if (typeof value.literal === "string")
      return isObject(parseJson(value.literal)) ? `jsondecode(${value.hcl})` : value.hcl;
    const [, encoded] = /^jsonencode\((\{[^]*\})\)$/.exec(value.hcl) ?? [];
    return encoded ?? `try(jsondecode(${uncast(value)}), ${uncast(value)})`;
  };
  const { members, hcl } = resources;
  if (!members)
    return computed(
      `jsonencode({ for resource, access in ${operand(resources)} : resource => try(jsondecode(access), access) })`,
    );
  if (members.every(([, value]) => decoded(value) === value.hcl)) return computed(`jsonencode(${hcl})`);
  return computed(`jsonencode({\n${members.map(([key, value]) => `${key} = ${decoded(value)}\n`).join("")}})`);
}

/** The name that each identity provider has for a SAML attribute. v4 took a map, and v5 takes a list. */
export function namesByProvider(names: Value): Value {
  return derived(
    names,
    `[for idp_id, source_name in ${operand(names)} : { idp_id = idp_id, source_name = source_name }]`,
  );
}

/** For an attribute that takes any type, where v5 refuses a set. */
export function asList(collection: Value): Value {
  return collection.elements || collection.isList
    ? collection
    : computed(`tolist(${collection.hcl})`, collection.mayBeNull);
}
