// `tfmend fix` runs this rewrite on each tunnel's configuration (`rewrite: tunnel-config` in its playbook). An
// `origin_request` block holds the settings for reaching the origin server. The tunnel can have one, and so can each
// `ingress_rule`. v4 filled in a default for every setting that such a block left out, and v5 does not.
import type { JsonObject } from "../../base/json.js";
import {
  type Argument,
  type Body,
  type BodyPart,
  changeBlocksAt,
  isArgument,
  isNestedBlock,
  isNonEmptyPart,
  nestedBlocksIn,
  type Rewrite,
  type RewriteContext,
  valueIn,
  withArgument,
} from "../../block-model/body.js";
import { collectOverRepetitions } from "../../block-model/repetition.js";
import { type ArgumentValue, hclWithoutCast, nullSafeExpression, withDefault } from "../../block-model/value.js";
import { durationInSeconds, durationInSecondsHcl } from "./value-functions.js";

const DURATION_SETTINGS = ["connect_timeout", "keep_alive_timeout", "tcp_keep_alive", "tls_timeout"];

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

/** v5 does not know these settings, and drops them whenever it updates the tunnel's configuration. */
const SETTINGS_MISSING_IN_V5 = ["bastion_mode", "ip_rules", "proxy_address", "proxy_port"];

/**
 * Writes out those of v4's defaults that matter, and converts each duration to seconds.
 *
 *   origin_request { connect_timeout = "10s" }
 *   ingress_rule { origin_request { tls_timeout = "1s" } }
 *   ->
 *   origin_request = { connect_timeout = 10 }
 *   ingress        = [{ origin_request = { tls_timeout = 1, connect_timeout = 30 } }]
 */
export const tunnelConfig: Rewrite = (body, context) => {
  const withDefaults = changeBlocksAt(body, "config", withDefaultsThatMatter);
  return [{ body: withDurationsInSeconds(withDefaults, context) }];
};

/**
 * Writing 13 defaults into every `origin_request` would make the user's own settings hard to find. So the defaults are
 * written only in the two cases below.
 */
function withDefaultsThatMatter(config: Body): Body {
  const originSettingsIn = (body: Body): Body => nestedBlocksIn(body, "origin_request").flatMap((block) => block.body);
  const tunnelSettings = originSettingsIn(config);
  const ruleSettings = nestedBlocksIn(config, "ingress_rule").flatMap((rule) => originSettingsIn(rule.body));

  // Any update would drop a setting such as `bastion_mode`. With every default written out, the Terraform plan has no
  // update.
  const updateWouldDropSetting = [...tunnelSettings, ...ruleSettings].some(
    (part) => SETTINGS_MISSING_IN_V5.includes(part.name) && isNonEmptyPart(part),
  );
  if (updateWouldDropSetting) {
    const withAllDefaults = (settings: Body): Body => withDefaultsFor(settings, Object.keys(ORIGIN_DEFAULTS));
    const withTunnelDefaults = changeBlocksAt(config, "origin_request", withAllDefaults);
    return changeBlocksAt(withTunnelDefaults, "ingress_rule.origin_request", withAllDefaults);
  }

  // In a rule's `origin_request`, v4's defaults overrode the tunnel's settings. Under v5 the rule would inherit the
  // tunnel's settings, so it gets the default for each setting that the tunnel has.
  const inheritedNames = tunnelSettings.map(({ name }) => name);
  return changeBlocksAt(config, "ingress_rule.origin_request", (settings) => withDefaultsFor(settings, inheritedNames));
}

/**
 * Gives the named settings v4's defaults, for when they are missing or null.
 *
 *   connect_timeout = var.timeout  ->  connect_timeout = coalesce(var.timeout, "30s")
 */
function withDefaultsFor(settings: Body, names: readonly string[]): Body {
  let result = settings;
  for (const [name, defaultValue] of Object.entries(ORIGIN_DEFAULTS)) {
    if (names.includes(name)) result = withArgument(result, name, withDefault(valueIn(result, name), defaultValue));
  }
  return result;
}

/**
 * v5 takes a duration in seconds. The HCL that parses a duration is long, so it is written once, in a local value that
 * maps each duration to its seconds.
 *
 *   tcp_keep_alive  = "1m"         ->  tcp_keep_alive  = 60
 *   connect_timeout = var.timeout  ->  connect_timeout = lookup(local.site_seconds, var.timeout, 0)
 */
function withDurationsInSeconds(body: Body, { addLocal, forEveryInstance }: RewriteContext): Body {
  const expressions = `[${durationExpressionsIn(body).join(", ")}]`;
  // The local value is outside the block, so it must list the durations of every instance of a `count` or `for_each`.
  const durations = `distinct(compact(flatten(${forEveryInstance(expressions)})))`;
  // This is called only for a duration that is an expression. Declaring the same local value again returns the same
  // reference.
  const declareTable = (): string =>
    addLocal({
      name: "seconds",
      comment: 'The seconds in each duration of the tunnel\'s settings, such as 90 for "1m30s".',
      hcl: `{\n    for duration in ${durations} :\n    duration => ${durationInSecondsHcl("duration")}\n  }`,
    });
  const toSeconds = (duration: ArgumentValue): ArgumentValue => {
    // A constant is converted at once.
    if (duration.literal !== undefined) return durationInSeconds(duration);
    return nullSafeExpression(duration, `lookup(${declareTable()}, ${hclWithoutCast(duration)}, 0)`);
  };
  const convert = (part: BodyPart): BodyPart => {
    if (isNestedBlock(part)) return { ...part, body: part.body.map(convert) };
    return isDuration(part) ? { ...part, value: toSeconds(part.value) } : part;
  };
  return body.map(convert);
}

function isDuration({ name }: Argument): boolean {
  return DURATION_SETTINGS.includes(name);
}

/**
 * Returns the HCL of each duration that is not a constant, at any depth. A duration inside a `dynamic` block comes with
 * that block's loop, as in `[for rule in var.rules : rule.timeout]`.
 */
function durationExpressionsIn(body: Body): string[] {
  const expressions = body.flatMap((part) => {
    if (isArgument(part))
      return isDuration(part) && part.value.literal === undefined ? [hclWithoutCast(part.value)] : [];
    const inner = durationExpressionsIn(part.body);
    if (!part.repetitions?.length || inner.length === 0) return inner;
    const combined = inner.length === 1 ? inner.join() : `[${inner.join(", ")}]`;
    return [collectOverRepetitions(part.repetitions, combined)];
  });
  return [...new Set(expressions)];
}
