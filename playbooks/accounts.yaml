# yaml-language-server: $schema=./playbook.schema.json
version: 1
types:
  cloudflare_account:
    carried: [enforce_twofactor]
    importId: { account_id: id }
    # The provider leaves `type` out of an update, because an account's type cannot be changed.
    assigned: [type, legacy_flags]
    api:
      permission: "Account: Account Settings Read"
      get: /accounts/{account_id}
      search: { paging: page, path: /accounts, keys: [[name]] }
    arguments:
      enforce_twofactor: { to: settings.enforce_twofactor, default: false }

  cloudflare_account_member:
    renames: { email_address: email, role_ids: roles }
    api:
      permission: "Account: Account Settings Read"
      get: /accounts/{account_id}/members/{member_id}
      search:
        {
          listsWhole: true,
          paging: page,
          keys: [[user.email]],
          fields: { user.email: [email] },
          ignoreCase: [user.email],
        }
    unordered: [policies, policies.permission_groups, policies.resource_groups]

  cloudflare_api_token:
    carried: [policy]
    secrets: [value]
    apiForm: token
    api:
      permission: "User: API Tokens Read"
      get: /user/tokens/{token_id}
      search:
        paging: page
        keys: [[name]]
        skip: [{ attribute: status, equals: expired }, { attribute: status, contains: revoked }]
    arguments:
      policy: { to: policies }
      policy.effect: { default: allow }
      policy.permission_groups: { wrap: id }
      policy.resources: { logic: token-resources }

  cloudflare_account_token:
    secrets: [value]
    api:
      permission: "Account: Account API Tokens Read"
      get: /accounts/{account_id}/tokens/{token_id}
      search:
        paging: page
        keys: [[name]]
        skip: [{ attribute: status, equals: expired }, { attribute: status, contains: revoked }]

  cloudflare_account_subscription:
    api:
      permission: "Account: Billing Read"
      get: /accounts/{account_id}/subscriptions/{subscription_id}
      listOnly: true
      search: { keys: [[rate_plan.id]] }

  cloudflare_oauth_client:
    secrets: [client_secret]
    importId: { oauth_client_id: { from: [client_id, oauth_client_id] } }
    api:
      permission: "Account: OAuth Client Read"
      get: /accounts/{account_id}/oauth_clients/{oauth_client_id}
      onCreate: duplicate
      search: { idField: client_id, keys: [[client_name]] }

  cloudflare_organization:
    api:
      permission: "User: Read on organizations"
      get: /organizations/{organization_id}
      search: { keys: [[name]] }

  cloudflare_organization_profile:
    api:
      permission: "User: Read on organizations"
      get: /organizations/{organization_id}/profile

  cloudflare_share:
    api:
      permission: "Account: Read on resource sharing"
      get: /accounts/{account_id}/shares/{share_id}
      search: { paging: page, keys: [[name]], skip: [{ attribute: status, equals: deleted }] }

  cloudflare_share_recipient:
    api:
      permission: "Account: Read on resource sharing"
      get: /accounts/{account_id}/shares/{share_id}/recipients/{recipient_id}
      search: { paging: page, keys: [[account_id]], fields: { account_id: [recipient_account_id] } }

  cloudflare_share_resource:
    api:
      permission: "Account: Read on resource sharing"
      get: /accounts/{account_id}/shares/{share_id}/resources/{share_resource_id}
      search: { paging: page, keys: [[resource_type, resource_id]], skip: [{ attribute: status, equals: deleted }] }

  cloudflare_sso_connector:
    api:
      permission: "Account: SSO Connector Read"
      get: /accounts/{account_id}/sso_connectors/{sso_connector_id}
      search: { keys: [[email_domain]], ignoreCase: [email_domain] }

  cloudflare_user:
    api:
      permission: "User: User Details Read"
      get: /user

  cloudflare_user_group:
    api:
      permission: "Account: Account Settings Read"
      get: /accounts/{account_id}/iam/user_groups/{user_group_id}
      search: { paging: page, keys: [[name]] }

  cloudflare_user_group_members:
    api:
      permission: "Account: Account Settings Read"
      get: /accounts/{account_id}/iam/user_groups/{user_group_id}/members
