# yaml-language-server: $schema=./playbook.schema.json
version: 1
types:
  cloudflare_workers_kv_namespace:
    api:
      permission: "Account: Workers KV Storage Read"
      get: /accounts/{account_id}/storage/kv/namespaces/{namespace_id}
      search: { listsWhole: true, perPage: 100, keys: [[title]] }

  cloudflare_workers_kv:
    renames: { key: key_name }
    readsBy: { key_name: key }
    upload: kv-value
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
      search: { items: buckets, idField: name, paging: cursor, perPage: 1000 }
    defaults: { jurisdiction: default }

  cloudflare_d1_database:
    readsBy: { uuid: id }
    api:
      permission: "Account: D1 Read"
      get: /accounts/{account_id}/d1/database/{database_id}
      search: { paging: page, idField: uuid, keys: [[name]] }
    defaults: { read_replication.mode: disabled }

  cloudflare_queue:
    renames: { name: queue_name }
    readsBy: { queue_id: id }
    defaults: { settings.delivery_delay: 0 }
    api:
      permission: "Account: Queues Read"
      get: /accounts/{account_id}/queues/{queue_id}
      search: { listsWhole: true, idField: queue_id, keys: [[queue_name]] }

  cloudflare_hyperdrive_config:
    secrets: [origin.password, origin.access_client_secret]
    api:
      permission: "Account: Hyperdrive Read"
      get: /accounts/{account_id}/hyperdrive/configs/{hyperdrive_id}
      search: { keys: [[name]] }

  cloudflare_pipeline:
    api:
      permission: "Account: Pipelines Read"
      get: /accounts/{account_id}/pipelines/v1/pipelines/{pipeline_id}
      search: { paging: page, keys: [[name]] }

  cloudflare_pipeline_sink:
    secrets: [config.credentials.secret_access_key, config.token]
    api:
      permission: "Account: Pipelines Read"
      get: /accounts/{account_id}/pipelines/v1/sinks/{sink_id}
      search: { paging: page, keys: [[name]] }

  cloudflare_pipeline_stream:
    api:
      permission: "Account: Pipelines Read"
      get: /accounts/{account_id}/pipelines/v1/streams/{stream_id}
      search: { paging: page, keys: [[name]] }

  # A queue can have only one consumer, so a create fails if the queue already has any.
  cloudflare_queue_consumer:
    api:
      permission: "Account: Queues Read"
      get: /accounts/{account_id}/queues/{queue_id}/consumers/{consumer_id}
      onCreate: fail
      search:
        listsWhole: true
        idField: consumer_id
        keys: [[type]]
        narrow: [script_name, script]
        fields: { script: [script_name] }

  cloudflare_secrets_store:
    api:
      permission: "Account: Secrets Store Read"
      get: /accounts/{account_id}/secrets_store/stores/{store_id}
      search: { paging: page, keys: [[name]] }

  cloudflare_secrets_store_secret:
    secrets: [value]
    api:
      permission: "Account: Secrets Store Read"
      get: /accounts/{account_id}/secrets_store/stores/{store_id}/secrets/{secret_id}
      search: { paging: page, keys: [[name]], skip: [{ attribute: status, equals: deleted }] }

  cloudflare_r2_bucket_cors:
    importId: { jurisdiction: jurisdiction }
    api:
      permission: "Account: Workers R2 Storage Read"
      get: /accounts/{account_id}/r2/buckets/{bucket_name}/cors
      headers: { cf-r2-jurisdiction: jurisdiction }
      notFound: [{ says: CORS configuration does not exist }]

  cloudflare_r2_bucket_event_notification:
    importId: { jurisdiction: jurisdiction }
    api:
      permission: "Account: Workers R2 Storage Read"
      get: /accounts/{account_id}/event_notifications/r2/{bucket_name}/configuration/queues/{queue_id}
      headers: { cf-r2-jurisdiction: jurisdiction }

  cloudflare_r2_bucket_lifecycle:
    importId: { jurisdiction: jurisdiction }
    api:
      permission: "Account: Workers R2 Storage Read"
      get: /accounts/{account_id}/r2/buckets/{bucket_name}/lifecycle
      headers: { cf-r2-jurisdiction: jurisdiction }

  cloudflare_r2_bucket_lock:
    importId: { jurisdiction: jurisdiction }
    api:
      permission: "Account: Workers R2 Storage Read"
      get: /accounts/{account_id}/r2/buckets/{bucket_name}/lock
      headers: { cf-r2-jurisdiction: jurisdiction }

  cloudflare_r2_bucket_sippy:
    secrets: [destination.secret_access_key, source.private_key, source.secret_access_key]
    importId: { jurisdiction: jurisdiction }
    api:
      permission: "Account: Workers R2 Storage Read"
      get: /accounts/{account_id}/r2/buckets/{bucket_name}/sippy
      headers: { cf-r2-jurisdiction: jurisdiction }

  cloudflare_r2_data_catalog:
    api:
      permission: "Account: Workers R2 Data Catalog Read"
      get: /accounts/{account_id}/r2-catalog/{bucket_name}

  cloudflare_r2_managed_domain:
    importId: { jurisdiction: jurisdiction }
    api:
      permission: "Account: Workers R2 Storage Read"
      get: /accounts/{account_id}/r2/buckets/{bucket_name}/domains/managed
      headers: { cf-r2-jurisdiction: jurisdiction }

  cloudflare_r2_custom_domain:
    importId: { jurisdiction: jurisdiction }
    api:
      permission: "Account: Workers R2 Storage Read"
      get: /accounts/{account_id}/r2/buckets/{bucket_name}/domains/custom/{domain}
      headers: { cf-r2-jurisdiction: jurisdiction }
      onCreate: fail
      search: { items: domains, idField: domain }
