# yaml-language-server: $schema=./playbook.schema.json
version: 1
types:
  cloudflare_zero_trust_tunnel_cloudflared:
    formerly: [cloudflare_tunnel]
    renames: { secret: tunnel_secret }
    secrets: [secret, tunnel_secret]
    rereadable:
      tunnel_token: The data source cloudflare_zero_trust_tunnel_cloudflared_token returns it.
    dropped:
      tunnel_token: Read it with the data source cloudflare_zero_trust_tunnel_cloudflared_token. The token itself stays valid.
      cname: Write it as the tunnel's ID followed by .cfargotunnel.com.
    api:
      permission: "Account: Cloudflare Tunnel Read"
      get: /accounts/{account_id}/cfd_tunnel/{tunnel_id}
      search:
        {
          listsWhole: true,
          perPage: 1000,
          queries: [{ is_deleted: "false" }],
          keys: [[name]],
          skip: [{ attribute: deleted_at }],
        }
    effects: { tunnel_secret: A new secret locks out every running connector. }
    references:
      cname: { expression: '"${self.id}.cfargotunnel.com"' }
      tunnel_token:
        dataSource: cloudflare_zero_trust_tunnel_cloudflared_token
        arguments: { account_id: self.account_id, tunnel_id: self.id }
        attribute: token
        unless: tunnel-token

  cloudflare_zero_trust_tunnel_cloudflared_config:
    formerly: [cloudflare_tunnel_config]
    api:
      permission: "Account: Cloudflare Tunnel Read"
      get: /accounts/{account_id}/cfd_tunnel/{tunnel_id}/configurations
    inherits: { config.ingress.origin_request: config.origin_request }
    # These defaults come from cloudflared's source code. v4 wrote them into every `origin_request`, and v5 has no
    # attribute for the last three.
    defaults:
      config.origin_request.connect_timeout: 30
      config.origin_request.disable_chunked_encoding: false
      config.origin_request.http2_origin: false
      config.origin_request.http_host_header: ""
      config.origin_request.match_sn_ito_host: false
      config.origin_request.bastionMode: false
      config.origin_request.proxyAddress: 127.0.0.1
      config.origin_request.proxyPort: 0
    # No request accepts `warp-routing` any more. The provider's own text says that it is on whenever the tunnel has a
    # route.
    assigned: [config.warp-routing]
    effects: { "*": This decides where the tunnel sends each request. }
    rewrite: tunnel-config
    arguments:
      config.ingress_rule: { to: ingress }
      config.warp_routing: { drop: true, because: Cloudflare switches it on for a tunnel that has a route. }
      config.origin_request.connect_timeout: { rewritten: true }
      config.origin_request.keep_alive_timeout: { rewritten: true }
      config.origin_request.tcp_keep_alive: { rewritten: true }
      config.origin_request.tls_timeout: { rewritten: true }
      config.origin_request.bastion_mode: { drop: true }
      config.origin_request.ip_rules: { drop: true, because: v5 cannot limit where the proxy may connect. }
      config.origin_request.proxy_address: { drop: true }
      config.origin_request.proxy_port: { drop: true }
      config.origin_request.access.aud_tag: { default: [] }
      config.origin_request.access.team_name: { default: "" }
      config.ingress_rule.origin_request.connect_timeout: { rewritten: true }
      config.ingress_rule.origin_request.keep_alive_timeout: { rewritten: true }
      config.ingress_rule.origin_request.tcp_keep_alive: { rewritten: true }
      config.ingress_rule.origin_request.tls_timeout: { rewritten: true }
      config.ingress_rule.origin_request.bastion_mode: { drop: true }
      config.ingress_rule.origin_request.ip_rules: { drop: true, because: v5 cannot limit where the proxy may connect. }
      config.ingress_rule.origin_request.proxy_address: { drop: true }
      config.ingress_rule.origin_request.proxy_port: { drop: true }
      config.ingress_rule.origin_request.access.aud_tag: { default: [] }
      config.ingress_rule.origin_request.access.team_name: { default: "" }
  cloudflare_zero_trust_tunnel_cloudflared_route:
    formerly: [cloudflare_tunnel_route, cloudflare_zero_trust_tunnel_route]
    # As the ID, v4 stores a checksum or the network itself. Only an ID that is a UUID is the API's ID of the route.
    importId: { route_id: { from: [id], match: "^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$" } }
    api:
      permission: "Account: Cloudflare Tunnel Read"
      get: /accounts/{account_id}/teamnet/routes/{route_id}
      search:
        {
          listsWhole: true,
          perPage: 1000,
          queries: [{ is_deleted: "false" }],
          matcher: tunnel-route,
          keys: [[network, virtual_network_id]],
          spelling: { network: address },
          skip: [{ attribute: deleted_at }],
        }

  cloudflare_zero_trust_tunnel_cloudflared_virtual_network:
    formerly: [cloudflare_tunnel_virtual_network, cloudflare_zero_trust_tunnel_virtual_network]
    api:
      permission: "Account: Cloudflare Tunnel Read"
      get: /accounts/{account_id}/teamnet/virtual_networks/{virtual_network_id}
      search:
        { listsWhole: true, queries: [{ is_deleted: "false" }], keys: [[name]], skip: [{ attribute: deleted_at }] }

  cloudflare_connectivity_directory_service:
    api:
      permission: "Account: Read on Connectivity Directory"
      get: /accounts/{account_id}/connectivity/directory/services/{service_id}
      search: { paging: page, idField: service_id, keys: [[name]] }

  cloudflare_zero_trust_network_hostname_route:
    api:
      permission: "Account: Cloudflare Tunnel Read"
      get: /accounts/{account_id}/zerotrust/routes/hostname/{hostname_route_id}
      search:
        paging: page
        queries: [{ is_deleted: "false" }]
        keys: [[hostname]]
        ignoreCase: [hostname]
        narrow: [tunnel_id]
        skip: [{ attribute: deleted_at }]

  cloudflare_zero_trust_tunnel_warp_connector:
    secrets: [tunnel_secret]
    api:
      permission: "Account: Cloudflare One Connector: WARP Read"
      get: /accounts/{account_id}/warp_connector/{tunnel_id}
      search: { paging: page, queries: [{ is_deleted: "false" }], keys: [[name]], skip: [{ attribute: deleted_at }] }

  cloudflare_zero_trust_tunnel_warp_connector_config:
    api:
      permission: "Account: Cloudflare One Connector: WARP Read"
      get: /accounts/{account_id}/warp_connector/{tunnel_id}/configurations
