# yaml-language-server: $schema=./playbook.schema.json
version: 1
types:
  cloudflare_workers_script:
    formerly: [cloudflare_worker_script]
    renames: { name: script_name }
    carried:
      [
        module,
        analytics_engine_binding,
        d1_database_binding,
        hyperdrive_config_binding,
        kv_namespace_binding,
        plain_text_binding,
        queue_binding,
        r2_bucket_binding,
        secret_text_binding,
        service_binding,
        webassembly_binding,
      ]
    dropped:
      dispatch_namespace: This type manages only ordinary Workers in v5. Check that the plan does not upload a second script.
      tags: Remove them from the configuration.
    readsBy: { script_name: name }
    secrets: [secret_text_binding.text, bindings.text, bindings.key_base64, bindings.key_jwk, assets.jwt]
    api:
      permission: "Account: Workers Scripts Read"
      get: /accounts/{account_id}/workers/scripts/{script_name}
      raw: true
    upload: worker
    outsideSecrets:
      { in: bindings, when: { attribute: type, equals: secret_text }, keptBy: { keep_bindings: [secret_text] } }
    harmless:
      - {
          attribute: keep_bindings,
          from: null,
          to: [secret_text],
          reason: an upload keeps the secrets that it does not list,
        }
    # The defaults are those of the API's specification. v4 sends an empty `compatibility_date` and `placement.mode`
    # even if the configuration leaves them out.
    defaults: { logpush: false, usage_model: standard, observability.enabled: false }
    emptyIsUnset: [compatibility_date, placement.mode]
    effects: { bindings: "The script reaches its variables, secrets and storage through these." }
    rewrite: workers-script
    arguments:
      module: { to: main_module, rewritten: true }
      placement:
        {
          note: "v5.22.0 uploads a Worker that has it with no settings and no bindings at all. Try the next upload in a test environment.",
        }
      analytics_engine_binding: { to: bindings, keepsEmpty: true, with: { type: analytics_engine } }
      d1_database_binding: { to: bindings, keepsEmpty: true, with: { type: d1 } }
      d1_database_binding.database_id: { to: id }
      hyperdrive_config_binding: { to: bindings, keepsEmpty: true, with: { type: hyperdrive } }
      hyperdrive_config_binding.binding: { to: name }
      kv_namespace_binding: { to: bindings, keepsEmpty: true, with: { type: kv_namespace } }
      plain_text_binding: { to: bindings, keepsEmpty: true, with: { type: plain_text } }
      queue_binding: { to: bindings, keepsEmpty: true, with: { type: queue } }
      queue_binding.binding: { to: name }
      queue_binding.queue: { to: queue_name }
      r2_bucket_binding: { to: bindings, keepsEmpty: true, with: { type: r2_bucket } }
      secret_text_binding: { to: bindings, keepsEmpty: true, with: { type: secret_text } }
      service_binding: { to: bindings, keepsEmpty: true, with: { type: service } }
      webassembly_binding: { to: bindings, keepsEmpty: true, with: { type: wasm_module } }
      webassembly_binding.module: { to: part }

  cloudflare_worker_secret:
    aliases: [cloudflare_workers_secret]
    secrets: [secret_text]
    removed:
      action: manual
      joins: worker-secret
      content: >-
        `tfmend fix` gives the secret to its cloudflare_workers_script, as a binding of type secret_text. The API never returns it, so
        make sure that you hold its value somewhere else first.

  cloudflare_workers_route:
    formerly: [cloudflare_worker_route]
    renames: { script_name: script }
    api:
      permission: "Zone: Workers Routes Read"
      get: /zones/{zone_id}/workers/routes/{route_id}
      search: { listsWhole: true, keys: [[pattern]], spelling: { pattern: url } }

  cloudflare_workers_custom_domain:
    formerly: [cloudflare_worker_domain, cloudflare_workers_domain]
    api:
      permission: "Account: Workers Scripts Read"
      get: /accounts/{account_id}/workers/domains/{domain_id}
      search: { listsWhole: true, keys: [[hostname]], ignoreCase: [hostname] }

  cloudflare_workers_cron_trigger:
    formerly: [cloudflare_worker_cron_trigger]
    api:
      permission: "Account: Workers Scripts Read"
      get: /accounts/{account_id}/workers/scripts/{script_name}/schedules
    arguments:
      schedules: { wrap: cron }

  cloudflare_workers_for_platforms_dispatch_namespace:
    formerly: [cloudflare_workers_for_platforms_namespace]
    readsBy: { namespace_name: name }
    importId: { dispatch_namespace: name }
    api:
      permission: "Account: Workers Scripts Read"
      get: /accounts/{account_id}/workers/dispatch/namespaces/{dispatch_namespace}
      search: { listsWhole: true, idField: namespace_name }

  cloudflare_pages_project:
    secrets: [deployment_configs.*.secrets, deployment_configs.*.env_vars.*.value]
    rereadable:
      build_config.web_analytics_token: The API returns it with the project.
      canonical_deployment.build_config.web_analytics_token: The API returns it with the project.
      latest_deployment.build_config.web_analytics_token: The API returns it with the project.
      canonical_deployment.env_vars.*.value: It describes a past deployment.
      latest_deployment.env_vars.*.value: It describes a past deployment.
    outsideSecrets: { in: deployment_configs.*.env_vars, when: { attribute: type, equals: secret_text } }
    importId: { project_name: name }
    # v4 sends these even if the configuration leaves them out, and a project in a recorded API reply has them.
    emptyIsUnset:
      [
        build_config.build_command,
        build_config.destination_dir,
        build_config.root_dir,
        build_config.web_analytics_tag,
        build_config.web_analytics_token,
      ]
    api:
      permission: "Account: Cloudflare Pages Read"
      get: /accounts/{account_id}/pages/projects/{project_name}
      search: { paging: page, idField: name }
    rewrite: pages-project
    arguments:
      # v5 fails after an apply in which one of the next three is an empty list.
      deployment_configs.*.compatibility_flags: { omits: [] }
      source.config.preview_branch_excludes: { omits: [] }
      source.config.preview_branch_includes: { omits: [] }
      build_config.build_caching: { default: false }
      source.config.pr_comments_enabled: { default: true }
      source.config.preview_deployment_setting: { default: all }
      # v5 also fails unless the configuration has both `preview` and `production`.
      deployment_configs.preview: { default: { fail_open: false } }
      deployment_configs.production: { default: { fail_open: false } }
      deployment_configs.*.environment_variables: { to: env_vars, wrap: value, isMap: true, with: { type: plain_text } }
      deployment_configs.*.secrets: { to: env_vars, wrap: value, isMap: true, with: { type: secret_text } }
      deployment_configs.*.d1_databases: { wrap: id, isMap: true }
      deployment_configs.*.durable_object_namespaces: { wrap: namespace_id, isMap: true }
      deployment_configs.*.kv_namespaces: { wrap: namespace_id, isMap: true }
      deployment_configs.*.r2_buckets: { wrap: name, isMap: true }
      deployment_configs.*.service_binding: { to: services, keyedBy: name }
      deployment_configs.*.fail_open: { default: false }
      source.config.production_deployment_enabled: { to: production_deployments_enabled, default: true }

  cloudflare_pages_domain:
    renames: { domain: name }
    readsBy: { name: domain }
    refilled: [id]
    importId: { domain_name: name }
    api:
      permission: "Account: Cloudflare Pages Read"
      get: /accounts/{account_id}/pages/projects/{project_name}/domains/{domain_name}
      search: { listsWhole: true, idField: name }

  cloudflare_flagship_app:
    api:
      permission: "Account: Flagship Read"
      get: /accounts/{account_id}/flagship/apps/{app_id}
      search: { keys: [[name]] }

  cloudflare_flagship_flag:
    importId: { flag_key: { from: [key, flag_key] } }
    api:
      permission: "Account: Flagship Read"
      get: /accounts/{account_id}/flagship/apps/{app_id}/flags/{flag_key}
      onCreate: fail

  cloudflare_worker:
    api:
      permission: "Account: Workers Scripts Read"
      get: /accounts/{account_id}/workers/workers/{worker_id}
      search: { paging: page, keys: [[name]] }

  cloudflare_worker_version:
    secrets: [assets.jwt, bindings.key_base64, bindings.key_jwk, bindings.text]
    noLookup: a version has no name
    api:
      permission: "Account: Workers Scripts Read"
      get: /accounts/{account_id}/workers/workers/{worker_id}/versions/{version_id}
      search: { paging: page }

  cloudflare_workers_deployment:
    api:
      permission: "Account: Workers Scripts Read"
      get: /accounts/{account_id}/workers/scripts/{script_name}/deployments/{deployment_id}
      search: { items: deployments, keys: [[versions.version_id]], narrow: [versions.percentage] }

  cloudflare_workers_script_subdomain:
    api:
      permission: "Account: Workers Scripts Read"
      get: /accounts/{account_id}/workers/scripts/{script_name}/subdomain

  cloudflare_workflow:
    api:
      permission: "Account: Workers Scripts Read"
      get: /accounts/{account_id}/workflows/{workflow_name}

  cloudflare_ai_gateway:
    api:
      permission: "Account: AI Gateway Read"
      get: /accounts/{account_id}/ai-gateway/gateways/{id}
      search: { listsWhole: true, paging: page }

  cloudflare_ai_gateway_dynamic_routing:
    noLookup: its list is not in the API's usual format
    api:
      permission: "Account: AI Gateway Read"
      get: /accounts/{account_id}/ai-gateway/gateways/{gateway_id}/routes/{id}

  cloudflare_ai_search_instance:
    api:
      permission: "Account: Read on AI Search"
      get: /accounts/{account_id}/ai-search/instances/{id}
      search: { listsWhole: true, paging: page }

  cloudflare_ai_search_namespace:
    api:
      permission: "Account: Read on AI Search"
      get: /accounts/{account_id}/ai-search/namespaces/{name}
      onCreate: fail
      search: { listsWhole: true, paging: page, idField: name }

  cloudflare_ai_search_token:
    secrets: [cf_api_key]
    api:
      permission: "Account: Read on AI Search"
      get: /accounts/{account_id}/ai-search/tokens/{id}
      search: { listsWhole: true, paging: page, keys: [[name]], narrow: [cf_api_id] }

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
