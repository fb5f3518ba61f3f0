# yaml-language-server: $schema=./playbook.schema.json
version: 1
types:
  cloudflare_zero_trust_dlp_custom_entry:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/dlp/entries/{entry_id}
      search:
        keys: [[profile_id, name], [name]]
        narrow: [pattern.regex]
        skip: [{ attribute: type, equals: predefined }, { attribute: type, equals: integration }]

  cloudflare_zero_trust_dlp_entry:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/dlp/entries/{entry_id}
      search:
        keys: [[profile_id, name], [name]]
        narrow: [pattern.regex]
        skip: [{ attribute: type, equals: predefined }, { attribute: type, equals: integration }]

  cloudflare_zero_trust_dlp_data_class:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/dlp/data_classes/{data_class_id}
      search: { keys: [[name]] }

  cloudflare_zero_trust_dlp_data_tag:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/dlp/data_tag_categories/{category_id}/data_tags/{tag_id}
      search: { keys: [[name]] }

  cloudflare_zero_trust_dlp_data_tag_category:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/dlp/data_tag_categories/{category_id}
      search: { keys: [[name]] }

  cloudflare_zero_trust_dlp_dataset:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/dlp/datasets/{dataset_id}
      onCreate: fail
      search: { keys: [[name]] }

  cloudflare_zero_trust_dlp_integration_entry:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/dlp/entries/{entry_id}

  cloudflare_zero_trust_dlp_predefined_entry:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/dlp/entries/{entry_id}

  cloudflare_zero_trust_dlp_sensitivity_group:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/dlp/sensitivity_groups/{sensitivity_group_id}
      search: { keys: [[name]] }

  cloudflare_zero_trust_dlp_sensitivity_level:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/dlp/sensitivity_groups/{sensitivity_group_id}/levels/{sensitivity_level_id}
      search: { keys: [[name]] }

  cloudflare_zero_trust_dlp_sensitivity_level_order:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/dlp/sensitivity_groups/{sensitivity_group_id}/level_order

  cloudflare_zero_trust_dlp_settings:
    api:
      permission: "Account: Zero Trust Read"
      get: /accounts/{account_id}/dlp/settings
