import { type JsonObject, textOf } from "../../base/json.js";
import {
  argument,
  type Argument,
  type Body,
  computed,
  constant,
  hoisted,
  isArgument,
  isNested,
  type Nested,
  nestedIn,
  onlyIf,
  operand,
  orEmpty,
  type Part,
  type Rewrite,
  type Value,
  valueIn,
  without,
} from "../../playbook/body.js";

const HTTP_ONLY = ["allow_insecure", "expected_body", "expected_codes", "follow_redirects", "header", "path"];
const SHARED = ["method", "port"];

/** The settings of a check go into `http_config` or `tcp_config`, by its type. v4 sent port 80 unless it was told another. */
export const healthcheck: Rewrite = (body) => {
  const type = valueIn(body, "type") ?? constant("HTTP");
  const settings = body.filter(({ name }) => [...HTTP_ONLY, ...SHARED].includes(name));
  const port = valueIn(body, "port");
  const withPort =
    port && !port.mayBeNull
      ? settings
      : [...without(settings, "port"), argument("port", port ? computed(`coalesce(${port.hcl}, 80)`) : constant(80))];
  const config = (name: string, parts: Body, test: string): Nested[] => {
    const block = { name, body: parts, origin: settings[0]?.origin };
    if (type.literal === undefined) return [onlyIf(block, `${operand(type)} ${test} "TCP"`)];
    return (type.literal === "TCP") === (test === "==") ? [block] : [];
  };
  const configs = [
    ...config("http_config", withPort, "!="),
    ...config("tcp_config", without(withPort, ...HTTP_ONLY), "=="),
  ];
  return [{ body: [...without(body, ...HTTP_ONLY, ...SHARED), ...configs] }];
};

/** What v4 sent for each setting that an ingress rule's own `origin_request` left out. */
const ORIGIN_DEFAULTS: JsonObject = {
  ca_pool: "",
  connect_timeout: "30s",
  disable_chunked_encoding: false,
  http2_origin: false,
  http_host_header: "",
  keep_alive_connections: 100,
  keep_alive_timeout: "1m30s",
  no_happy_eyeballs: false,
  no_tls_verify: false,
  origin_server_name: "",
  proxy_type: "",
  tcp_keep_alive: "30s",
  tls_timeout: "10s",
};

/** Those defaults overrode the tunnel's own settings, which a rule would now inherit. So they are written out for each of these. */
export const tunnelConfig: Rewrite = (body) => {
  const mapNested = (parts: Body, name: string, change: (inner: Body) => Body): Body =>
    parts.map((part) => (isNested(part) && part.name === name ? { ...part, body: change(part.body) } : part));
  const spelledOut = (config: Body): Body => {
    const shared = nestedIn(config, "origin_request").flatMap((block) => block.body.map(({ name }) => name));
    const missing = (own: Body): Argument[] =>
      Object.entries(ORIGIN_DEFAULTS).flatMap(([name, usual]) =>
        shared.includes(name) && !valueIn(own, name) ? [argument(name, constant(usual))] : [],
      );
    return mapNested(config, "ingress_rule", (rule) =>
      mapNested(rule, "origin_request", (own) => [...own, ...missing(own)]),
    );
  };
  return [{ body: mapNested(body, "config", spelledOut) }];
};

/** v4's `ignore` stands for `exclude = "*"`, and a query string with no list at all for `include = "*"`. */
export const pageRule: Rewrite = (body) => {
  const everything = constant(["*"]);
  const queryString = (parts: Body): Body => {
    const [ignore, include, exclude] = ["ignore", "include", "exclude"].map((name) => valueIn(parts, name));
    const isGiven = (list: Value | undefined): boolean => list !== undefined && list.elements?.length !== 0;
    const lists = without(parts, "ignore").filter((part) => isArgument(part) && isGiven(part.value));
    if (ignore?.literal === true) return [argument("exclude", everything)];
    if ([ignore, include, exclude].every((value) => !value || value.literal !== undefined || value.elements))
      return lists.length > 0 ? lists : [argument("include", everything)];
    const [isIgnored, size] = [
      `${operand(ignore ?? constant(false))} == true`,
      (list = constant([])): string => `length(${orEmpty(list).hcl})`,
    ];
    return [
      argument(
        "exclude",
        computed(`${isIgnored} ? ["*"] : ${size(exclude)} > 0 ? ${exclude?.hcl ?? "[]"} : null`, true),
      ),
      argument(
        "include",
        computed(
          `${isIgnored} || ${size(exclude)} > 0 ? null : ${size(include)} > 0 ? ${include?.hcl ?? "[]"} : ["*"]`,
          true,
        ),
      ),
    ];
  };
  const inside = (parts: Body, [name, ...rest]: readonly string[]): Body =>
    name === undefined
      ? queryString(parts)
      : parts.map((part) => (isNested(part) && part.name === name ? { ...part, body: inside(part.body, rest) } : part));
  return [{ body: inside(body, ["actions", "cache_key_fields", "query_string"]) }];
};

/** A range of ports is one text in v5. */
export const spectrumApplication: Rewrite = (body) => {
  const asText = (range: Nested): Part[] => {
    const [start, end] = ["start", "end"]
      .map((name) => valueIn(range.body, name) ?? constant(0))
      .map(({ hcl, literal }) => (literal === undefined ? `\${${hcl}}` : textOf(literal)));
    return hoisted({ ...range, body: [argument("origin_port", computed(`"${start ?? ""}-${end ?? ""}"`))] });
  };
  return [
    { body: body.flatMap((part) => (isNested(part) && part.name === "origin_port_range" ? asText(part) : [part])) },
  ];
};

/** With a hostname, the settings are the one element of `config`. Without, only `enabled` is left. */
export const originPulls: Rewrite = (body, { successor }) => {
  const names = ["hostname", "authenticated_origin_pulls_certificate", "enabled"];
  if (successor !== "cloudflare_authenticated_origin_pulls") return [{ body: without(body, ...names.slice(0, 2)) }];
  const settings = body.filter(({ name }) => names.includes(name));
  const renamed = settings.map((part) => (part.name === names[1] ? { ...part, name: "cert_id" } : part));
  return [{ body: [...without(body, ...names), { name: "config", origin: settings[0]?.origin, body: renamed }] }];
};

/** For a wildcard, v5 requires `exclude_exact_hostname`, which the API took for true. */
export const listHostnames: Rewrite = (body, { stored }) => [
  { body: withWildcardSwitch(body, JSON.stringify(stored ?? {}).includes('"url_hostname":"*')) },
];

/** The provider refuses a switch that is not known yet beside a plain name, so a computed name gets one only where a state has a wildcard. */
function withWildcardSwitch(body: Body, hasWildcard: boolean): Body {
  const hostname = valueIn(body, "url_hostname");
  const inside = (part: Part): Part =>
    isNested(part) ? { ...part, body: withWildcardSwitch(part.body, hasWildcard) } : part;
  if (!hostname) return body.map(inside);
  if (typeof hostname.literal === "string" ? !hostname.literal.startsWith("*") : !hasWildcard) return body;
  const value = hostname.literal
    ? constant(true)
    : computed(`substr(${hostname.hcl}, 0, 1) == "*" ? true : null`, true);
  return [...body, argument("exclude_exact_hostname", value)];
}
