# yaml-language-server: $schema=./playbook.schema.json
version: 1
types:
  cloudflare_magic_firewall_ruleset:
    removed:
      action: manual
      content: >-
        Write its rules as a cloudflare_ruleset with kind = "root" and phase = "magic_transit", which takes over the same
        object.
      coveredBy: [cloudflare_ruleset]
    rewrite: magic-firewall

  cloudflare_magic_wan_gre_tunnel:
    formerly: [cloudflare_gre_tunnel]
    carried: [health_check_enabled, health_check_target, health_check_type]
    api:
      permission: "Account: Magic WAN Read"
      get: /accounts/{account_id}/magic/gre_tunnels/{gre_tunnel_id}
      notFound: [{ says: GRE tunnel not found }]
      search: { items: gre_tunnels, keys: [[name]] }
    arguments:
      health_check_enabled: { to: health_check.enabled }
      health_check_target: { to: health_check.target.saved }
      health_check_type: { to: health_check.type }

  cloudflare_magic_wan_ipsec_tunnel:
    formerly: [cloudflare_ipsec_tunnel]
    carried:
      [
        fqdn_id,
        hex_id,
        remote_id,
        user_id,
        health_check_direction,
        health_check_enabled,
        health_check_rate,
        health_check_target,
        health_check_type,
      ]
    secrets: [psk]
    api:
      permission: "Account: Magic WAN Read"
      get: /accounts/{account_id}/magic/ipsec_tunnels/{ipsec_tunnel_id}
      notFound: [{ says: IPsec tunnel not found }]
      search: { items: ipsec_tunnels, keys: [[name]] }
    arguments:
      health_check_enabled: { to: health_check.enabled }
      health_check_target: { to: health_check.target.saved }
      health_check_type: { to: health_check.type }
      health_check_direction: { to: health_check.direction }
      health_check_rate: { to: health_check.rate }
      fqdn_id: { to: custom_remote_identities.fqdn_id }
      allow_null_cipher: { drop: true }
      hex_id: { drop: true }
      remote_id: { drop: true }
      user_id: { drop: true }

  cloudflare_magic_wan_static_route:
    formerly: [cloudflare_static_route]
    carried: [colo_names, colo_regions]
    api:
      permission: "Account: Magic WAN Read"
      get: /accounts/{account_id}/magic/routes/{route_id}
      notFound: [{ says: Route not found }]
      search:
        items: routes
        keys: [[prefix, nexthop]]
        spelling: { prefix: address, nexthop: address }
        narrow: [priority, description]
    arguments:
      colo_names: { to: scope.colo_names }
      colo_regions: { to: scope.colo_regions }

  cloudflare_address_map:
    api:
      permission: "Account: Address Maps Read"
      get: /accounts/{account_id}/addressing/address_maps/{address_map_id}
      search: { keys: [[description], [default_sni]], narrow: [default_sni] }
    arguments:
      ips: { pick: ip }

  cloudflare_byo_ip_prefix:
    carried: [prefix_id]
    arguments: { prefix_id: { drop: used-up } }
    lookUp: { dataSource: cloudflare_byo_ip_prefix, by: [account_id, prefix_id], gives: { asn: asn, cidr: cidr } }
    dropped:
      advertisement: v5 does not advertise or withdraw the prefix here. Its status at Cloudflare stays as it is.
    api:
      permission: "Account: IP Prefixes: Read"
      get: /accounts/{account_id}/addressing/prefixes/{prefix_id}
      search: { listsWhole: true, keys: [[cidr]], spelling: { cidr: address } }

  cloudflare_dls_prefix_binding:
    api:
      permission: "Account: Read on Regional Services"
      get: /accounts/{account_id}/dls/regional_services/prefix_bindings/{binding_id}
      search: { keys: [[prefix_id, cidr]], spelling: { cidr: address } }

  cloudflare_magic_network_monitoring_configuration:
    api:
      permission: "Account: Magic Network Monitoring Config Read"
      get: /accounts/{account_id}/mnm/config

  cloudflare_magic_network_monitoring_rule:
    api:
      permission: "Account: Magic Network Monitoring Config Read"
      get: /accounts/{account_id}/mnm/rules/{rule_id}
      search: { keys: [[name]] }

  cloudflare_magic_transit_cf1_site:
    api:
      permission: "Account: Magic WAN Read"
      get: /accounts/{account_id}/magic/cf1_sites/{cf1_site_id}
      search: { keys: [[name]], fields: { name: [name, body.name] } }

  cloudflare_magic_transit_connector:
    secrets: [license_key]
    api:
      permission: "Account: Magic WAN Read"
      get: /accounts/{account_id}/magic/connectors/{connector_id}
      search: { keys: [[device.id], [device.serial_number]] }

  cloudflare_magic_transit_site:
    api:
      permission: "Account: Magic WAN Read"
      get: /accounts/{account_id}/magic/sites/{site_id}
      search: { keys: [[name]] }

  cloudflare_magic_transit_site_acl:
    api:
      permission: "Account: Magic WAN Read"
      get: /accounts/{account_id}/magic/sites/{site_id}/acls/{acl_id}
      search: { keys: [[name]] }

  cloudflare_magic_transit_site_lan:
    api:
      permission: "Account: Magic WAN Read"
      get: /accounts/{account_id}/magic/sites/{site_id}/lans/{lan_id}
      search: { keys: [[physport, vlan_tag], [name]], mayBeEmpty: [vlan_tag], narrow: [name] }

  cloudflare_magic_transit_site_wan:
    api:
      permission: "Account: Magic WAN Read"
      get: /accounts/{account_id}/magic/sites/{site_id}/wans/{wan_id}
      search: { keys: [[physport, vlan_tag], [name]], mayBeEmpty: [vlan_tag], narrow: [name] }
