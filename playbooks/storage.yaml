# yaml-language-server: $schema=./playbook.schema.json
version: 1
types:
  cloudflare_workers_kv_namespace:
    api:
      permission: "Account: Workers KV Storage Read"
      get: /accounts/{account_id}/storage/kv/namespaces/{namespace_id}
      search: { perPage: 100, keys: [[title]] }

  cloudflare_workers_kv:
    renames: { key: key_name }
    readsBy: { key_name: key }
    importId: { key_name: key_name }
    api:
      permission: "Account: Workers KV Storage Read"
      get: /accounts/{account_id}/storage/kv/namespaces/{namespace_id}/values/{key_name}
      raw: true

  cloudflare_r2_bucket:
    importId: { bucket_name: name, jurisdiction: { from: [jurisdiction], default: default } }
    api:
      permission: "Account: Workers R2 Storage Read"
      get: /accounts/{account_id}/r2/buckets/{bucket_name}
      headers: { cf-r2-jurisdiction: jurisdiction }
    defaults: { jurisdiction: default }

  cloudflare_d1_database:
    readsBy: { uuid: id }
    api:
      permission: "Account: D1 Read"
      get: /accounts/{account_id}/d1/database/{database_id}
    defaults: { read_replication.mode: disabled }

  cloudflare_queue:
    renames: { name: queue_name }
    readsBy: { queue_id: id }
    api:
      permission: "Account: Queues Read"
      get: /accounts/{account_id}/queues/{queue_id}

  cloudflare_hyperdrive_config:
    secrets: [origin.password, origin.access_client_secret]
    api:
      permission: "Account: Hyperdrive Read"
      get: /accounts/{account_id}/hyperdrive/configs/{hyperdrive_id}

  cloudflare_r2_custom_domain:
    api:
      permission: "Account: Workers R2 Storage Read"
      get: /accounts/{account_id}/r2/buckets/{bucket_name}/domains/custom/{domain}
      headers: { cf-r2-jurisdiction: jurisdiction }
      onCreate: fail
