# yaml-language-server: $schema=./playbook.schema.json
version: 1
types:
  cloudflare_dns_record:
    formerly: [cloudflare_record]
    renames: { value: content }
    carried: [hostname, metadata]
    dropped:
      allow_overwrite: Remove it from the configuration. In v5, creating a record that exists is an error.
    api:
      permission: "Zone: DNS Read"
      get: /zones/{zone_id}/dns_records/{dns_record_id}
      search: { perPage: 5000, matcher: dns-record, listsWhole: true }
    sameAs: dns-record
    assigned:
      - zone_name
      - { attribute: content, when: { attribute: data } }
      - { attribute: priority, when: { attribute: type, equals: SRV }, repeats: [data.priority] }
    # In recorded API replies, a CNAME has `flatten_cname = false`, and the other types have no settings at all.
    defaults: { settings.flatten_cname: false, settings.ipv4_only: false, settings.ipv6_only: false }
    # v4 sends the `data` fields of every type of record, so an empty one means not set. But in a field that belongs to
    # the record's own type, such as `priority` for MX, 0 is a real value.
    emptyIsUnset: [data, priority]
    zeroIsAValue:
      - { attribute: priority, when: { attribute: type, equals: MX } }
      - { attribute: [priority, data.weight], when: { attribute: type, equals: URI } }
      - { attribute: [data.flags, data.value], when: { attribute: type, equals: CAA } }
      - { attribute: [data.algorithm, data.key_tag, data.type], when: { attribute: type, equals: CERT } }
      - { attribute: [data.algorithm, data.flags, data.protocol], when: { attribute: type, equals: DNSKEY } }
      - { attribute: [data.algorithm, data.digest_type, data.key_tag], when: { attribute: type, equals: DS } }
      - { attribute: data.priority, when: { attribute: type, equals: HTTPS } }
      - { attribute: data.priority, when: { attribute: type, equals: SVCB } }
      - { attribute: [data.altitude, data.lat_degrees, data.long_degrees], when: { attribute: type, equals: LOC } }
      - { attribute: [data.order, data.preference], when: { attribute: type, equals: NAPTR } }
      - { attribute: [data.port, data.priority, data.weight], when: { attribute: type, equals: SRV } }
      - { attribute: [data.algorithm, data.type], when: { attribute: type, equals: SSHFP } }
      - { attribute: [data.matching_type, data.selector, data.usage], when: { attribute: type, equals: SMIMEA } }
      - { attribute: [data.matching_type, data.selector, data.usage], when: { attribute: type, equals: TLSA } }
    effects:
      proxied: Without the proxy, visitors reach the origin directly, past the firewall and the cache.
      ttl: This decides how long resolvers keep the answer.
      tags: Whatever selects records by their tags is affected.
      "*": This changes what the name resolves to.
    rewrite: dns-record
    arguments:
      ttl: { default: 1 }
      data.content: { to: value }
      data.name: { drop: true }
      data.proto: { drop: true }
    references:
      hostname: { logic: hostname }
      name: { expression: "was.name" }
      metadata: { expression: "try(tomap(jsondecode(self.meta)), {})" }

  cloudflare_zone_dnssec:
    timestamps: [modified_on]
    api: { permission: "Zone: DNS Read", get: "/zones/{zone_id}/dnssec" }
    arguments:
      status: { default: active }
      modified_on: { drop: true }

  cloudflare_account_dns_settings:
    api:
      permission: "Account: Account DNS Settings Read"
      get: /accounts/{account_id}/dns_settings

  cloudflare_account_dns_settings_internal_view:
    api:
      permission: "Account: DNS View Read"
      get: /accounts/{account_id}/dns_settings/views/{view_id}
      search: { paging: page, keys: [[name]] }

  cloudflare_dns_firewall:
    api:
      permission: "Account: DNS Firewall Read"
      get: /accounts/{account_id}/dns_firewall/{dns_firewall_id}
      search: { listsWhole: true, paging: page, keys: [[name]] }

  cloudflare_dns_zone_transfers_acl:
    api:
      permission: "Account: Account Settings Read"
      get: /accounts/{account_id}/secondary_dns/acls/{acl_id}
      search: { listsWhole: true, keys: [[name]], narrow: [ip_range], spelling: { ip_range: address } }

  cloudflare_dns_zone_transfers_incoming:
    api:
      permission: "Zone: DNS Read"
      get: /zones/{zone_id}/secondary_dns/incoming
      onCreate: fail

  cloudflare_dns_zone_transfers_outgoing:
    api:
      permission: "Zone: DNS Read"
      get: /zones/{zone_id}/secondary_dns/outgoing
      onCreate: fail

  cloudflare_dns_zone_transfers_peer:
    api:
      permission: "Account: Account Settings Read"
      get: /accounts/{account_id}/secondary_dns/peers/{peer_id}
      search: { listsWhole: true, keys: [[name]], narrow: [ip, port], spelling: { ip: address } }

  cloudflare_dns_zone_transfers_tsig:
    secrets: [secret]
    api:
      permission: "Account: Account Settings Read"
      get: /accounts/{account_id}/secondary_dns/tsigs/{tsig_id}
      search: { listsWhole: true, keys: [[name]], ignoreCase: [name] }

  cloudflare_zone_dns_settings:
    api:
      permission: "Zone: Zone DNS Settings Read"
      get: /zones/{zone_id}/dns_settings
