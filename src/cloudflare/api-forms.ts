import { holdsValue, isObject, type Json, objectsIn, textOf, valueAt, withValueAt } from "../base/json.js";

/** The API lists a page rule's actions, in no fixed order, and gives a switch no value. */
export function pageRuleForm(rule: Json): Json {
  if (!isObject(rule)) return rule;
  const { targets, actions, ...rest } = rule;
  const named = objectsIn(actions).map(({ id, value = true }) => [textOf(id), value] as const);
  return { ...rest, target: valueAt(targets, [0, "constraint", "value"]) ?? null, actions: Object.fromEntries(named) };
}

const QUERY_STRING = ["action_parameters", "cache_key", "custom_key", "query_string"];

/** A cache key that v4 wrote names its query parameters as "*" or as a bare list, and recorded rules still do. */
export function rulesetForm(ruleset: Json): Json {
  let result = ruleset;
  for (const index of objectsIn(valueAt(ruleset, ["rules"])).keys()) {
    for (const side of ["include", "exclude"]) {
      const path = ["rules", index, ...QUERY_STRING, side];
      const names = valueAt(ruleset, path);
      if (names === "*") result = withValueAt(result, path, { all: true });
      else if (Array.isArray(names)) result = withValueAt(result, path, names.length > 0 ? { list: names } : null);
    }
  }
  return result;
}

/** v4 sent a token's address condition as `request.ip`, which v5 calls `request_ip`. */
export function tokenForm(token: Json): Json {
  const addresses = valueAt(token, ["condition", "request.ip"]);
  return addresses === undefined ? token : withValueAt(token, ["condition"], { request_ip: addresses });
}

/** v4 sent a SAML provider's one certificate as `idp_public_cert`, and v5 sends a list of them. */
export function identityProviderForm(provider: Json): Json {
  const config = valueAt(provider, ["config"]);
  if (!isObject(config) || !holdsValue(config.idp_public_cert)) return provider;
  const { idp_public_cert: certificate = null, ...others } = config;
  return withValueAt(provider, ["config"], { idp_public_certs: [certificate], ...others });
}
