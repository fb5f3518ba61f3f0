# yaml-language-server: $schema=./playbook.schema.json
version: 1
types:
  cloudflare_zero_trust_gateway_policy:
    formerly: [cloudflare_teams_rule]
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/gateway/rules/{rule_id}
      notFound: [{ status: 400 }]
      search:
        keys: [[name, filters], [name]]
        narrow: [precedence]
        skip: [{ attribute: read_only }, { attribute: deleted_at }]
    precedence: precedence
    sameAs: duration
    effects: { "*": This decides which traffic Gateway allows or blocks. }
    # v4 sends these unasked, and recorded rules have the first six whatever their action.
    emptyIsUnset:
      - rule_settings.block_page_enabled
      - rule_settings.block_reason
      - rule_settings.insecure_disable_dnssec_validation
      - rule_settings.ip_categories
      - rule_settings.ip_indicator_feeds
      - rule_settings.override_host
      - rule_settings.biso_admin_controls.dcr
      - rule_settings.egress.ipv4_fallback
      - rule_settings.ignore_cname_category_matches
      - rule_settings.notification_settings.msg
      - rule_settings.notification_settings.support_url
      - rule_settings.resolve_dns_through_cloudflare
    scaled: { attribute: precedence, by: 1000, checksumOf: name }
    # The API returns these for every rule, and v5 plans an update for ever unless they are written out.
    writeOut:
      rule_settings.block_page_enabled: false
      rule_settings.block_reason: ""
      rule_settings.insecure_disable_dnssec_validation: false
      rule_settings.ip_categories: false
      rule_settings.ip_indicator_feeds: false
      rule_settings.override_host: ""
    arguments: { rule_settings.block_page_reason: { to: block_reason } }

  cloudflare_zero_trust_list:
    formerly: [cloudflare_teams_list]
    carried: [items_with_description]
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/gateway/lists/{list_id}
      notFound: [{ status: 400 }]
      search: { keys: [[name, type]] }
    unordered: [items]
    effects: { items: Every policy that names this list matches other traffic. }

  cloudflare_zero_trust_dns_location:
    formerly: [cloudflare_teams_location]
    carried: [anonymized_logs_enabled]
    # v4 sends these unasked.
    emptyIsUnset: [anonymized_logs_enabled, endpoints.doh.require_token, endpoints.dot.require_token]
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/gateway/locations/{location_id}
      notFound: [{ status: 400 }]
      search: { unique: doh_subdomain, keys: [[name]] }

  cloudflare_zero_trust_gateway_proxy_endpoint:
    formerly: [cloudflare_teams_proxy_endpoint]
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/gateway/proxy_endpoints/{proxy_endpoint_id}
      notFound: [{ status: 400 }]
      search: { keys: [[name]] }

  cloudflare_zero_trust_gateway_settings:
    formerly: [cloudflare_teams_account]
    refilled: [id]
    # v4 sends these unasked.
    emptyIsUnset: [settings.antivirus.notification_settings.msg, settings.antivirus.notification_settings.support_url]
    carried:
      [
        activity_log_enabled,
        non_identity_browser_isolation_enabled,
        protocol_detection_enabled,
        tls_decrypt_enabled,
        url_browser_isolation_enabled,
        antivirus,
        block_page,
        body_scanning,
        certificate,
        custom_certificate,
        extended_email_matching,
        fips,
      ]
    dropped:
      logging: It is a cloudflare_zero_trust_gateway_logging in v5.
      proxy: It is a cloudflare_zero_trust_device_settings in v5.
      payload_log: It is not part of the Gateway settings in v5. Its value at Cloudflare stays as it is.
      ssh_session_log: It is not part of the Gateway settings in v5. Its value at Cloudflare stays as it is.
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/gateway/configuration
      notFound: [{ status: 400 }]

  cloudflare_zero_trust_gateway_logging:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/gateway/logging

  cloudflare_zero_trust_gateway_certificate:
    carried: [custom, gateway_managed, qs_pack_id]
    noLookup: the API generates it, and the configuration gives it no name
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/gateway/certificates/{certificate_id}
      search: {}

  cloudflare_dlp_profile:
    aliases: [cloudflare_zero_trust_dlp_profile]
    successors:
      - { type: cloudflare_zero_trust_dlp_predefined_profile, when: { attribute: type, equals: predefined } }
      - { type: cloudflare_zero_trust_dlp_custom_profile }
    carried: [entry, type, description, context_awareness]

  cloudflare_zero_trust_dlp_custom_profile:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/dlp/profiles/custom/{profile_id}
      search:
        path: /accounts/{account_id}/dlp/profiles
        keys: [[name]]
        skip: [{ attribute: type, equals: predefined }, { attribute: type, equals: integration }]
    unordered: [entries, shared_entries]

  cloudflare_zero_trust_dlp_predefined_profile:
    readsBy: { profile_id: id }
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/dlp/profiles/predefined/{profile_id}/config
      builtIn: true

  cloudflare_zero_trust_risk_behavior:
    formerly: [cloudflare_risk_behavior]
    carried: [behavior]
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/zt_risk_scoring/behaviors

  cloudflare_zero_trust_risk_scoring_integration:
    formerly: [cloudflare_zero_trust_risk_score_integration]
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/zt_risk_scoring/integrations/{integration_id}
      search: { keys: [[integration_type, tenant_url]], spelling: { tenant_url: url } }

  cloudflare_zero_trust_gateway_pacfile:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/gateway/pacfiles/{pacfile_id}
      search: { unique: slug, keys: [[name]] }
