# yaml-language-server: $schema=./playbook.schema.json
version: 1
types:
  cloudflare_filter:
    deprecated: Cloudflare has retired filters. Put the expression in a rule of a cloudflare_ruleset, phase http_request_firewall_custom.
    api:
      permission: "Zone: Firewall Services Read"
      get: /zones/{zone_id}/filters/{filter_id}

  cloudflare_firewall_rule:
    deprecated: Cloudflare has retired firewall rules. Use a cloudflare_ruleset, phase http_request_firewall_custom.
    carried: [filter_id]
    api:
      permission: "Zone: Firewall Services Read"
      get: /zones/{zone_id}/firewall/rules/{rule_id}

  cloudflare_rate_limit:
    deprecated: Cloudflare has retired this kind of rate limit. Use a cloudflare_ruleset, phase http_ratelimit.
    carried: [bypass_url_patterns]
    dropped:
      correlate: Count by the characteristics of a ruleset's rate limit instead.
    api:
      permission: "Zone: Firewall Services Read"
      get: /zones/{zone_id}/rate_limits/{rate_limit_id}

  cloudflare_access_rule:
    api:
      permission: "Zone: Firewall Services Read, or Account: Account Firewall Access Rules Read"
      get: /{scope}/firewall/access_rules/rules/{rule_id}

  cloudflare_user_agent_blocking_rule:
    api:
      permission: "Zone: Firewall Services Read"
      get: /zones/{zone_id}/firewall/ua_rules/{ua_rule_id}

  cloudflare_zone_lockdown:
    api:
      permission: "Zone: Firewall Services Read"
      get: /zones/{zone_id}/firewall/lockdowns/{lock_downs_id}
    writeOut: { priority: 0 }

  cloudflare_bot_management:
    api:
      permission: "Zone: Bot Management Read"
      get: /zones/{zone_id}/bot_management
    defaults: { ai_bots_protection: disabled }

  cloudflare_content_scanning:
    carried: [enabled]

  cloudflare_content_scanning_expression:
    carried: [payload]

  cloudflare_leaked_credential_check:
    api:
      permission: "Zone: Zone WAF Read"
      get: /zones/{zone_id}/leaked-credential-checks

  cloudflare_leaked_credential_check_rule:
    api:
      permission: "Zone: Zone WAF Read"
      get: /zones/{zone_id}/leaked-credential-checks/detections/{detection_id}

  cloudflare_turnstile_widget:
    readsBy: { sitekey: id }
    rereadable:
      secret: The API returns it with the widget.
    api:
      permission: "Account: Turnstile Sites Read"
      get: /accounts/{account_id}/challenges/widgets/{sitekey}

  cloudflare_api_shield:
    api:
      permission: "Zone: Domain API Gateway Read"
      get: /zones/{zone_id}/api_gateway/configuration

  cloudflare_api_shield_operation:
    readsBy: { operation_id: id }
    api:
      permission: "Zone: Domain API Gateway Read"
      get: /zones/{zone_id}/api_gateway/operations/{operation_id}

  cloudflare_api_shield_operation_schema_validation_settings:
    api:
      permission: "Zone: Domain API Gateway Read"
      get: /zones/{zone_id}/api_gateway/operations/{operation_id}/schema_validation

  cloudflare_api_shield_schema:
    carried: [id]
    readsBy: { schema_id: id }

  cloudflare_api_shield_schema_validation_settings:
    api:
      permission: "Zone: Domain API Gateway Read"
      get: /zones/{zone_id}/api_gateway/settings/schema_validation
