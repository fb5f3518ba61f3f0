// `tfmend verify` compares live objects and the provider's requests attribute by attribute. For some types, the API's
// JSON has another form than the provider's attributes, and these functions convert the JSON first. A playbook names
// one under `apiForm`, as in `apiForm: page-rule`.
import { hasNonZeroValue, isObject, type Json, objectsIn, textOf, valueAt, withValueAt } from "../base/json.js";

/**
 * The API has a page rule's actions in a list, in no fixed order. An action that is only a switch has no value there.
 *
 *   { targets: [{ constraint: { value: "example.com/*" } }], actions: [{ id: "always_use_https" }] }
 *   ->
 *   { target: "example.com/*", actions: { always_use_https: true } }
 */
export function pageRuleForm(rule: Json): Json {
  if (!isObject(rule)) return rule;
  const { targets, actions, ...otherFields } = rule;
  const target = valueAt(targets, [0, "constraint", "value"]) ?? null;
  const actionsById = Object.fromEntries(
    objectsIn(actions).map(({ id, value = true }) => [textOf(id), value] as const),
  );
  return { ...otherFields, target, actions: actionsById };
}

const QUERY_STRING_PATH = ["action_parameters", "cache_key", "custom_key", "query_string"];

/**
 * In a ruleset, a cache key that v4 wrote has its query parameters as "*" or as a plain list. Recorded replies show
 * that the API still returns such rules in that form.
 *
 *   include: "*"       ->  include: { all: true }
 *   include: ["page"]  ->  include: { list: ["page"] }
 *   include: []        ->  include: null
 */
export function rulesetForm(ruleset: Json): Json {
  let result = ruleset;
  for (const index of objectsIn(valueAt(ruleset, ["rules"])).keys()) {
    for (const list of ["include", "exclude"]) {
      const path = ["rules", index, ...QUERY_STRING_PATH, list];
      const names = valueAt(ruleset, path);
      if (names === "*") result = withValueAt(result, path, { all: true });
      else if (Array.isArray(names)) result = withValueAt(result, path, names.length > 0 ? { list: names } : null);
    }
  }
  return result;
}

/**
 * v4 sent an API token's condition on IP addresses under another name than v5 has for it.
 *
 *   condition: { "request.ip": ADDRESSES }  ->  condition: { request_ip: ADDRESSES }
 */
export function tokenForm(token: Json): Json {
  const addresses = valueAt(token, ["condition", "request.ip"]);
  return addresses === undefined ? token : withValueAt(token, ["condition"], { request_ip: addresses });
}

/**
 * v4 sent one certificate for a SAML identity provider, and v5 sends a list.
 *
 *   config: { idp_public_cert: "PEM" }  ->  config: { idp_public_certs: ["PEM"] }
 */
export function identityProviderForm(identityProvider: Json): Json {
  const config = valueAt(identityProvider, ["config"]);
  if (!isObject(config) || !hasNonZeroValue(config.idp_public_cert)) return identityProvider;
  const { idp_public_cert: certificate = null, ...otherFields } = config;
  return withValueAt(identityProvider, ["config"], { idp_public_certs: [certificate], ...otherFields });
}
