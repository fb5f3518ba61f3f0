// The differences that are real, and that nobody can miss: `fix` tells of them, or v5 stops with an error.

/** [the field that differs or the error, what `fix` must have said of the block] */
const TOLD = [
  [/^access\/apps:scim_config.authentication/, /scim_config.authentication/],
  [/^access\/apps:(?:destinations|self_hosted_domains)/, /`(?:destinations|self_hosted_domains)` is left out/],
  [/^access\/(?:custom_pages|tags):$/, /`zone_id` is left out/],
  [/^(?:dlp\/payload_log|gateway\/audit_ssh_settings):/, /`(?:payload_log|ssh_session_log)` is left out/],
  [/^(?:devices\/policy|gateway\/rules):precedence$/, /HCL has no checksum/],
  [/^(?:devices\/policy|origin_tls_client_auth|missing hostname)/, /no longer decides the kind/],
  [/tls_client_auth/, /v4 set the zone setting `tls_client_auth`/],
  [/^alerting\/v3\/policies:mechanisms/, /_integration.name` is left out/],
  [/^access\/apps:target_criteria/, /Of several `target_attributes` blocks/],
  [/^dns_records:(?:content|priority|data\.\w+)$/, /v4 sent 0 for each number/],
  [/^(?:filters|firewall\/rules|rulesets):$/, /takes this block's place|holds its content now/],
  [/^gateway\/rules:.*\.dcr$/, /disable_clipboard_redirection` is left out/],
  [/^load_balancers:rules.overrides.session_affinity_attributes/, /v5 sends its own defaults/],
  [/^pagerules:.*query_string.(?:in|ex)clude$/, /`query_string.ignore` is true/],
  [/^pages\/projects:deployment_configs/, /Without `deployment_configs/],
  [/^rate_limits:match.response.origin_traffic$/, /v4 sent `origin_traffic = false`/],
  [/^rate_limits:bypass$/, /`bypass_url_patterns` is left out/],
  [/PUT \S*workers\/scripts\S* 500/, /`placement`: v5.22.0 uploads/],
  [/^rate_limits:match.response.status$/, /`match.response.statuses` is left out/],
  [/^workers\/scripts:bindings/, /Left for you.*webassembly_binding/],
];

/** [v5's error, why no conversion can prevent it] */
const REFUSED = [
  [/unknown value for \S*cloudflare_waiting_room_rules/, "v5 never sets the ID of rules that it creates"],
  [
    /Attribute "(?:client_secret_version|previous_client_secret_expires_at)" must be specified/,
    "v5 wants both or neither",
  ],
  [/"cors_headers.allowed_headers" cannot be specified/, "v5 takes all headers or a list, and not both"],
  [/header.contains\S* list must contain/, "v5 takes no header without a value to look for"],
  [/"destinations\S*uri" can only be set/, "v5 takes a private destination by its hostname or range, and not by a URI"],
  [/Attribute "policies.include" must be specified/, "the API requires an `include` too"],
  [/Attribute (?:action|alert_type|kind) value must be one of/, "the API no longer has that value, by v5's schema"],
];

/** Why a difference is no fault of the conversion, if it is none. `said` holds the notes and the edits left to the user. */
export function isExplained({ kind, field, text }, said) {
  const isTold = ([pattern, saying]) => pattern.test(field || text) && said.some((one) => saying.test(one));
  if (kind === "error") return REFUSED.some(([error]) => error.test(text)) || TOLD.some(isTold);
  return TOLD.some(isTold) || said.some((one) => isLeftOut(field, one));
}

/** Whether a note names the argument that a field is, or lies in. The API writes some names in camel case. */
function isLeftOut(field, note) {
  const [, argument] = /^`([\w.]+)` is left out/.exec(note) ?? [];
  const names = field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`).split(/[/:.]/);
  return argument !== undefined && names.includes(argument.split(".").at(-1));
}
