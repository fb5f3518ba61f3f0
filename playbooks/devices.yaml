# yaml-language-server: $schema=./playbook.schema.json
version: 1
types:
  cloudflare_device_settings_policy:
    aliases: [cloudflare_zero_trust_device_profiles]
    successors:
      - { type: cloudflare_zero_trust_device_default_profile, when: { attribute: default, equals: true } }
      - { type: cloudflare_zero_trust_device_custom_profile, when: { attribute: match } }
      - { type: cloudflare_zero_trust_device_custom_profile, when: { attribute: id, contains: / } }
      - { type: cloudflare_zero_trust_device_default_profile }
    carried: [service_mode_v2_mode, service_mode_v2_port, name, description, match, precedence]
    arguments:
      default: { drop: used-up }
      name: { drop: where-lacking }
      description: { drop: where-lacking }
      match: { drop: where-lacking }
      precedence: { drop: where-lacking }
      enabled: { drop: where-lacking }
      service_mode_v2_mode: { to: service_mode_v2.mode, default: warp }
      service_mode_v2_port: { to: service_mode_v2.port }
      tunnel_protocol: { default: wireguard }

  cloudflare_zero_trust_device_custom_profile:
    # v4 stores the ID as ACCOUNT_ID/POLICY_ID, so only the part after the slash is used.
    importId: { policy_id: { from: [policy_id, id], match: "[^/]+$" } }
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/devices/policy/{policy_id}
      search:
        path: /accounts/{account_id}/devices/policies
        idField: policy_id
        keys: [[name]]
        narrow: [match, precedence]
        skip: [{ attribute: default }]
    precedence: precedence
    unordered: [include, exclude]
    effects: { "*": This changes how WARP behaves on the profile's devices. }
    scaled: { attribute: precedence, by: 1000, checksumOf: name }

  cloudflare_zero_trust_device_default_profile:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/devices/policy
    unordered: [include, exclude]
    effects: { "*": This changes how WARP behaves on the profile's devices. }

  cloudflare_zero_trust_device_settings:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/devices/settings

  cloudflare_split_tunnel:
    aliases: [cloudflare_zero_trust_split_tunnel]
    removed:
      action: forget
      content: Its routes become the `include` or `exclude` list of their device profile.
      inline: split-tunnel

  cloudflare_fallback_domain:
    aliases: [cloudflare_zero_trust_local_fallback_domain]
    successors:
      # v4 used the account's ID as the default profile's `policy_id`, so any other ID means a custom profile.
      - {
          type: cloudflare_zero_trust_device_custom_profile_local_domain_fallback,
          when: { attribute: policy_id, differsFrom: account_id },
        }
      - { type: cloudflare_zero_trust_device_default_profile_local_domain_fallback }
    arguments:
      policy_id: { drop: where-lacking }

  cloudflare_zero_trust_device_custom_profile_local_domain_fallback:
    importId: { policy_id: { from: [policy_id], match: "[^/]+$" } }
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/devices/policy/{policy_id}/fallback_domains
    unordered: [domains]

  cloudflare_zero_trust_device_default_profile_local_domain_fallback:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/devices/policy/fallback_domains
    unordered: [domains]

  cloudflare_zero_trust_device_default_profile_certificates:
    formerly: [cloudflare_device_policy_certificates, cloudflare_zero_trust_device_certificates]
    carried: [id]
    api:
      permission: "Zone: SSL and Certificates Read"
      get: /zones/{zone_id}/devices/policy/certificates

  cloudflare_zero_trust_device_managed_networks:
    formerly: [cloudflare_device_managed_networks]
    readsBy: { network_id: id }
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/devices/networks/{network_id}
      search: { listsWhole: true, idField: network_id, keys: [[name]] }

  cloudflare_zero_trust_device_posture_rule:
    formerly: [cloudflare_device_posture_rule]
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/devices/posture/{rule_id}
      search: { listsWhole: true, keys: [[type, name]], mayBeEmpty: [name], narrow: [match.platform, description] }
    # v5's refresh reads an empty `name` and `input.enabled = false` as not set.
    emptyIsUnset: [name, input.enabled]
    arguments:
      input: { takesFirst: true }
      input.locations: { takesFirst: true }
      input.enabled: { omits: false }
      input.exists: { omits: false }
      input.require_all: { omits: false }
      input.infected: { omits: false }
      input.is_active: { omits: false }
      input.running: { drop: true, because: v5 cannot require that the application is running. }

  cloudflare_zero_trust_device_posture_integration:
    formerly: [cloudflare_device_posture_integration]
    carried: [identifier]
    secrets: [config.access_client_id, config.access_client_secret, config.client_key, config.client_secret]
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/devices/posture/integration/{integration_id}
      search: { listsWhole: true, keys: [[name, type]] }
    arguments:
      config: { default: {}, takesFirst: true }
      config.access_client_id: { onlyFor: { type: [tanium_s2s, custom_s2s] } }
      config.access_client_secret: { onlyFor: { type: [tanium_s2s, custom_s2s] } }
      config.api_url: { notFor: { type: [intune, kolide] } }
      config.auth_url: { onlyFor: { type: [workspace_one] } }
      config.client_id: { onlyFor: { type: [workspace_one, crowdstrike_s2s, intune, kolide] } }
      config.client_key: { onlyFor: { type: [uptycs] } }
      config.client_secret: { notFor: { type: [custom_s2s] } }
      config.customer_id: { onlyFor: { type: [crowdstrike_s2s, uptycs, intune] } }
      identifier: { drop: true }
      interval: { default: 24h }

  cloudflare_zero_trust_dex_test:
    formerly: [cloudflare_device_dex_test]
    carried: [created, updated]
    readsBy: { test_id: id }
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/dex/devices/dex_tests/{dex_test_id}
      search: { paging: page, items: dex_tests, idField: test_id, keys: [[name]] }

  cloudflare_zero_trust_device_deployment_groups:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/devices/deployment-groups/{group_id}
      search: { paging: page, keys: [[name]] }

  cloudflare_zero_trust_device_ip_profile:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/devices/ip-profiles/{profile_id}
      search: { paging: page, keys: [[name]] }

  cloudflare_zero_trust_device_subnet:
    api:
      permission: "Account: Cloudflare One Networks Read"
      get: /accounts/{account_id}/zerotrust/subnets/warp/{subnet_id}
      search:
        path: /accounts/{account_id}/zerotrust/subnets
        paging: page
        queries: [{ subnet_types: warp, is_deleted: "false" }]
        keys: [[network]]
        spelling: { network: address }
        narrow: [name]
        skip: [{ attribute: deleted_at }]

  cloudflare_zero_trust_dex_rule:
    api:
      permission: "Account: Cloudflare DEX Read"
      get: /accounts/{account_id}/dex/rules/{rule_id}
      search: { items: rules, perPage: 50, keys: [[name]] }
