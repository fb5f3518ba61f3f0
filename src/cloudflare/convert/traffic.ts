import { textOf } from "../../base/json.js";
import {
  argument,
  type Body,
  type BodyPart,
  changedAt,
  hoisted,
  isNested,
  leftOut,
  type NestedBlock,
  nestedIn,
  onlyIf,
  type Rewrite,
  valueIn,
  without,
  withValue,
} from "../../block-model/body.js";
import { isLoop } from "../../block-model/repetition.js";
import { computed, constant, derived, isWord, uncast, withDefault } from "../../block-model/value.js";

const HTTP_ONLY = ["allow_insecure", "expected_body", "expected_codes", "follow_redirects", "header", "path"];
const SHARED = ["method", "port"];

/** The settings of a check go into `http_config` or `tcp_config`, by its type. v4 sent port 80 unless it was told another. */
export const healthcheck: Rewrite = (body, { addNote }) => {
  const type = valueIn(body, "type") ?? constant("HTTP");
  const given = body.filter(({ name }) => [...HTTP_ONLY, ...SHARED].includes(name));
  const withPort = withValue(given, "port", withDefault(valueIn(body, "port"), 80));
  if (type.literal === "TCP") leftOut(given, HTTP_ONLY, addNote, "A TCP check has no such setting.");
  const config = (name: string, parts: Body, test: "==" | "!="): NestedBlock[] => {
    const block = { name, body: parts, origin: given[0]?.origin };
    if (type.literal === undefined) return [onlyIf(block, isWord(type, "TCP", test))];
    return (type.literal === "TCP") === (test === "==") ? [block] : [];
  };
  const configs = [
    ...config("http_config", withPort, "!="),
    ...config("tcp_config", without(withPort, ...HTTP_ONLY), "=="),
  ];
  return [{ body: [...without(body, ...HTTP_ONLY, ...SHARED), ...configs] }];
};

/** A range of ports is one text in v5. */
export const spectrumApplication: Rewrite = (body) => {
  const asText = (range: NestedBlock): BodyPart[] => {
    const [start, end] = ["start", "end"]
      .map((name) => valueIn(range.body, name) ?? constant(0))
      .map((port) => (port.literal === undefined ? `\${${uncast(port)}}` : textOf(port.literal)));
    return hoisted({ ...range, body: [argument("origin_port", computed(`"${start ?? ""}-${end ?? ""}"`))] });
  };
  return [
    { body: body.flatMap((part) => (isNested(part) && part.name === "origin_port_range" ? asText(part) : [part])) },
  ];
};

/** With a hostname, the settings are the one element of `config`. Without, only `enabled` is left. */
export const originPulls: Rewrite = (body, { successor, addNote }) => {
  const names = ["hostname", "authenticated_origin_pulls_certificate", "enabled"];
  if (valueIn(body, "authenticated_origin_pulls_certificate")?.mayBeNull !== false)
    addNote(
      'Without a certificate, v4 set the zone setting `tls_client_auth`. The successor that v5 names switches the zone\'s own certificate instead. To keep the meaning, forget this block, and add a cloudflare_zone_setting with setting_id = "tls_client_auth".',
    );
  if (successor !== "cloudflare_authenticated_origin_pulls")
    return [{ body: leftOut(body, names.slice(0, 2), addNote, "Without a hostname, v5 sets only the zone's switch.") }];
  const settings = body.filter(({ name }) => names.includes(name));
  const renamed = settings.map((part) => (part.name === names[1] ? { ...part, name: "cert_id" } : part));
  return [{ body: [...without(body, ...names), { name: "config", origin: settings[0]?.origin, body: renamed }] }];
};

/** For a wildcard, v5 requires `exclude_exact_hostname`, which the API took for true. It refuses that for any other name. */
export const listHostnames: Rewrite = (body) => {
  const withSwitches = changedAt(
    changedAt(body, "hostname", withWildcardSwitch),
    "item.value.hostname",
    withWildcardSwitch,
  );
  return [
    { body: withSwitches.map((part) => (isNested(part) && part.name === "item" ? unknownAsAWhole(part) : part)) },
  ];
};

function withWildcardSwitch(body: Body): Body {
  const hostname = valueIn(body, "url_hostname");
  const [, start = "$"] = /^"(.)/.exec(hostname?.hcl ?? "") ?? [];
  if (!hostname || !["*", "$", "%"].includes(start)) return body;
  const isWildcard = `substr(${uncast(hostname)}, 0, 1) == "*" ? true : null`;
  return [...body, argument("exclude_exact_hostname", start === "*" ? constant(true) : derived(hostname, isWildcard))];
}

/**
 * `terraform validate` knows no variable. The provider then refuses an item whose hostname alone is unknown, or crashes on
 * it. `can` is unknown until its argument is known, and so makes the whole list wait.
 */
function unknownAsAWhole(item: NestedBlock): NestedBlock {
  const values = nestedIn(item.body, "value").flatMap(hoisted);
  const hostname = valueIn(nestedIn(values, "hostname").flatMap(hoisted), "url_hostname");
  const isOverVariable = item.repetitions?.some(
    (repetition) => isLoop(repetition) && /\bvar\./.test(repetition.collection.hcl),
  );
  if (!hostname || hostname.literal !== undefined || isOverVariable) return item;
  const above = [
    ...(item.comments?.above ?? []),
    "# `can` has the provider check this item only once its hostname is known.",
  ];
  return { ...onlyIf(item, `can(${uncast(hostname)})`), comments: { ...item.comments, above } };
}
