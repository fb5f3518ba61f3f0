# yaml-language-server: $schema=./playbook.schema.json
version: 1
types:
  cloudflare_load_balancer:
    renames: { default_pool_ids: default_pools, fallback_pool_id: fallback_pool }
    api:
      permission: "Zone: Load Balancers Read"
      get: /zones/{zone_id}/load_balancers/{load_balancer_id}
      search: { listsWhole: true, keys: [[name]], ignoreCase: [name] }
    defaults: { ttl: 30, networks: [cloudflare], steering_policy: "off", session_affinity_attributes.drain_duration: 0 }
    # If `steering_policy` is absent or "", the API uses "geo" if there are region, country or PoP pools, and "off"
    # otherwise.
    defaultsWhen:
      - { when: { attribute: region_pools }, defaults: { steering_policy: geo } }
      - { when: { attribute: country_pools }, defaults: { steering_policy: geo } }
      - { when: { attribute: pop_pools }, defaults: { steering_policy: geo } }
    emptyIsUnset: [steering_policy]
    # A rule's overrides have no defaults: a setting that is left out there comes from the load balancer.
    zeroIsAValue: [rules.overrides.*]
    effects: { "*": This decides which pool gets a request. }
    arguments:
      ttl: { omits: 0 }
      session_affinity: { omits: "" }
      random_steering.default_weight: { omits: 0 }
      rules.overrides.ttl: { omits: 0 }
      rules.overrides.random_steering.default_weight: { omits: 0 }
      rules.overrides.session_affinity_attributes:
        note: v5 sends its own defaults for `samesite`, `secure` and `zero_downtime_failover` where they are left out.
      country_pools: { keyedBy: country, pick: pool_ids }
      pop_pools: { keyedBy: pop, pick: pool_ids }
      region_pools: { keyedBy: region, pick: pool_ids }
      rules.overrides.country_pools: { keyedBy: country, pick: pool_ids }
      rules.overrides.pop_pools: { keyedBy: pop, pick: pool_ids }
      rules.overrides.region_pools: { keyedBy: region, pick: pool_ids }

  cloudflare_load_balancer_pool:
    api:
      permission: "Account: Load Balancing: Monitors and Pools Read"
      get: /accounts/{account_id}/load_balancers/pools/{pool_id}
      search: { listsWhole: true, keys: [[name]] }
    # An empty `check_regions` is not the same as none: without the attribute, every data centre checks the pool.
    zeroIsAValue: [check_regions]
    effects: { "*": "This decides which origins get traffic, and how much." }
    arguments:
      latitude: { omits: 0 }
      longitude: { omits: 0 }
      origin_steering.policy: { omits: "" }
      load_shedding.default_policy: { omits: "" }
      load_shedding.session_policy: { omits: "" }
      # The API accepts only the Host header here, so the header's name is not needed.
      origins.header.header: { drop: used-up }
      origins.header.values: { to: host }

  cloudflare_load_balancer_monitor:
    api:
      permission: "Account: Load Balancing: Monitors and Pools Read"
      get: /accounts/{account_id}/load_balancers/monitors/{monitor_id}
      search:
        {
          listsWhole: true,
          keys: [[type, description, path, port]],
          mayBeEmpty: [description, path, port],
          narrow: [method, expected_codes],
        }
    defaults: { method: GET, path: / }
    defaultsWhen:
      - { when: { attribute: type, equals: tcp }, defaults: { method: connection_established, path: null } }
    effects: { "*": This decides when an origin counts as healthy. }
    arguments:
      # v4 sent the arguments that have `notFor` only for monitors that use HTTP.
      allow_insecure: { notFor: &other-protocols { type: [tcp, udp_icmp, icmp_ping, smtp] } }
      expected_body: { notFor: *other-protocols }
      expected_codes: { notFor: *other-protocols }
      follow_redirects: { notFor: *other-protocols }
      header: { keyedBy: header, pick: values, notFor: *other-protocols }
      path: { notFor: *other-protocols }
      probe_zone: { notFor: *other-protocols }
      method: { notFor: { type: [udp_icmp, icmp_ping, smtp] } }

  cloudflare_healthcheck:
    carried: [allow_insecure, expected_body, expected_codes, follow_redirects, method, path, port, header]
    unordered: [http_config.header.*]
    api:
      permission: "Zone: Health Checks Read"
      get: /zones/{zone_id}/healthchecks/{healthcheck_id}
      notFound: [{ says: object does not exist }]
      search: { listsWhole: true, keys: [[name]] }
    defaults: { http_config.expected_codes: ["200"], http_config.port: 80 }
    defaultsWhen:
      - { when: { attribute: type, equals: HTTPS }, defaults: { http_config.port: 443 } }
    # v4 sends an empty list if the configuration has no `expected_codes`.
    emptyIsUnset: [http_config.expected_codes]
    rewrite: healthcheck
    arguments:
      interval: { omits: 0 }
      retries: { omits: 0 }
      timeout: { omits: 0 }
      consecutive_fails: { omits: 0 }
      consecutive_successes: { omits: 0 }
      http_config.header: { keyedBy: header, pick: values }

  cloudflare_spectrum_application:
    carried: [origin_port_range]
    api:
      permission: "Zone: Zone Settings Read"
      get: /zones/{zone_id}/spectrum/apps/{app_id}
      search: { listsWhole: true, keys: [[dns.name, protocol]], ignoreCase: [dns.name, protocol] }
    defaults:
      { proxy_protocol: "off", tls: "off", traffic_type: direct, edge_ips.connectivity: all, edge_ips.type: dynamic }
    effects: { "*": This decides how connections reach the origin. }
    rewrite: spectrum-application

  cloudflare_waiting_room:
    api:
      permission: "Zone: Waiting Rooms Read"
      get: /zones/{zone_id}/waiting_rooms/{waiting_room_id}
      search: { listsWhole: true, paging: page, unique: name, keys: [[host, path], [host]], ignoreCase: [name, host] }
    arguments:
      turnstile_mode: { default: "off" }

  cloudflare_waiting_room_event:
    api:
      permission: "Zone: Waiting Rooms Read"
      get: /zones/{zone_id}/waiting_rooms/{waiting_room_id}/events/{event_id}
      search: { listsWhole: true, paging: page, keys: [[name]], ignoreCase: [name] }

  cloudflare_waiting_room_rules:
    api:
      permission: "Zone: Waiting Rooms Read"
      get: /zones/{zone_id}/waiting_rooms/{waiting_room_id}/rules
    arguments:
      rules: { default: [], keepsEmpty: true }
      rules.status: { to: enabled, values: { enabled: true, disabled: false } }

  cloudflare_waiting_room_settings:
    api:
      permission: "Zone: Waiting Rooms Read"
      get: /zones/{zone_id}/waiting_rooms/settings

  cloudflare_load_balancer_monitor_group:
    api:
      permission: "Account: Load Balancing: Monitors and Pools Read"
      get: /accounts/{account_id}/load_balancers/monitor_groups/{monitor_group_id}
      search: { keys: [[description]], narrow: [members.monitor_id] }
