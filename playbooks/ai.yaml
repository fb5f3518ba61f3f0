# yaml-language-server: $schema=./playbook.schema.json
version: 1
types:
  cloudflare_ai_gateway:
    api:
      permission: "Account: AI Gateway Read"
      get: /accounts/{account_id}/ai-gateway/gateways/{id}
      search: { paging: page }

  cloudflare_ai_gateway_dynamic_routing:
    noLookup: its list is not in the API's usual format
    api:
      permission: "Account: AI Gateway Read"
      get: /accounts/{account_id}/ai-gateway/gateways/{gateway_id}/routes/{id}

  cloudflare_ai_search_instance:
    api:
      permission: "Account: Read on AI Search"
      get: /accounts/{account_id}/ai-search/instances/{id}
      search: { paging: page }

  cloudflare_ai_search_namespace:
    api:
      permission: "Account: Read on AI Search"
      get: /accounts/{account_id}/ai-search/namespaces/{name}
      onCreate: fail
      search: { paging: page, idField: name }

  cloudflare_ai_search_token:
    secrets: [cf_api_key]
    api:
      permission: "Account: Read on AI Search"
      get: /accounts/{account_id}/ai-search/tokens/{id}
      search: { paging: page, keys: [[name]], narrow: [cf_api_id] }

  cloudflare_zero_trust_access_ai_controls_mcp_portal:
    api:
      permission: "Account: MCP Portals Read"
      get: /accounts/{account_id}/access/ai-controls/mcp/portals/{id}
      search: { paging: page }

  cloudflare_zero_trust_access_ai_controls_mcp_server:
    secrets: [auth_credentials]
    api:
      permission: "Account: MCP Portals Read"
      get: /accounts/{account_id}/access/ai-controls/mcp/servers/{id}
      search: { paging: page }
