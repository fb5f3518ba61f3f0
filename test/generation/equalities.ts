// When two values that the providers send are the same to Cloudflare. Each line has its source. What no line lists
// differs, and so false is not the same as unset.
//
// A field is named by its path and its pattern, as in "access/apps:policies.decision".
import { isDeepStrictEqual } from "node:util";

const V5_DEFAULT = "v5's schema, which is made from the API's specification, has that default";
const V4_OMITS = "v4 leaves that value out of its requests, and reads its absence as it";
const V5_READS = "v5's refresh takes the one for the other";
const TO_ENABLE = "v5's schema describes it as something to switch on";
const CLOUDFLARED = "cloudflared has that default for an origin";
const NOT_A_FIELD = "v5's SDK has no such field in the request, and v4 sent a member of its Go struct";
const SECOND_APPLY = "v4 leaves it out as it creates the object, and sends it with the next apply";
const BY_API = "the API sets it";

/** Lists with no order, besides those that v4's schema has as sets under the same name. */
export const SETS = [
  [/^access\/.*\b(?:include|exclude|require)$/, "Access joins the rules of one list with or, or with and"],
  [/^access\/apps:(?:destinations|self_hosted_domains)$/, "v4 kept self_hosted_domains in a set"],
  [/custom_key\.header\.contains\.\w+$/, "v4 had a map of sets"],
  [/:bindings$/, "v4 kept each kind of binding in a set"],
  [/^devices\/policy:(?:include|exclude|fallback_domains)$/, "v4 kept routes and fallback domains in sets"],
  [
    /\.(?:audTag|checkDisks)$|^members:roles$|\bheader\.\w+$|:approval_groups$|request_ip\.\w+$/,
    "v4 had a set, under another name",
  ],
];

const allAsList = (value) => (value === "*" ? ["*"] : value);

/** Two forms of one value. Each line gives the form in which they are compared. */
export const RESPELLED = [
  [
    /^pagerules:actions$/,
    (actions) => Object.fromEntries(actions.map(({ id, value = true }) => [id, value])),
    "a page rule has each action once",
  ],
  [/^pagerules:.*query_string\.(?:in|ex)clude$/, allAsList, "v5's refresh reads the text as that list"],
  [
    /^rulesets:.*query_string\.(?:in|ex)clude$/,
    (value) => (value.all ? ["*"] : (value.list ?? allAsList(value))),
    "v4's SDK reads both forms of the API as one",
  ],
  [
    /^\/user\/tokens:condition$/,
    ({ "request.ip": older, ...others }) => ({ ...others, ...(older && { request_ip: older }) }),
    "each SDK has its own name for that field, and recorded replies have v5's",
  ],
  [
    /^managed_headers:managed_\w+$/,
    (headers) => headers.filter(({ enabled }) => enabled),
    "a transform that is not listed is off, as both providers read it",
  ],
  [/^access\/apps:scim_config.authentication$/, (value) => [value].flat(), "v5's SDK takes one or a list"],
  [
    /\.custom_attributes.source.name_by_idp$/,
    (value) => (Array.isArray(value) ? Object.fromEntries(value.map((one) => [one.idp_id, one.source_name])) : value),
    "each SDK has its own form of that field",
  ],
  [
    /^access\/identity_providers:config$/,
    ({ idp_public_cert: one, ...others }) => ({ ...others, ...(one && { idp_public_certs: [one] }) }),
    "each SDK has its own form of that field",
  ],
  [/check_session\.duration$/, (text) => text.replace(/(?<=[hm])(?:0m)?0s$/, ""), "Go writes 30m as 30m0s"],
  [
    /redirect\.source_url$/,
    (url) => url.replace(/^[^/]+$/, "$&/"),
    "v5 refuses an empty path, and says to add the slash",
  ],
];

