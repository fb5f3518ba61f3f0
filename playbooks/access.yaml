# yaml-language-server: $schema=./playbook.schema.json
version: 1
types:
  cloudflare_zero_trust_access_application:
    formerly: [cloudflare_access_application]
    carried: [domain_type]
    secrets:
      - saas_app.client_secret
      - scim_config.authentication.client_secret
      - scim_config.authentication.password
      - scim_config.authentication.token
    api:
      permission: "Account: Access: Apps and Policies Read"
      get: /{scope}/access/apps/{app_id}
      search:
        listsWhole: true
        perPage: 1000
        unique: aud
        # An application is matched by name only if its type has no domain of its own, such as `saas`.
        keys:
          - [type, domain]
          - [domain]
          - { when: { attribute: type, equals: saas }, fields: [type, name] }
          - { when: { attribute: type, equals: app_launcher }, fields: [type, name] }
          - { when: { attribute: type, equals: warp }, fields: [type, name] }
          - { when: { attribute: type, equals: biso }, fields: [type, name] }
          - { when: { attribute: type, equals: infrastructure }, fields: [type, name] }
        narrow: [name]
        ignoreCase: [domain]
        spelling: { domain: url }
    unordered: [policies.exclude, policies.include, policies.require]
    byReference: [policies]
    # v4 sends the first six and the `policies.` settings even if the configuration leaves them out. For those from
    # `allow_iframe` on, v5's refresh reads false as not set.
    emptyIsUnset:
      - app_launcher_logo_url
      - bg_color
      - header_bg_color
      - landing_page_design
      - private_address
      - saas_app.saml_attribute_transform_jsonata
      - policies.approval_required
      - policies.isolation_required
      - policies.purpose_justification_prompt
      - policies.purpose_justification_required
      - policies.session_duration
      - allow_iframe
      - cors_headers.allow_credentials
      - http_only_cookie_attribute
      - mfa_config.mfa_disabled
      - options_preflight_bypass
      - service_auth_401_redirect
      - saas_app.allow_pkce_without_client_secret
      - skip_interstitial
    # v5 fills in this value, and its refresh reads the value as not set.
    defaults: { saas_app.access_token_lifetime: 5m }
    # v4 sends `http_only_cookie_attribute` for every type of application, but the API's specification has it only for
    # these types.
    zeroIsAValue:
      - { attribute: http_only_cookie_attribute, when: { attribute: type, equals: self_hosted } }
      - { attribute: http_only_cookie_attribute, when: { attribute: type, equals: ssh } }
      - { attribute: http_only_cookie_attribute, when: { attribute: type, equals: vnc } }
      - { attribute: http_only_cookie_attribute, when: { attribute: type, equals: rdp } }
      - { attribute: http_only_cookie_attribute, when: { attribute: type, equals: mcp } }
      - { attribute: http_only_cookie_attribute, when: { attribute: type, equals: mcp_portal } }
    assigned:
      - policies.id
      - policies.precedence
      - policies.reusable
      - { attribute: self_hosted_domains, repeats: [domain] }
      - { attribute: destinations, repeats: [domain, self_hosted_domains], besides: [public] }
    sameAs: duration
    effects: { "*": This decides who may reach the application. }
    rewrite: access-application
    arguments:
      type: { default: self_hosted }
      domain_type: { drop: true, because: "v5 says that for each of the `destinations`." }
      policies: { rewritten: true }
      # v5 refuses each argument that has `onlyFor` in an application of any other type.
      http_only_cookie_attribute: { default: false, onlyFor: &self-hosted { type: [self_hosted, ssh, vnc] } }
      cors_headers: { takesFirst: true, onlyFor: *self-hosted }
      # v5 refuses `allow_all_headers` together with `allowed_headers`, even if it is false. Methods and origins work
      # the same way.
      cors_headers.allow_all_headers: { omits: false }
      cors_headers.allow_all_methods: { omits: false }
      cors_headers.allow_all_origins: { omits: false }
      cors_headers.allow_credentials: { omits: false }
      cors_headers.allowed_headers: { omits: [] }
      cors_headers.allowed_methods: { omits: [] }
      cors_headers.allowed_origins: { omits: [] }
      destinations: { onlyFor: *self-hosted }
      enable_binding_cookie: { onlyFor: *self-hosted }
      options_preflight_bypass: { onlyFor: *self-hosted }
      same_site_cookie_attribute: { onlyFor: *self-hosted }
      self_hosted_domains: { onlyFor: *self-hosted }
      service_auth_401_redirect: { onlyFor: *self-hosted }
      skip_interstitial: { onlyFor: *self-hosted }
      allow_authenticate_via_warp: { omits: false, onlyFor: { type: [self_hosted, ssh, vnc, saas, dash_sso] } }
      app_launcher_visible: { onlyFor: { type: [self_hosted, ssh, vnc, saas, bookmark] } }
      session_duration: { notFor: { type: [bookmark, infrastructure, biso] } }
      app_launcher_logo_url: { onlyFor: &launcher { type: [app_launcher] } }
      bg_color: { onlyFor: *launcher }
      footer_links: { onlyFor: *launcher }
      header_bg_color: { onlyFor: *launcher }
      landing_page_design: { onlyFor: *launcher }
      landing_page_design.title: { default: "" }
      skip_app_launcher_login_page: { onlyFor: *launcher }
      saas_app: { onlyFor: { type: [saas, dash_sso] } }
      saas_app.access_token_lifetime: { onlyFor: &oidc { auth_type: [oidc] } }
      saas_app.allow_pkce_without_client_secret: { onlyFor: *oidc }
      saas_app.app_launcher_url: { onlyFor: *oidc }
      saas_app.custom_claim: { to: custom_claims, onlyFor: *oidc }
      saas_app.grant_types: { onlyFor: *oidc }
      saas_app.group_filter_regex: { onlyFor: *oidc }
      saas_app.hybrid_and_implicit_options: { onlyFor: *oidc }
      saas_app.redirect_uris: { onlyFor: *oidc }
      saas_app.refresh_token_options: { takesFirst: true, onlyFor: *oidc }
      saas_app.scopes: { onlyFor: *oidc }
      saas_app.consumer_service_url: { notFor: *oidc }
      saas_app.custom_attribute: { to: custom_attributes, notFor: *oidc }
      saas_app.custom_attribute.source.name_by_idp: { logic: names-by-provider }
      saas_app.default_relay_state: { notFor: *oidc }
      saas_app.name_id_format: { notFor: *oidc }
      saas_app.name_id_transform_jsonata: { notFor: *oidc }
      saas_app.saml_attribute_transform_jsonata: { notFor: *oidc }
      saas_app.sp_entity_id: { notFor: *oidc }
      scim_config.enabled: { default: false }
      scim_config.deactivate_on_delete: { default: false }
      scim_config.mappings.enabled: { default: false }
      scim_config.mappings.operations.create: { default: false }
      scim_config.mappings.operations.delete: { default: false }
      scim_config.mappings.operations.update: { default: false }
      scim_config.authentication: { takesFirst: true }
      scim_config.authentication.user: { onlyFor: { scheme: [httpbasic] } }
      scim_config.authentication.password: { onlyFor: { scheme: [httpbasic] } }
      scim_config.authentication.token: { onlyFor: { scheme: [oauthbearertoken] } }
      scim_config.authentication.authorization_url: { onlyFor: { scheme: [oauth2] } }
      scim_config.authentication.token_url: { onlyFor: { scheme: [oauth2] } }
      scim_config.authentication.scopes: { onlyFor: { scheme: [oauth2] } }
      scim_config.authentication.client_id: { onlyFor: { scheme: [oauth2, access_service_token] } }
      scim_config.authentication.client_secret: { onlyFor: { scheme: [oauth2, access_service_token] } }
      target_criteria: { onlyFor: { type: [infrastructure] } }
      target_criteria.target_attributes: { keyedBy: name, pick: values }

  cloudflare_zero_trust_access_policy:
    formerly: [cloudflare_access_policy]
    removed:
      when: { attribute: application_id }
      action: forget
      content: In v5 it is written inline, in the `policies` of its application.
      inline: access-policy
    renames: { approval_group: approval_groups }
    carried: [application_id, precedence, zone_id]
    api:
      permission: "Account: Access: Apps and Policies Read"
      get: /accounts/{account_id}/access/policies/{policy_id}
      search:
        { listsWhole: true, perPage: 1000, keys: [[name, decision]], skip: [{ attribute: reusable, equals: false }] }
    unordered: [approval_groups, exclude, include, require]
    # v4 sends these even if the configuration leaves them out.
    emptyIsUnset: [precedence, purpose_justification_prompt, session_duration]
    sameAs: duration
    effects: { "*": This decides who gets through Access. }
    rewrite: access-rules
    lookUp: { dataSource: cloudflare_zone, by: [zone_id], gives: { account_id: account.id } }
    arguments:
      # A policy with no `session_duration` uses that of its application. v5 would fill in 24 hours.
      session_duration: { default: "" }
      application_id: { drop: used-up }
      precedence: { drop: true, because: A reusable policy gets its precedence from each application that lists it. }
      zone_id: { drop: used-up }
      connection_rules:
        { drop: true, because: "v5 has no SSH rules in a reusable policy, only in an application's own." }
      include: { rewritten: true }
      exclude: { rewritten: true }
      require: { rewritten: true }

  cloudflare_zero_trust_access_group:
    formerly: [cloudflare_access_group]
    unordered: [include, exclude, require]
    api:
      permission: "Account: Access: Organizations, Identity Providers, and Groups Read"
      get: /{scope}/access/groups/{group_id}
      search: { listsWhole: true, paging: page, keys: [[name]] }
    effects: { "*": This decides who gets through every policy that names the group. }
    rewrite: access-rules
    arguments:
      include: { rewritten: true }
      exclude: { rewritten: true }
      require: { rewritten: true }

  cloudflare_zero_trust_access_service_token:
    formerly: [cloudflare_access_service_token]
    secrets: [client_secret]
    dropped:
      min_days_for_renewal: v5 does not renew the token before it expires. Schedule the renewal yourself.
    api:
      permission: "Account: Access: Service Tokens Read"
      get: /{scope}/access/service_tokens/{service_token_id}
      search: { listsWhole: true, perPage: 1000, unique: client_id, keys: [[name]] }
    sameAs: duration
    effects: { client_secret_version: "A new version rotates the secret, which locks out its clients." }
    arguments:
      client_secret_version: { omits: 0 }

  cloudflare_zero_trust_access_identity_provider:
    formerly: [cloudflare_access_identity_provider]
    secrets: [config.client_secret, config.api_token, scim_config.secret]
    api:
      permission: "Account: Access: Organizations, Identity Providers, and Groups Read"
      get: /{scope}/access/identity_providers/{identity_provider_id}
      search: { listsWhole: true, paging: page, keys: [[type, name]] }
    apiForm: identity-provider
    # v4 sends this even if the configuration leaves it out.
    emptyIsUnset: [config.pkce_enabled]
    effects: { "*": This decides how people sign in. }
    arguments:
      config: { default: {}, takesFirst: true }
      scim_config: { takesFirst: true, notFor: { type: [onetimepin] } }
      config.api_token: { drop: true }
      config.idp_public_cert: { to: idp_public_certs, expression: "[value]" }
      scim_config.group_member_deprovision: { drop: true }
      scim_config.secret: { drop: true, because: Cloudflare makes that secret. }

  cloudflare_zero_trust_organization:
    formerly: [cloudflare_access_organization, cloudflare_zero_trust_access_organization]
    carried: [id]
    importFormat: <account_id>
    # v4 sends the fields of `login_design` even if the configuration leaves them out.
    emptyIsUnset: [login_design]
    assigned: [has_migrated_private_apps]
    api:
      permission: "Account: Access: Organizations, Identity Providers, and Groups Read"
      get: /accounts/{account_id}/access/organizations
    references:
      id: { expression: "coalesce(self.account_id, self.zone_id)" }
    arguments:
      custom_pages: { takesFirst: true }
      login_design: { takesFirst: true }

  cloudflare_zero_trust_access_short_lived_certificate:
    formerly: [cloudflare_access_ca_certificate]
    renames: { application_id: app_id }
    readsBy: { app_id: application_id }
    api:
      permission: "Account: Access: Apps and Policies Read"
      get: /{scope}/access/apps/{app_id}/ca

  cloudflare_zero_trust_access_custom_page:
    formerly: [cloudflare_access_custom_page]
    carried: [app_count]
    dropped:
      zone_id: v5 manages custom pages by account only. Give account_id in the configuration.
    readsBy: { uid: id }
    lookUp: { dataSource: cloudflare_zone, by: [zone_id], gives: { account_id: account.id } }
    assigned: [app_count]
    api:
      permission: "Account: Access: Custom Pages Read"
      get: /accounts/{account_id}/access/custom_pages/{custom_page_id}
      search: { paging: page, idField: uid, keys: [[name, type]] }
    arguments:
      app_count: { drop: true, because: v5 only reads it. }
      custom_html: { default: "" }

  cloudflare_zero_trust_access_tag:
    formerly: [cloudflare_access_tag]
    carried: [app_count]
    dropped:
      zone_id: v5 manages tags by account only. Give account_id in the configuration.
    lookUp: { dataSource: cloudflare_zone, by: [zone_id], gives: { account_id: account.id } }
    importId: { tag_name: name }
    assigned: [app_count]
    api:
      permission: "Account: Access: Apps and Policies Read"
      get: /accounts/{account_id}/access/tags/{tag_name}
      search: { listsWhole: true, paging: page, idField: name }
    arguments:
      app_count: { drop: true, because: v5 only reads it. }

  cloudflare_zero_trust_access_key_configuration:
    formerly: [cloudflare_access_keys_configuration, cloudflare_zero_trust_key_access_key_configuration]
    api:
      permission: "Account: Access: Organizations, Identity Providers, and Groups Read"
      get: /accounts/{account_id}/access/keys
      notFound: [{ says: code 12109 }]

  cloudflare_zero_trust_access_mtls_certificate:
    formerly: [cloudflare_access_mutual_tls_certificate]
    api:
      permission: "Account: Access: Mutual TLS Certificates Read"
      get: /{scope}/access/certificates/{certificate_id}
      search: { listsWhole: true, paging: page, keys: [[name]], narrow: [associated_hostnames] }

  cloudflare_zero_trust_access_mtls_hostname_settings:
    formerly: [cloudflare_access_mutual_tls_hostname_settings]
    noImport: its import takes every 32-character ID for an account's, a zone's too
    api:
      permission: "Account: Access: Mutual TLS Certificates Read"
      get: /{scope}/access/certificates/settings
    arguments:
      settings: { default: [], keepsEmpty: true }
      settings.china_network: { default: false }
      settings.client_certificate_forwarding: { default: false }

  cloudflare_zero_trust_access_infrastructure_target:
    formerly: [cloudflare_infrastructure_access_target, cloudflare_zero_trust_infrastructure_access_target]
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/infrastructure/targets/{target_id}
      search:
        listsWhole: true
        paging: page
        keys: [[hostname, ip.ipv4.ip_addr, ip.ipv6.ip_addr]]
        mayBeEmpty: [ip.ipv4.ip_addr, ip.ipv6.ip_addr]
        ignoreCase: [hostname]
        spelling: { ip.ipv6.ip_addr: address }
        narrow: [ip.ipv4.virtual_network_id, ip.ipv6.virtual_network_id]
