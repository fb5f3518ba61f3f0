# yaml-language-server: $schema=./playbook.schema.json
version: 1
types:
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
