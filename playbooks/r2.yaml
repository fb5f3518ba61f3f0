# yaml-language-server: $schema=./playbook.schema.json
version: 1
types:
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
