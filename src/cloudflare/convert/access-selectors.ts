// What v5 calls each selector of an Access rule. A selector is what a rule matches people by, such as `email` or
// `okta`. These tables are used to convert both a policy's block (access-rules.ts) and its state entry
// (inline/access-policy.ts).

/** The attributes of a policy or a group that hold rules. */
export const RULE_LISTS = ["include", "exclude", "require"];

interface ValueSelector {
  /** The selector's name in v5. */
  readonly selector: string;
  /** The field that holds one value in v5. */
  readonly field: string;
}

/**
 * The selectors that were a string or a list of strings in v4, by their v4 names. v5 has one rule for each value.
 *
 *   geo = ["AQ"]  ->  { geo = { country_code = "AQ" } }
 */
export const VALUE_SELECTORS: Readonly<Record<string, ValueSelector>> = {
  auth_method: { selector: "auth_method", field: "auth_method" },
  common_name: { selector: "common_name", field: "common_name" },
  common_names: { selector: "common_name", field: "common_name" },
  device_posture: { selector: "device_posture", field: "integration_uid" },
  email: { selector: "email", field: "email" },
  email_domain: { selector: "email_domain", field: "domain" },
  email_list: { selector: "email_list", field: "id" },
  geo: { selector: "geo", field: "country_code" },
  group: { selector: "group", field: "id" },
  ip: { selector: "ip", field: "ip" },
  ip_list: { selector: "ip_list", field: "id" },
  login_method: { selector: "login_method", field: "id" },
  service_token: { selector: "service_token", field: "token_id" },
};

interface BlockSelector extends ValueSelector {
  /** The argument of the v4 block that lists the values. */
  readonly oldList: string;
}

/**
 * The selectors that were blocks with a list inside in v4, by their v4 names. v5 has one rule for each value.
 *
 *   github { name = "example", teams = ["ops"] }  ->  { github_organization = { name = "example", team = "ops" } }
 */
export const BLOCK_SELECTORS: Readonly<Record<string, BlockSelector>> = {
  azure: { selector: "azure_ad", oldList: "id", field: "id" },
  github: { selector: "github_organization", oldList: "teams", field: "team" },
  gsuite: { selector: "gsuite", oldList: "email", field: "email" },
  okta: { selector: "okta", oldList: "name", field: "name" },
};
