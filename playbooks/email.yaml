# yaml-language-server: $schema=./playbook.schema.json
version: 1
types:
  cloudflare_email_routing_address:
    timestamps: [created, modified, verified]
    api:
      permission: "Account: Email Routing Addresses Read"
      get: /accounts/{account_id}/email/routing/addresses/{destination_address_identifier}
      search:
        listsWhole: true
        paging: page
        queries: [{ verified: "true" }, { verified: "false" }]
        keys: [[email]]
        ignoreCase: [email]

  cloudflare_email_routing_catch_all:
    renames: { action: actions, matcher: matchers }
    assigned: [priority]
    api:
      permission: "Zone: Email Routing Rules Read"
      get: /zones/{zone_id}/email/routing/rules/catch_all
    arguments:
      enabled: { default: false }

  cloudflare_email_routing_rule:
    renames: { action: actions, matcher: matchers }
    api:
      permission: "Zone: Email Routing Rules Read"
      get: /zones/{zone_id}/email/routing/rules/{rule_identifier}
      search:
        listsWhole: true
        paging: page
        keys: [[matchers.type, matchers.value]]
        mayBeEmpty: [matchers.value]
        ignoreCase: [matchers.value]
        narrow: [name, priority]

  cloudflare_email_routing_settings:
    api:
      permission: "Zone: Zone Settings Read"
      get: /zones/{zone_id}/email/routing
    arguments:
      enabled: { drop: true, because: v5 switches routing on for as long as the block exists. }
      skip_wizard: { drop: true }

  cloudflare_email_routing_dns:
    api:
      permission: "Zone: Zone Settings Read"
      get: /zones/{zone_id}/email/routing/dns

  cloudflare_email_security_block_sender:
    api:
      permission: "Account: Cloud Email Security: Read"
      get: /accounts/{account_id}/email-security/settings/block_senders/{pattern_id}
      search: { listsWhole: true, paging: page, keys: [[pattern, pattern_type]], ignoreCase: [pattern] }

  cloudflare_email_security_impersonation_registry:
    api:
      permission: "Account: Cloud Email Security: Read"
      get: /accounts/{account_id}/email-security/settings/impersonation_registry/{impersonation_registry_id}
      search: { listsWhole: true, paging: page, keys: [[name, email]], ignoreCase: [email] }

  cloudflare_email_security_trusted_domains:
    api:
      permission: "Account: Cloud Email Security: Read"
      get: /accounts/{account_id}/email-security/settings/trusted_domains/{trusted_domain_id}
      search: { listsWhole: true, paging: page, keys: [[pattern]], ignoreCase: [pattern] }
