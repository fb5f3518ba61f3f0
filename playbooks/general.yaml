# yaml-language-server: $schema=./playbook.schema.json
version: 1
patches:
  - id: early-v5
    reason: >-
      An early v5 release wrote this at schema version 0, which later ones take for v4. Version 1 tells them that it is
      v5 already.
    writtenBy: v5
    operations:
      - { op: test, path: /schema_version, value: 0 }
      - { op: replace, path: /schema_version, value: 1 }
    confirmed: [5.22.0]

  # This patch has no operations. After every patch, tfmend removes the attributes that the provider refuses as
  # unsupported, and that is all that is needed here.
  - id: leftover-attributes
    reason: It holds attributes of another release, which the upgrader refuses to find there.
    confirmed: [5.22.0]

  - id: reshape
    reason: It is rewritten in the shape that the provider reads, with its secrets and IDs kept.
    lastResort: true
    then: reshape
    confirmed: [5.8.4, 5.22.0]

faults:
  - from: 5.19.0
    fixedIn: 5.19.1
    types: [cloudflare_list_item]
    writtenBy: v5
    schemaVersion: 0
    effect: takes an entry that v5 wrote for one of v4's, and fails to upgrade it

  - from: 5.19.0
    fixedIn: 5.19.1
    types: [cloudflare_zero_trust_access_group]
    writtenBy: v4
    effect: fails to upgrade an entry that v4 wrote under this name

  - from: 5.19.0
    fixedIn: 5.19.1
    types: [cloudflare_api_token, cloudflare_account_token]
    writtenBy: v5
    schemaVersion: 1
    effect: reads an entry of 5.16 to 5.18 with the wrong schema

  - from: 5.20.0
    fixedIn: 5.21.0
    types:
      - cloudflare_ai_gateway
      - cloudflare_ai_gateway_dynamic_routing
      - cloudflare_custom_page_asset
      - cloudflare_user_group
      - cloudflare_user_group_members
      - cloudflare_vulnerability_scanner_credential
      - cloudflare_vulnerability_scanner_credential_set
      - cloudflare_vulnerability_scanner_target_environment
      - cloudflare_zero_trust_dlp_settings
    schemaVersion: 0
    effect: raised the schema version and has no upgrader, so every plan fails

  - from: 5.20.0
    fixedIn: 5.22.0
    types: [cloudflare_load_balancer_pool]
    writtenBy: v4
    effect: expects a flatten_cname in each origin, which v4 never stored, so every plan fails

  - from: 5.19.0
    fixedIn: 5.22.0
    types: [cloudflare_ruleset]
    writtenBy: v4
    has: rules.action_parameters.asset_name
    effect: refuses the asset_name that 4.52.8 and later store, so every plan fails

  - from: 5.19.0
    fixedIn: 5.22.0
    types: [cloudflare_access_ca_certificate]
    effect: cannot move it to its new type
