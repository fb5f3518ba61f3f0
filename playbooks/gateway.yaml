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
        listsWhole: true
        keys: [[name, filters], [name]]
        narrow: [precedence]
        skip: [{ attribute: read_only }, { attribute: deleted_at }]
    precedence: precedence
    sameAs: duration
    effects: { "*": This decides which traffic Gateway allows or blocks. }
    # v4 sends these even if the configuration leaves them out. In recorded API replies, every rule has the first six,
    # whatever its action.
    emptyIsUnset:
      - rule_settings.block_page_enabled
      - rule_settings.block_reason
      - rule_settings.insecure_disable_dnssec_validation
      - rule_settings.ip_categories
      - rule_settings.ip_indicator_feeds
      - rule_settings.override_host
      - rule_settings.biso_admin_controls.copy
      - rule_settings.biso_admin_controls.dcr
      - rule_settings.biso_admin_controls.download
      - rule_settings.biso_admin_controls.keyboard
      - rule_settings.biso_admin_controls.paste
      - rule_settings.biso_admin_controls.printing
      - rule_settings.biso_admin_controls.upload
      - rule_settings.biso_admin_controls.version
      - rule_settings.egress.ipv4_fallback
      - rule_settings.ignore_cname_category_matches
      - rule_settings.notification_settings.msg
      - rule_settings.notification_settings.support_url
      - rule_settings.resolve_dns_through_cloudflare
    scaled: { attribute: precedence, by: 1000, checksumOf: name }
    arguments:
      # The API returns the next six settings for every rule. Unless they are written out, every v5 plan shows an
      # update.
      rule_settings.block_page_reason: { to: block_reason, default: "" }
      rule_settings.block_page_enabled: { default: false }
      rule_settings.insecure_disable_dnssec_validation: { default: false }
      rule_settings.ip_categories: { default: false }
      rule_settings.ip_indicator_feeds: { default: false }
      rule_settings.override_host: { default: "" }
      rule_settings.add_headers: { each: 'split(",", value)' }
      rule_settings.dns_resolvers.ipv4.route_through_private_network: { default: false }
      rule_settings.dns_resolvers.ipv6.route_through_private_network: { default: false }
      rule_settings.notification_settings.enabled: { default: false }
      rule_settings.notification_settings.message: { to: msg }
      rule_settings.biso_admin_controls.disable_copy_paste: { to: dcp, default: false }
      rule_settings.biso_admin_controls.disable_download: { to: dd, default: false }
      rule_settings.biso_admin_controls.disable_keyboard: { to: dk, default: false }
      rule_settings.biso_admin_controls.disable_printing: { to: dp, default: false }
      rule_settings.biso_admin_controls.disable_upload: { to: du, default: false }
      rule_settings.biso_admin_controls.disable_clipboard_redirection: { drop: true }

  cloudflare_zero_trust_list:
    formerly: [cloudflare_teams_list]
    carried: [items_with_description]
    assigned: [count]
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/gateway/lists/{list_id}
      notFound: [{ status: 400 }]
      search: { keys: [[name, type]] }
    effects: { items: Every policy that names this list matches other traffic. }
    arguments:
      items: { wrap: value }
      items_with_description: { to: items }

  cloudflare_zero_trust_dns_location:
    formerly: [cloudflare_teams_location]
    carried: [anonymized_logs_enabled]
    # v4 sends these even if the configuration leaves them out.
    emptyIsUnset: [anonymized_logs_enabled, endpoints.doh.require_token, endpoints.dot.require_token]
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/gateway/locations/{location_id}
      notFound: [{ status: 400 }]
      search: { listsWhole: true, unique: doh_subdomain, keys: [[name]] }
    arguments:
      dns_destination_ipv6_block_id: { drop: true }

  cloudflare_zero_trust_gateway_proxy_endpoint:
    formerly: [cloudflare_teams_proxy_endpoint]
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/gateway/proxy_endpoints/{proxy_endpoint_id}
      notFound: [{ status: 400 }]
      search: { listsWhole: true, keys: [[name]] }

  cloudflare_zero_trust_gateway_settings:
    formerly: [cloudflare_teams_account]
    refilled: [id]
    # v4 sends these even if the configuration leaves them out.
    emptyIsUnset: [settings.antivirus.notification_settings.msg, settings.antivirus.notification_settings.support_url]
    # In a recorded API reply, an account that has chosen no block page mode has "". The SDK's requests have no field
    # for a custom certificate's `binding_status` or `updated_at`.
    defaults: { settings.block_page.mode: "" }
    assigned:
      [
        settings.custom_certificate.binding_status,
        settings.custom_certificate.qs_pack_id,
        settings.custom_certificate.updated_at,
      ]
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
    arguments:
      activity_log_enabled: { to: settings.activity_log.enabled }
      non_identity_browser_isolation_enabled: { to: settings.browser_isolation.non_identity_enabled, default: false }
      url_browser_isolation_enabled: { to: settings.browser_isolation.url_browser_isolation_enabled, default: false }
      protocol_detection_enabled: { to: settings.protocol_detection.enabled }
      tls_decrypt_enabled: { to: settings.tls_decrypt.enabled }
      antivirus: { to: settings.antivirus }
      block_page: { to: settings.block_page }
      body_scanning: { to: settings.body_scanning }
      certificate: { to: settings.certificate }
      custom_certificate: { to: settings.custom_certificate }
      extended_email_matching: { to: settings.extended_email_matching }
      fips: { to: settings.fips }
      block_page.enabled: { default: false }
      fips.tls: { default: false }
      antivirus.notification_settings.enabled: { default: false }
      antivirus.notification_settings.message: { to: msg }
      logging: { in: cloudflare_zero_trust_gateway_logging, to: . }
      proxy: { in: cloudflare_zero_trust_device_settings, to: . }
      proxy.tcp: { to: gateway_proxy_enabled }
      proxy.udp: { to: gateway_udp_proxy_enabled }
      proxy.root_ca: { to: root_certificate_installation_enabled }
      proxy.virtual_ip: { to: use_zt_virtual_ip }
    references:
      id: { expression: "self.account_id" }

  cloudflare_zero_trust_gateway_logging:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/gateway/logging

  cloudflare_zero_trust_gateway_certificate:
    carried: [custom, gateway_managed, qs_pack_id]
    noLookup: the API generates it, and the configuration gives it no name
    assigned: [qs_pack_id]
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/gateway/certificates/{certificate_id}
      search: { listsWhole: true }
    arguments:
      id: { drop: true }
      custom: { drop: true }
      gateway_managed: { drop: true }
      validity_period_days: { default: 1826 }

  cloudflare_dlp_profile:
    aliases: [cloudflare_zero_trust_dlp_profile]
    successors:
      - { type: cloudflare_zero_trust_dlp_predefined_profile, when: { attribute: type, equals: predefined } }
      - { type: cloudflare_zero_trust_dlp_custom_profile }
    carried: [entry, type, description, context_awareness]
    rewrite: dlp-profile
    arguments:
      type: { drop: used-up }
      entry: { to: entries }
      entry.id: { to: entry_id }
      entry.enabled: { default: false }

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
    arguments:
      behavior: { to: behaviors, keyedBy: name }

  cloudflare_zero_trust_risk_scoring_integration:
    formerly: [cloudflare_zero_trust_risk_score_integration]
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/zt_risk_scoring/integrations/{integration_id}
      search: { listsWhole: true, keys: [[integration_type, tenant_url]], spelling: { tenant_url: url } }

  cloudflare_zero_trust_gateway_pacfile:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/gateway/pacfiles/{pacfile_id}
      search: { unique: slug, keys: [[name]] }

  cloudflare_zero_trust_dlp_custom_entry:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/dlp/entries/{entry_id}
      search:
        keys: [[profile_id, name], [name]]
        narrow: [pattern.regex]
        skip: [{ attribute: type, equals: predefined }, { attribute: type, equals: integration }]

  cloudflare_zero_trust_dlp_entry:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/dlp/entries/{entry_id}
      search:
        keys: [[profile_id, name], [name]]
        narrow: [pattern.regex]
        skip: [{ attribute: type, equals: predefined }, { attribute: type, equals: integration }]

  cloudflare_zero_trust_dlp_data_class:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/dlp/data_classes/{data_class_id}
      search: { keys: [[name]] }

  cloudflare_zero_trust_dlp_data_tag:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/dlp/data_tag_categories/{category_id}/data_tags/{tag_id}
      search: { keys: [[name]] }

  cloudflare_zero_trust_dlp_data_tag_category:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/dlp/data_tag_categories/{category_id}
      search: { keys: [[name]] }

  cloudflare_zero_trust_dlp_dataset:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/dlp/datasets/{dataset_id}
      onCreate: fail
      search: { listsWhole: true, keys: [[name]] }

  cloudflare_zero_trust_dlp_integration_entry:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/dlp/entries/{entry_id}

  cloudflare_zero_trust_dlp_predefined_entry:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/dlp/entries/{entry_id}

  cloudflare_zero_trust_dlp_sensitivity_group:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/dlp/sensitivity_groups/{sensitivity_group_id}
      search: { keys: [[name]] }

  cloudflare_zero_trust_dlp_sensitivity_level:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/dlp/sensitivity_groups/{sensitivity_group_id}/levels/{sensitivity_level_id}
      search: { keys: [[name]] }

  cloudflare_zero_trust_dlp_sensitivity_level_order:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/dlp/sensitivity_groups/{sensitivity_group_id}/level_order

  cloudflare_zero_trust_dlp_settings:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/dlp/settings
