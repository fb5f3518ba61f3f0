# yaml-language-server: $schema=./playbook.schema.json
version: 1
types:
  cloudflare_ruleset:
    api:
      permission: "Zone WAF Read or Account Rulesets Read, and Read on each phase's product"
      get: /{scope}/rulesets/{ruleset_id}
      notFound: [{ says: could not find ruleset }]
      search:
        paging: cursor
        perPage: 50
        keys:
          - { when: { attribute: kind, equals: custom }, fields: [kind, phase, name] }
          - [kind, phase]
        narrow: [name, description]
        skip: [{ attribute: kind, equals: managed }]
        foreignItems: true
    patches:
      - id: ruleset-version
        reason: An older v4 release wrote this at schema version 0, which v5 takes for its own. Version 1 marks it as v4.
        writtenBy: v4
        operations:
          - { op: test, path: /schema_version, value: 0 }
          - { op: replace, path: /schema_version, value: 1 }
        confirmed: [5.22.0]
    # In a rule's action, false and 0 are real values: `cache = false` bypasses the cache.
    zeroIsAValue: [rules.action_parameters.*]
    # These are the exceptions to `zeroIsAValue`: the API's specification has their defaults, and v5 fills them in. For
    # a `disable_` argument, v5 accepts only true.
    defaults:
      rules.action_parameters.autominify.css: false
      rules.action_parameters.autominify.html: false
      rules.action_parameters.autominify.js: false
      rules.action_parameters.disable_apps: false
      rules.action_parameters.disable_rum: false
      rules.action_parameters.disable_zaraz: false
      rules.action_parameters.from_value.preserve_query_string: false
      rules.action_parameters.raw_response_fields.preserve_duplicates: false
      rules.action_parameters.response_fields.preserve_duplicates: false
    apiForm: ruleset
    assigned: [source, rules.id, { attribute: rules.ref, repeats: [id] }]
    effects:
      rules: These rules decide, in their order, what happens to each request.
    arguments:
      rules: { keepsEmpty: true }
      rules.action_parameters.cookie_fields: { wrap: name }
      rules.action_parameters.request_fields: { wrap: name }
      rules.action_parameters.response_fields: { wrap: name }
      rules.action_parameters.headers: { keyedBy: name }
      rules.action_parameters.rules: { each: 'split(",", replace(value, " ", ""))' }
      rules.action_parameters.cache_key.custom_key.header.exclude_origin: { default: false }
      rules.action_parameters.cache_key.custom_key.query_string.include: { logic: query-parameters }
      rules.action_parameters.cache_key.custom_key.query_string.exclude: { logic: query-parameters }
      # v5 accepts only true for the next three, so false is left out.
      rules.action_parameters.disable_apps: { omits: false }
      rules.action_parameters.disable_rum: { omits: false }
      rules.action_parameters.disable_zaraz: { omits: false }
      rules.action_parameters.disable_railgun: { drop: true, because: Cloudflare has retired Railgun. }
      rules.action_parameters.uri.origin: { drop: true }

  cloudflare_page_rule:
    api:
      permission: "Zone: Page Rules Read"
      get: /zones/{zone_id}/pagerules/{pagerule_id}
      notFound: [{ says: Invalid Page Rule identifier }]
      search:
        listsWhole: true
        queries: [{ status: active }, { status: disabled }]
        keys: [[targets.constraint.value]]
        spelling: { targets.constraint.value: url }
        narrow: [priority]
        fields: { targets.constraint.value: [target] }
    precedence: priority
    apiForm: page-rule
    zeroIsAValue: [actions.browser_cache_ttl]
    # If `edge_cache_ttl` is not set, v4 stores 0 and sends nothing.
    emptyIsUnset: [actions.edge_cache_ttl]
    effects: { "*": This decides what happens to the requests that the rule matches. }
    rewrite: page-rule
    dropped:
      actions.disable_railgun: Cloudflare has retired Railgun.
      actions.minify: Cloudflare has retired Auto Minify.
      actions.server_side_exclude: Cloudflare has retired Server-side Excludes.
    arguments:
      status: { default: active }
      actions.always_use_https: { logic: only-true }
      actions.disable_apps: { logic: only-true }
      actions.disable_performance: { logic: only-true }
      actions.disable_security: { logic: only-true }
      actions.disable_zaraz: { logic: only-true }
      actions.edge_cache_ttl: { omits: 0 }
      actions.cache_ttl_by_status: { keyedBy: codes, pick: ttl }

  cloudflare_list:
    carried: [item]
    api:
      permission: "Account: Account Filter Lists Read"
      get: /accounts/{account_id}/rules/lists/{list_id}
      notFound: [{ says: could not find list }]
      search: { listsWhole: true, keys: [[name, kind]] }
    sameAs: source-url
    # This is the default in the API's specification. v5 requires it to be written out for a wildcard hostname.
    defaults: { items.hostname.exclude_exact_hostname: true }
    effects: { items: Every rule that names this list matches other requests. }
    rewrite: list-hostnames
    arguments:
      item.value.redirect.source_url: { logic: url-with-path }
      item: { to: items, keepsEmpty: true }
      item.value: { to: . }
      item.value.redirect.include_subdomains: { values: { enabled: true, disabled: false } }
      item.value.redirect.preserve_path_suffix: { values: { enabled: true, disabled: false } }
      item.value.redirect.preserve_query_string: { values: { enabled: true, disabled: false } }
      item.value.redirect.subpath_matching: { values: { enabled: true, disabled: false } }

  cloudflare_list_item:
    api:
      permission: "Account: Account Filter Lists Read"
      get: /accounts/{account_id}/rules/lists/{list_id}/items/{item_id}
      search:
        listsWhole: true
        paging: cursor
        perPage: 500
        keys: [[ip], [asn], [hostname.url_hostname], [redirect.source_url]]
        spelling: { ip: address, hostname.url_hostname: host, redirect.source_url: url }
    sameAs: source-url
    rewrite: list-hostnames
    arguments:
      redirect.source_url: { logic: url-with-path }

  cloudflare_cloud_connector_rules:
    api:
      permission: "Zone: Cloud Connector Read"
      get: /zones/{zone_id}/cloud_connector/rules

  cloudflare_snippet:
    renames: { name: snippet_name }
    carried: [main_module]
    upload: snippet
    unordered: [files]
    readsBy: { snippet_name: name }
    api:
      permission: "Zone: Snippets Read"
      get: /zones/{zone_id}/snippets/{snippet_name}
      search: { listsWhole: true, paging: page, idField: snippet_name }
    arguments:
      main_module: { to: metadata.main_module }

  cloudflare_snippet_rules:
    refilled: [id]
    api:
      permission: "Zone: Snippets Read"
      get: /zones/{zone_id}/snippets/snippet_rules
    arguments:
      rules.enabled: { default: true }

  cloudflare_snippets:
    api:
      permission: "Zone: Snippets Read"
      get: /zones/{zone_id}/snippets/{snippet_name}
      onCreate: fail
      search: { listsWhole: true, paging: page, idField: snippet_name }