/** [the field, the value that is the same as unset, the source] */
const SAME_AS_UNSET = [
  [/^\/accounts:type$/, "standard", BY_API],
  [/^access\/apps:(?:service_auth_401_redirect|skip_interstitial)$/, false, V5_READS],
  [/^access\/.*[:.](?:approval|isolation|purpose_justification)_required$/, false, V5_READS],
  [/^access\/apps:saas_app.allow_pkce_without_client_secret$/, false, V5_READS],
  [/^access\/identity_providers:config.pkce_enabled$/, false, TO_ENABLE],
  [/^access\/identity_providers:config.(?:conditional_access_enabled|sign_request|support_groups)$/, false, V5_READS],
  [/^access\/identity_providers:scim_config.(?:enabled|\w+_deprovision)$/, false, V4_OMITS],
  [/^access\/identity_providers:scim_config.identity_update_behavior$/, "no_action", V5_DEFAULT],
  [/^rules\/lists\/items:redirect.(?:include_subdomains|preserve_\w+|subpath_matching)$/, false, V5_DEFAULT],
  [/^(?:access\/apps:cors_headers.max_age|firewall\/lockdowns:priority)$/, 0, V4_OMITS],
  [/^access\/apps:saas_app.access_token_lifetime$/, "5m", V5_DEFAULT],
  [/^access\/apps:saas_app.custom_\w+.required$/, false, V4_OMITS],
  [/^logpush\/jobs:output_options.sample_rate$/, 1, "v4's schema has that default, and v4 leaves out a 0"],
  [/^rulesets:rules.ratelimit.mitigation_timeout$/, 0, V4_OMITS],
  [/^rulesets:rules.ratelimit.requests_to_origin$/, false, V5_DEFAULT],
  [/^access\/policies:precedence$/, 0, NOT_A_FIELD],
  [/^addressing\/address_maps:enabled$/, false, V5_DEFAULT],
  [/^cfd_tunnel:config_src$/, "local", V5_DEFAULT],
  [/originRequest.(?:bastionMode|disableChunkedEncoding|http2Origin|noHappyEyeballs|noTLSVerify)$/, false, CLOUDFLARED],
  [/originRequest.(?:connectTimeout|tcpKeepAlive)$/, 30, CLOUDFLARED],
  [/originRequest.keepAliveConnections$/, 100, CLOUDFLARED],
  [/originRequest.keepAliveTimeout$/, 90, CLOUDFLARED],
  [/originRequest.tlsTimeout$/, 10, CLOUDFLARED],
  [/originRequest.proxyAddress$/, "127.0.0.1", CLOUDFLARED],
  [/originRequest.proxyPort$/, 0, CLOUDFLARED],
  [/originRequest.access.required$/, false, V4_OMITS],
  [/^custom_certificates:type$/, "legacy_custom", V5_DEFAULT],
  [/^logpush\/jobs:max_upload_\w+$/, 0, V5_DEFAULT],
  [/^devices\/posture:input.check_private_key$/, false, V4_OMITS],
  [/^devices\/posture:input.(?:active_threats|total_score|score)$/, 0, V4_OMITS],
  [/^gateway\/locations:endpoints.do[ht].require_token$/, false, TO_ENABLE],
  [/^gateway\/rules:rule_settings.(?:allow_child_bypass|bypass_parent_rule)$/, false, V4_OMITS],
  [/^gateway\/rules:rule_settings.biso_admin_controls.dcr$/, false, NOT_A_FIELD],
  [/^gateway\/rules:rule_settings.dns_resolvers.ipv\d.port$/, 53, V5_DEFAULT],
  [/^gateway\/rules:rule_settings.(?:ignore_cname_category_matches|resolve_dns_through_cloudflare)$/, false, TO_ENABLE],
  [
    /^load_balancers\/monitors:consecutive_(?:down|up)$/,
    0,
    "v4's schema has that default, and recorded monitors lack the field",
  ],
  [/^load_balancers\/pools:load_shedding.\w+_percent$/, 0, V4_OMITS],
  [/^load_balancers\/pools:(?:load_shedding.default_|origin_steering.)policy$/, "random", V5_DEFAULT],
  [/^load_balancers\/pools:load_shedding.session_policy$/, "hash", V5_DEFAULT],
  [/^load_balancers\/pools:origins.flatten_cname$/, true, V5_DEFAULT],
  [/^load_balancers:.*random_steering.default_weight$/, 1, V5_DEFAULT],
  [/^load_balancers:(?:rules.terminates|.*require_all_headers)$/, false, V4_OMITS],
  [/^load_balancers:.*drain_duration$/, 0, V4_OMITS],
  [/^load_balancers:session_affinity_attributes.(?:samesite|secure)$/, "Auto", V5_DEFAULT],
  [/^load_balancers:session_affinity_attributes.zero_downtime_failover$/, "none", V5_DEFAULT],
  [/^pages\/projects:source.config.deployments_enabled$/, true, "v5's schema has two other switches in its place"],
  [/^r2\/buckets:storageClass$/, "Standard", V5_DEFAULT],
  [/^rate_limits:action.timeout$/, 0, "v4 refuses a timeout for a challenge, and sends 0 in its place"],
  [/^rules\/lists\/items:hostname.exclude_exact_hostname$/, true, V5_DEFAULT],
  [/^rulesets:.*(?:preserve_query_string|preserve_duplicates)$/, false, V5_DEFAULT],
  [/^rulesets:.*disable_(?:apps|rum|zaraz)$/, false, "v5's schema takes only true for it"],
  [/^spectrum\/apps:argo_smart_routing$/, false, V4_OMITS],
  [/^waiting_rooms\/events:disable_session_renewal$/, false, V4_OMITS],
  [
    /^(?:argo\/smart_routing|cache\/tiered_cache_smart_topology_enable):$/,
    [{ value: "off" }],
    "it is off in a new zone",
  ],
];

