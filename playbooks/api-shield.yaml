# yaml-language-server: $schema=./playbook.schema.json
version: 1
types:
  cloudflare_api_shield_discovery_operation:
    api:
      permission: "Zone: Domain API Gateway Read"
      get: /zones/{zone_id}/api_gateway/discovery/operations/{operation_id}
      listOnly: true
      onCreate: overwrite
      search: { paging: page }

  cloudflare_schema_validation_operation_settings:
    api:
      permission: "Zone: Domain API Gateway Read"
      get: /zones/{zone_id}/schema_validation/settings/operations/{operation_id}

  cloudflare_schema_validation_schemas:
    api:
      permission: "Zone: Domain API Gateway Read"
      get: /zones/{zone_id}/schema_validation/schemas/{schema_id}
      search: { paging: page, idField: schema_id, queries: [{ omit_source: "true" }], keys: [[name]] }

  cloudflare_schema_validation_settings:
    api:
      permission: "Zone: Domain API Gateway Read"
      get: /zones/{zone_id}/schema_validation/settings

  cloudflare_token_validation_config:
    api:
      permission: "Zone: Domain API Gateway Read"
      get: /zones/{zone_id}/token_validation/config/{config_id}
      search: { paging: page, keys: [[title]] }

  cloudflare_token_validation_rules:
    api:
      permission: "Zone: Domain API Gateway Read"
      get: /zones/{zone_id}/token_validation/rules/{rule_id}
      search: { paging: page, keys: [[title]], narrow: [expression] }
