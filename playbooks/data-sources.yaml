# yaml-language-server: $schema=./playbook.schema.json
version: 1

provider:
  rewrite: provider
  dropped:
    api_client_logging: TF_LOG=debug logs the requests.
    max_backoff: v5 paces its retries itself.
    min_backoff: v5 paces its retries itself.
    retries: v5 paces its retries itself.
    rps: v5 has no limit of its own. Terraform's -parallelism slows it down.

dataSources:
  cloudflare_access_application: &application
    becomes: cloudflare_zero_trust_access_application
    arguments:
      name: { to: filter.name }
      domain: { to: filter.domain }
      exact: { to: filter.exact, default: true }
  cloudflare_zero_trust_access_application: *application

  cloudflare_access_identity_provider: &identity-provider
    becomes: cloudflare_zero_trust_access_identity_providers
    arguments: { name: { drop: used-up } }
    references:
      id:
        expression: "one([for found in self.result : found.id if found.name == was.name])"
        local: The new provider cannot look it up by its name, so it is taken from the list.
      type:
        expression: "one([for found in self.result : found.type if found.name == was.name])"
        local: The new provider cannot look it up by its name, so it is taken from the list.
  cloudflare_zero_trust_access_identity_provider:
    <<: *identity-provider
    staysToo: true

  cloudflare_account_roles:
    references: { roles: { expression: self.result } }
  cloudflare_accounts:
    references: { accounts: { expression: self.result } }

  cloudflare_api_token_permission_groups:
    becomes: cloudflare_api_token_permission_groups_list
    references:
      permissions:
        expression: "merge([for group in self.result : { (group.name) = group.id }]...)"
        local: The ID of each permission group, by its name.
      account:
        expression: '{ for group in self.result : group.name => group.id if contains(group.scopes, "com.cloudflare.api.account") }'
        local: The ID of each permission group, by its name.
      zone:
        expression: '{ for group in self.result : group.name => group.id if contains(group.scopes, "com.cloudflare.api.account.zone") }'
        local: The ID of each permission group, by its name.
      user:
        expression: '{ for group in self.result : group.name => group.id if contains(group.scopes, "com.cloudflare.api.user") }'
        local: The ID of each permission group, by its name.
      r2:
        expression: '{ for group in self.result : group.name => group.id if contains(group.scopes, "com.cloudflare.edge.r2.bucket") }'
        local: The ID of each permission group, by its name.

  cloudflare_dcv_delegation:
    references:
      id: { expression: self.uuid }
      hostname: { expression: '"${self.uuid}.dcv.cloudflare.com"' }

  cloudflare_device_posture_rules:
    becomes: cloudflare_zero_trust_device_posture_rules
    arguments: { name: { drop: used-up }, type: { drop: used-up } }
    references:
      rules:
        from: self.result
        where: { name: item.name == value, type: item.type == value }
  cloudflare_devices:
    gone: v5 cannot list devices, so what the state holds stands in for it.
  cloudflare_dlp_datasets:
    becomes: cloudflare_zero_trust_dlp_datasets
    references: { datasets: { expression: self.result } }
  cloudflare_gateway_app_types:
    becomes: cloudflare_zero_trust_gateway_app_types_list
    references: { app_types: { expression: self.result } }
  cloudflare_gateway_categories:
    becomes: cloudflare_zero_trust_gateway_categories_list
    references: { categories: { expression: self.result } }

  cloudflare_infrastructure_access_targets: &targets
    becomes: cloudflare_zero_trust_access_infrastructure_targets
    arguments: { ipv4: { to: ip_v4 }, ipv6: { to: ip_v6 } }
    references: { targets: { expression: self.result } }
  cloudflare_zero_trust_infrastructure_access_targets: *targets

  # v4 returned each of these lists sorted.
  cloudflare_ip_ranges:
    references:
      cidr_blocks: { expression: "sort(concat(self.ipv4_cidrs, self.ipv6_cidrs))" }
      ipv4_cidr_blocks: { expression: sort(self.ipv4_cidrs) }
      ipv6_cidr_blocks: { expression: sort(self.ipv6_cidrs) }

  cloudflare_list:
    becomes: cloudflare_lists
    staysToo: true
    arguments: { name: { drop: used-up } }
    references:
      id:
        expression: "one([for found in self.result : found.id if found.name == was.name])"
        local: The new provider cannot look it up by its name, so it is taken from the list.
      kind:
        expression: "one([for found in self.result : found.kind if found.name == was.name])"
        local: The new provider cannot look it up by its name, so it is taken from the list.
      description:
        expression: "one([for found in self.result : found.description if found.name == was.name])"
        local: The new provider cannot look it up by its name, so it is taken from the list.
      numitems:
        expression: "one([for found in self.result : found.num_items if found.name == was.name])"
        local: The new provider cannot look it up by its name, so it is taken from the list.
  cloudflare_lists:
    references: { lists: { expression: self.result } }

  cloudflare_load_balancer_pools:
    arguments: { filter: { drop: used-up }, pools: { drop: used-up } }
    references:
      pools: { from: self.result, where: { filter.name: "can(regex(value, item.name))" } }

  cloudflare_origin_ca_certificate:
    arguments: { id: { to: certificate_id } }
  cloudflare_origin_ca_root_certificate:
    gone: The root certificates do not change, so the one in the state stands in for it.

  cloudflare_record:
    becomes: cloudflare_dns_record
    rewrite: record-lookup
    types: { priority: number }
    arguments:
      hostname: { to: filter.name.exact }
      type: { to: filter.type, default: A }
      content: { to: filter.content.exact }
      priority: { drop: true, because: v4 read it only for MX and URI records. }
    references:
      hostname: { expression: self.name }
      value: { expression: self.content }

  cloudflare_rulesets:
    arguments:
      { filter: { drop: used-up }, include_rules: { drop: true, because: v5 lists rulesets without their rules. } }
    stillHas: [rulesets]
    references:
      rulesets:
        from: self.rulesets
        where:
          filter.id: item.id == value
          filter.kind: item.kind == value
          filter.name: can(regex(value, item.name))
          filter.phase: item.phase == value

  cloudflare_tunnel: &tunnel
    becomes: cloudflare_zero_trust_tunnel_cloudflared
    arguments:
      name: { to: filter.name }
      is_deleted: { to: filter.is_deleted }
    references:
      tunnel_type: { expression: self.tun_type }
  cloudflare_zero_trust_tunnel_cloudflared: *tunnel

  cloudflare_tunnel_virtual_network: &virtual-network
    becomes: cloudflare_zero_trust_tunnel_cloudflared_virtual_network
    arguments:
      name: { to: filter.name }
      is_deleted: { to: filter.is_deleted, default: false }
    references:
      is_default: { expression: self.is_default_network }
  cloudflare_zero_trust_tunnel_virtual_network: *virtual-network

  cloudflare_zone:
    rewrite: zone-lookup
    arguments:
      name: { to: filter.name }
      account_id: { to: filter.account.id }
    stillHas: [plan]
    references:
      account_id: { expression: self.account.id }
      plan: { expression: self.plan.name }

  cloudflare_zone_cache_reserve:
    references: { enabled: { expression: self.value == "on" } }

  cloudflare_zones:
    rewrite: zones-lookup
    types: { filter.paused: bool }
    arguments:
      filter: { to: . }
      filter.account_id: { to: account.id }
    references:
      zones:
        from: self.result
        where:
          filter.match: can(regex(value, item.name))
          filter.paused: item.paused == value
        defaults: { filter.paused: false }

  # The provider's documentation lists only a Write permission for the data sources below.
  cloudflare_zero_trust_tunnel_cloudflared_token:
    api:
      permission: "Account: Cloudflare Tunnel Write"
      get: /accounts/{account_id}/cfd_tunnel/{tunnel_id}/token
      stored: { id: tunnel_id, attribute: tunnel_token }
  cloudflare_zero_trust_tunnel_warp_connector_token:
    api:
      permission: "Account: Cloudflare Tunnel Write"
      get: /accounts/{account_id}/warp_connector/{tunnel_id}/token
  cloudflare_logpush_jobs:
    api: { permission: "Account or Zone: Logs Write", get: "/{scope}/logpush/jobs" }
  cloudflare_logpush_dataset_job:
    api: { permission: "Account or Zone: Logs Write", get: "/{scope}/logpush/datasets/{dataset_id}/jobs" }
