# yaml-language-server: $schema=./playbook.schema.json
version: 1
types:
  cloudflare_filter:
    deprecated: Cloudflare has retired filters. Put the expression in a rule of a cloudflare_ruleset, phase http_request_firewall_custom.
    # v5 replaces a filter whenever its required `body` changes, and neither an import nor a refresh fills in `body`.
    retired: { into: cloudflare_ruleset, unmanageableWithout: body }
    api:
      permission: "Zone: Firewall Services Read"
      get: /zones/{zone_id}/filters/{filter_id}
      search:
        listsWhole: true
        paging: page
        keys: [[expression]]
        fields: { expression: [expression, body.expression] }
        spelling: { expression: trimmed }
        narrow: [ref, description]

  cloudflare_firewall_rule:
    deprecated: Cloudflare has retired firewall rules. Use a cloudflare_ruleset, phase http_request_firewall_custom.
    # v5's schema for a firewall rule has the actions of a rate limit, so a rule cannot have the action "block".
    retired:
      into: cloudflare_ruleset
      unmanageableWithout: filter
      holder:
        name: custom_rules
        key: { kind: zone, phase: http_request_firewall_custom }
        with: { name: default }
        list: rules
        item: firewall-rule
    carried: [filter_id]
    api:
      permission: "Zone: Firewall Services Read"
      get: /zones/{zone_id}/firewall/rules/{rule_id}
      search:
        listsWhole: true
        paging: page
        keys: [[filter.id], [filter.expression]]
        fields: { filter.id: [filter.id, filter_id] }
        spelling: { filter.expression: trimmed }

  cloudflare_rate_limit:
    deprecated: Cloudflare has retired this kind of rate limit. Use a cloudflare_ruleset, phase http_ratelimit.
    retired:
      into: cloudflare_ruleset
      holder: { name: rate_limits, key: { kind: zone, phase: http_ratelimit }, with: { name: default }, list: rules }
    carried: [bypass_url_patterns]
    dropped:
      correlate: Count by the characteristics of a ruleset's rate limit instead.
    api:
      permission: "Zone: Firewall Services Read"
      get: /zones/{zone_id}/rate_limits/{rate_limit_id}
      search:
        listsWhole: true
        paging: page
        keys: [[match.request.url, period, threshold]]
        spelling: { match.request.url: url }
        fields: { match.request.url: [match.request.url, match.request.url_pattern] }
        narrow: [match.request.methods, action.mode]
    arguments:
      match: { default: {} }
      match.request.url_pattern: { to: url }
      # This is a note and not a `default`: for an existing rate limit, v5 plans a change if `origin_traffic = false` is
      # written out.
      match.response:
        note: v4 sent `origin_traffic = false` where that was left out, and v5 sends nothing. Set it in a new rate limit.
      match.response.headers: { drop: true }
      match.response.statuses: { drop: true }
      bypass_url_patterns: { drop: true }
      description: { drop: true }
      disabled: { drop: true, because: "v5 cannot switch a rate limit off, so a new one is on." }

  cloudflare_access_rule:
    api:
      permission: "Zone: Firewall Services Read, or Account: Account Firewall Access Rules Read"
      get: /{scope}/firewall/access_rules/rules/{rule_id}
      search:
        paging: page
        keys: [[configuration.target, configuration.value]]
        spelling: { configuration.value: address }
        narrow: [scope.id, mode]
        fields: { scope.id: [account_id, zone_id] }
        foreignItems: true

  cloudflare_user_agent_blocking_rule:
    api:
      permission: "Zone: Firewall Services Read"
      get: /zones/{zone_id}/firewall/ua_rules/{ua_rule_id}
      search: { listsWhole: true, paging: page, keys: [[configuration.value]], narrow: [mode, description] }

  cloudflare_zone_lockdown:
    api:
      permission: "Zone: Firewall Services Read"
      get: /zones/{zone_id}/firewall/lockdowns/{lock_downs_id}
      search:
        listsWhole: true
        paging: page
        keys: [[urls, configurations.value]]
        spelling: { urls: url, configurations.value: address }
        narrow: [description]
    # If `priority` is not set, v4 stores 0 and sends nothing.
    emptyIsUnset: [priority]

  cloudflare_bot_management:
    api:
      permission: "Zone: Bot Management Read"
      get: /zones/{zone_id}/bot_management
    defaults: { ai_bots_protection: disabled }

  cloudflare_content_scanning:
    carried: [enabled]
    api:
      permission: "Zone: Zone WAF Read"
      get: /zones/{zone_id}/content-upload-scan/settings
    arguments:
      enabled: { to: value, values: { "true": enabled, "false": disabled } }

  cloudflare_content_scanning_expression:
    carried: [payload]
    api:
      permission: "Zone: Zone WAF Read"
      get: /zones/{zone_id}/content-upload-scan/payloads/{expression_id}
      listOnly: true
      search: { keys: [[payload]], fields: { payload: [payload, body.payload] }, spelling: { payload: trimmed } }
    arguments:
      payload: { to: body.payload }

  cloudflare_leaked_credential_check:
    api:
      permission: "Zone: Zone WAF Read"
      get: /zones/{zone_id}/leaked-credential-checks

  cloudflare_leaked_credential_check_rule:
    api:
      permission: "Zone: Zone WAF Read"
      get: /zones/{zone_id}/leaked-credential-checks/detections/{detection_id}
      search:
        listsWhole: true
        keys: [[username, password]]
        mayBeEmpty: [username, password]
        spelling: { username: trimmed, password: trimmed }

  cloudflare_turnstile_widget:
    readsBy: { sitekey: id }
    # These are the values of a widget in a recorded API reply.
    defaults: { bot_fight_mode: false, clearance_level: no_clearance, ephemeral_id: false, offlabel: false }
    rereadable:
      secret: The API returns it with the widget.
    api:
      permission: "Account: Turnstile Sites Read"
      get: /accounts/{account_id}/challenges/widgets/{sitekey}
      search: { paging: page, idField: sitekey, keys: [[name]], narrow: [domains, mode], ignoreCase: [domains] }

  cloudflare_api_shield:
    api:
      permission: "Zone: Domain API Gateway Read"
      get: /zones/{zone_id}/api_gateway/configuration
    arguments:
      auth_id_characteristics: { default: [], keepsEmpty: true }

  cloudflare_api_shield_operation:
    readsBy: { operation_id: id }
    api:
      permission: "Zone: Domain API Gateway Read"
      get: /zones/{zone_id}/api_gateway/operations/{operation_id}
      search:
        paging: page
        idField: operation_id
        keys: [[method, host, endpoint]]
        ignoreCase: [host]
        spelling: { endpoint: template }

  cloudflare_api_shield_operation_schema_validation_settings:
    api:
      permission: "Zone: Domain API Gateway Read"
      get: /zones/{zone_id}/api_gateway/operations/{operation_id}/schema_validation

  cloudflare_api_shield_schema:
    carried: [id]
    readsBy: { schema_id: id }
    api:
      permission: "Zone: Domain API Gateway Read"
      get: /zones/{zone_id}/api_gateway/user_schemas/{schema_id}
      onCreate: duplicate
      search: { paging: page, idField: schema_id, queries: [{ omit_source: "true" }], keys: [[name]] }
    arguments:
      source: { to: file }
      kind: { default: openapi_v3 }
    references:
      id: { expression: "self.schema_id" }

  cloudflare_api_shield_schema_validation_settings:
    api:
      permission: "Zone: Domain API Gateway Read"
      get: /zones/{zone_id}/api_gateway/settings/schema_validation

  cloudflare_page_shield_policy:
    api:
      permission: "Zone: Page Shield Read"
      get: /zones/{zone_id}/page_shield/policies/{policy_id}
      search: { listsWhole: true, keys: [[description, action]], narrow: [expression, value] }

  cloudflare_api_shield_discovery_operation:
    api:
      permission: "Zone: Domain API Gateway Read"
      get: /zones/{zone_id}/api_gateway/discovery/operations/{operation_id}
      listOnly: true
      onCreate: overwrite
      search: { paging: page }

  cloudflare_schema_validation_operation_settings:
    api:
      permission: "Zone: Domain API Gateway Read"
      get: /zones/{zone_id}/schema_validation/settings/operations/{operation_id}

  cloudflare_schema_validation_schemas:
    api:
      permission: "Zone: Domain API Gateway Read"
      get: /zones/{zone_id}/schema_validation/schemas/{schema_id}
      search: { paging: page, idField: schema_id, queries: [{ omit_source: "true" }], keys: [[name]] }

  cloudflare_schema_validation_settings:
    api:
      permission: "Zone: Domain API Gateway Read"
      get: /zones/{zone_id}/schema_validation/settings

  cloudflare_token_validation_config:
    api:
      permission: "Zone: Domain API Gateway Read"
      get: /zones/{zone_id}/token_validation/config/{config_id}
      search: { paging: page, keys: [[title]] }

  cloudflare_token_validation_rules:
    api:
      permission: "Zone: Domain API Gateway Read"
      get: /zones/{zone_id}/token_validation/rules/{rule_id}
      search: { paging: page, keys: [[title]], narrow: [expression] }

  cloudflare_cloudforce_one_request:
    noLookup: the API lists them only in answer to a POST, and tfmend sends only GET
    api:
      permission: "Account: Cloudforce One Read"
      get: /accounts/{account_id}/cloudforce-one/requests/{request_id}

  cloudflare_cloudforce_one_request_priority:
    noLookup: the API lists them only in answer to a POST, and tfmend sends only GET
    api:
      permission: "Account: Cloudforce One Read"
      get: /accounts/{account_id}/cloudforce-one/requests/priority/{priority_id}

  cloudflare_cloudforce_one_request_asset:
    noLookup: the API lists them only in answer to a POST, and tfmend sends only GET
    api:
      permission: "Account: Cloudforce One Read"
      get: /accounts/{account_id}/cloudforce-one/requests/{request_id}/asset/{asset_id}

  cloudflare_cloudforce_one_request_message:
    noLookup: the API gives them only in answer to a POST, and tfmend sends only GET

  cloudflare_vulnerability_scanner_credential:
    secrets: [value]
    api:
      permission: "Account: Read on the vulnerability scanner"
      get: /accounts/{account_id}/vuln_scanner/credential_sets/{credential_set_id}/credentials/{credential_id}
      search: { paging: page, keys: [[name]] }

  cloudflare_vulnerability_scanner_credential_set:
    api:
      permission: "Account: Read on the vulnerability scanner"
      get: /accounts/{account_id}/vuln_scanner/credential_sets/{credential_set_id}
      search: { paging: page, keys: [[name]] }

  cloudflare_vulnerability_scanner_target_environment:
    api:
      permission: "Account: Read on the vulnerability scanner"
      get: /accounts/{account_id}/vuln_scanner/target_environments/{target_environment_id}
      search: { paging: page, keys: [[name]] }
