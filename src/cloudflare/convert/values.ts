import { isDeepStrictEqual } from "node:util";
import { computed, constant, derived, operand, orEmpty, type Value } from "../../playbook/body.js";
import { secondsIn } from "../duration-spelling.js";

/** A duration such as "1m30s", which v5 takes in seconds. */
export function seconds(duration: Value): Value {
  const { literal, hcl } = duration;
  if (typeof literal === "string") return constant(secondsIn(literal) ?? literal);
  if (literal !== undefined) return duration;
  const parts = `regexall("([0-9.]+)(ms|h|m|s)", ${hcl})`;
  return derived(duration, `sum([for part in ${parts} : part[0] * { h = 3600, m = 60, s = 1, ms = 0.001 }[part[1]]])`);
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
  if (flag.literal !== undefined) return flag.literal === true ? flag : constant(null);
  return computed(`${operand(flag)} == true ? true : null`, true);
}

/** v5 refuses a redirect's source without a path, which the API takes for "/". */
export function urlWithPath(url: Value): Value {
  const lacksPath = typeof url.literal === "string" && /^(?:\w+:\/\/)?[^/]+$/.test(url.literal);
  return lacksPath ? constant(`${url.literal}/`) : url;
}
