import type { JsonObject } from "../../base/json.js";
import {
  type Body,
  type BodyPart,
  changedAt,
  isArgument,
  isNested,
  nestedIn,
  type Rewrite,
  type RewriteContext,
  saysSomething,
  valueIn,
  withValue,
} from "../../block-model/body.js";
import { inEveryTurn } from "../../block-model/repetition.js";
import { derived, uncast, type Value, withDefault } from "../../block-model/value.js";
import { seconds, secondsOf } from "./values.js";

const DURATIONS = ["connect_timeout", "keep_alive_timeout", "tcp_keep_alive", "tls_timeout"];

/** What v4 sent for each setting that an `origin_request` left out. */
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

/** v5 does not know these, and drops them whenever it writes the configuration. */
const UNKNOWN_TO_V5 = ["bastion_mode", "ip_rules", "proxy_address", "proxy_port"];

export const tunnelConfig: Rewrite = (body, context) => [
  { body: inSeconds(changedAt(body, "config", withDefaults), context) },
];

/** A default is written out only where it matters, since there are many. */
function withDefaults(config: Body): Body {
  const settingsIn = (body: Body): Body => nestedIn(body, "origin_request").flatMap((block) => block.body);
  const shared = settingsIn(config);
  const ofRules = nestedIn(config, "ingress_rule").flatMap((rule) => settingsIn(rule.body));
  // With every default in place, the plan has no update that would drop such a setting.
  if ([...shared, ...ofRules].some((part) => UNKNOWN_TO_V5.includes(part.name) && saysSomething(part))) {
    const withAll = (body: Body): Body => filledIn(body, Object.keys(ORIGIN_DEFAULTS));
    return changedAt(changedAt(config, "origin_request", withAll), "ingress_rule.origin_request", withAll);
  }
  // In a rule, v4's defaults overrode the tunnel's own settings, which the rule would now inherit.
  const overridden = shared.map(({ name }) => name);
  return changedAt(config, "ingress_rule.origin_request", (body) => filledIn(body, overridden));
}

function filledIn(settings: Body, names: readonly string[]): Body {
  const defaults = Object.entries(ORIGIN_DEFAULTS).filter(([name]) => names.includes(name));
  return defaults.reduce(
    (body, [name, usual]) => withValue(body, name, withDefault(valueIn(body, name), usual)),
    settings,
  );
}

/**
 * v5 takes a duration in seconds. Those that are computed are looked up in one local value.
 *
 *   connect_timeout = var.timeout
 *   ->
 *   connect_timeout = local.site_seconds[var.timeout]
 */
function inSeconds(body: Body, { addLocal, forEveryInstance }: RewriteContext): Body {
  const all = computedDurations(body);
  const durations = `distinct(compact(flatten(${forEveryInstance(`[${all.join(", ")}]`)})))`;
  const table = (): string =>
    addLocal({
      name: "seconds",
      comment: 'The seconds in each duration of the tunnel\'s settings, such as 90 for "1m30s".',
      hcl: `{\n    for duration in ${durations} :\n    duration => ${secondsOf("duration")}\n  }`,
    });
  const converted = (duration: Value): Value =>
    duration.literal === undefined
      ? derived(duration, `lookup(${table()}, ${uncast(duration)}, 0)`)
      : seconds(duration);
  const convert = (part: BodyPart): BodyPart => {
    if (isNested(part)) return { ...part, body: part.body.map(convert) };
    return DURATIONS.includes(part.name) ? { ...part, value: converted(part.value) } : part;
  };
  return body.map(convert);
}

function computedDurations(body: Body): string[] {
  const all = body.flatMap((part) => {
    if (isArgument(part))
      return DURATIONS.includes(part.name) && part.value.literal === undefined ? [uncast(part.value)] : [];
    const inside = computedDurations(part.body);
    if (!part.repetitions?.length || inside.length === 0) return inside;
    return [inEveryTurn(part.repetitions, inside.length === 1 ? inside.join() : `[${inside.join(", ")}]`)];
  });
  return [...new Set(all)];
}
