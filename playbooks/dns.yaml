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
      - { attribute: content, when: { attribute: data } }
      - { attribute: priority, when: { attribute: type, equals: SRV }, repeats: [data.priority] }
    zeroIsAValue:
      - { attribute: priority, when: { attribute: type, equals: MX } }
      - { attribute: data.flags, when: { attribute: type, equals: CAA } }
      - { attribute: data.priority, when: { attribute: type, equals: SRV } }
      - { attribute: data.weight, when: { attribute: type, equals: SRV } }
    effects:
      proxied: Without the proxy, visitors reach the origin directly, past the firewall and the cache.
      ttl: This decides how long resolvers keep the answer.
      tags: Whatever selects records by their tags is affected.
      "*": This changes what the name resolves to.

  cloudflare_zone_dnssec:
    timestamps: [modified_on]
    api: { permission: "Zone: DNS Read", get: "/zones/{zone_id}/dnssec" }
