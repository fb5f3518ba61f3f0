# yaml-language-server: $schema=./playbook.schema.json
version: 1
types:
  cloudflare_zone:
    renames: { zone: name }
    carried: [account_id]
    dropped:
      plan: v5 only reads it. The zone keeps its plan, which a cloudflare_zone_subscription can manage.
      jump_start: Remove it from the configuration. It acted only when the zone was created.
    importId: { zone_id: id }
    api:
      permission: "Zone: Zone Read"
      get: /zones/{zone_id}
      search:
        path: /zones
        perPage: 50
        queries: [{}, { type: internal }]
        keys: [[account.id, name], [name]]
        fields: { account.id: [account.id, account_id] }
        ignoreCase: [name]
    arguments:
      account_id: { to: account.id }
    # The attributes in these expressions are null until the first refresh, and an import evaluates the outputs before
    # that. So each expression has a fallback.
    references:
      plan: { expression: 'try(self.plan.legacy_id, "")' }
      meta:
        {
          expression: "{ phishing_detected = try(self.meta.phishing_detected, false) == true, wildcard_proxiable = false }",
        }
      verification_key: { expression: 'try(coalesce(self.verification_key), "")' }

  cloudflare_zone_settings_override:
    removed:
      action: forget
      content: >-
        Each setting that you configured becomes a cloudflare_zone_setting (zero_rtt is "0rtt" there), and universal_ssl
        a cloudflare_universal_ssl_setting. The state lists every setting, configured or not, so their imports come from
        a plan of the v5 configuration.
      coveredBy: [cloudflare_zone_setting, cloudflare_universal_ssl_setting]
    rewrite: zone-settings
    references:
      id: { expression: "was.zone_id" }

  cloudflare_zone_setting:
    api:
      permission: "Zone: Zone Settings Read"
      get: /zones/{zone_id}/settings/{setting_id}
      search: { listsWhole: true }
    zeroIsAValue: [value]
    effects: { value: This applies to every request to the zone. }

  cloudflare_universal_ssl_setting:
    api:
      permission: "Zone: SSL and Certificates Read"
      get: /zones/{zone_id}/ssl/universal/settings

  cloudflare_zone_hold:
    api:
      permission: "Zone: Zone Read"
      get: /zones/{zone_id}/hold
    arguments:
      hold: { drop: true, because: v5 holds the zone for as long as the block exists. }

  cloudflare_url_normalization_settings:
    api:
      permission: "Zone: Sanitize Read"
      get: /zones/{zone_id}/url_normalization

  cloudflare_managed_transforms:
    formerly: [cloudflare_managed_headers]
    api:
      permission: "Zone: Managed headers Read"
      get: /zones/{zone_id}/managed_headers

  cloudflare_custom_pages:
    renames: { type: identifier }
    readsBy: { identifier: type }
    importId: { identifier: identifier }
    api:
      permission: "Account: Account Custom Pages Read, or Zone: Custom Pages Read"
      get: /{scope}/custom_pages/{identifier}
      search: { listsWhole: true }
    rewrite: custom-page
    arguments:
      state: { default: customized }

  cloudflare_regional_hostname:
    api:
      permission: "Zone: DNS Read"
      get: /zones/{zone_id}/addressing/regional_hostnames/{hostname}
      search: { listsWhole: true, idField: hostname }
    defaults: { routing: dns }

  cloudflare_web3_hostname:
    # In a recorded API reply, a gateway without a DNSLink has `dnslink = ""`.
    defaults: { dnslink: "" }
    api:
      permission: "Zone: Web3 Hostnames Read"
      get: /zones/{zone_id}/web3/hostnames/{identifier}
      search: { listsWhole: true, keys: [[name]], ignoreCase: [name] }

  cloudflare_custom_page_asset:
    importId: { asset_name: name }
    api:
      permission: "Account: Account Custom Pages Read, or Zone: Custom Pages Read"
      get: /{scope}/custom_pages/assets/{asset_name}
      search: { paging: page, idField: name }

  cloudflare_google_tag_gateway:
    api:
      permission: "Zone: Zone Settings Read"
      get: /zones/{zone_id}/settings/google-tag-gateway/config

  cloudflare_registrar_domain:
    api:
      permission: "Account: Read on Registrar domains"
      get: /accounts/{account_id}/registrar/domains/{domain_name}
      search: { idField: name }

  cloudflare_zone_subscription:
    api:
      permission: "Zone: Billing Read"
      get: /zones/{zone_id}/subscription

  cloudflare_argo:
    successors:
      - { type: cloudflare_argo_smart_routing, when: { attribute: smart_routing } }
      - { type: cloudflare_argo_tiered_caching, when: { attribute: tiered_caching }, alongside: true, suffix: _tiered }
      - { type: cloudflare_argo_smart_routing }
    carried: [smart_routing, tiered_caching]
    rewrite: argo
    arguments:
      smart_routing: { in: cloudflare_argo_smart_routing, to: value }
      tiered_caching: { in: cloudflare_argo_tiered_caching, to: value }

  cloudflare_argo_smart_routing:
    api:
      permission: "Zone: Zone Settings Read"
      get: /zones/{zone_id}/argo/smart_routing

  cloudflare_argo_tiered_caching:
    api:
      permission: "Zone: Zone Settings Read"
      get: /zones/{zone_id}/argo/tiered_caching

  cloudflare_tiered_cache:
    dropped:
      cache_type: >-
        In v5 this resource sets only the smart topology, with value = "on" or "off". Tiered caching itself, which "smart"
        and "generic" also switched on, is a cloudflare_argo_tiered_caching.
    api:
      permission: "Zone: Zone Settings Read"
      get: /zones/{zone_id}/cache/tiered_cache_smart_topology_enable
      notFound: [{ says: does not exist }]
    rewrite: tiered-cache
    arguments:
      cache_type: { to: value, rewritten: true }

  cloudflare_regional_tiered_cache:
    api:
      permission: "Zone: Zone Settings Read"
      get: /zones/{zone_id}/cache/regional_tiered_cache

  cloudflare_zone_cache_reserve:
    carried: [enabled]
    api:
      permission: "Zone: Zone Settings Read"
      get: /zones/{zone_id}/cache/cache_reserve
    arguments:
      enabled: { to: value, values: { "true": "on", "false": "off" } }
    references:
      enabled: { expression: 'self.value == "on"' }

  cloudflare_zone_cache_variants:
    carried: [avif, bmp, gif, jp2, jpeg, jpg, jpg2, png, tif, tiff, webp]
    api:
      permission: "Zone: Zone Settings Read"
      get: /zones/{zone_id}/cache/variants
    arguments:
      avif: { to: value.avif }
      bmp: { to: value.bmp }
      gif: { to: value.gif }
      jp2: { to: value.jp2 }
      jpeg: { to: value.jpeg }
      jpg: { to: value.jpg }
      jpg2: { to: value.jpg2 }
      png: { to: value.png }
      tif: { to: value.tif }
      tiff: { to: value.tiff }
      webp: { to: value.webp }

  cloudflare_origin_cloud_region:
    api:
      permission: "Zone: Read on its origin settings"
      get: /zones/{zone_id}/origin/cloud_regions/{origin_ip}