/** [the field, whether two values are the same, the source] */
const OTHERS = [
  [
    /./,
    (before, after) => isEmpty(before) && isEmpty(after),
    "v4's SDK had no null text or list, so it sent an empty one",
  ],
  [/./, (before, after) => before === "0001-01-01T00:00:00Z" && after === null, NOT_A_FIELD],
  [/:(?:Hostname|Setting|ZoneID)$/, () => true, NOT_A_FIELD],
  [/^access\/apps:policies.(?:created|updated)_at$/, () => true, BY_API],
  [/^pages.*usage_model$/, (_, after) => after === "standard", "every new project has that, by v5's schema"],
  [/^pages.*build_image_major_version$/, (_, after) => after === 3, V5_DEFAULT],
  // The API fills both in for the types of application that have them.
  [/^access\/apps:(?:http_only_cookie_attribute|app_launcher_visible)$/, (_, after) => after === null, NOT_A_FIELD],
  [
    /^load_balancers\/monitors:(?:path|method)$/,
    (before) => before === "",
    "that type of monitor has none, by v5's schema",
  ],
  [/config.warp-routing/, () => true, "v5's SDK has it in the reply alone, so the API sets it"],
  [
    /^(?:addressing\/address_maps:default_sni|keyless_certificates:enabled)$/,
    (before) => before === null,
    SECOND_APPLY,
  ],
  [/^settings\/browser_cache_ttl:$/, (before, after) => before === null && after[0].value === 0, SECOND_APPLY],
];

const isEmpty = (value) => value === "" || (typeof value === "object" && Object.keys(value ?? {}).length === 0);

/** The source that says that two values are the same, if there is one. Null stands for unset. */
export function findEquality(field, before, after) {
  const isSameAsUnset = ([pattern, value, source]) =>
    pattern.test(field) &&
    (source !== V4_OMITS || before === null) &&
    [before, after].every((one) => one === null || isDeepStrictEqual(one, value));
  const isSame = ([pattern, test]) => pattern.test(field) && test(before, after);
  return (SAME_AS_UNSET.find(isSameAsUnset) ?? OTHERS.find(isSame))?.[2];
}
