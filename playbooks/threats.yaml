# yaml-language-server: $schema=./playbook.schema.json
version: 1
types:
  cloudflare_cloudforce_one_request:
    noLookup: the API lists them only in answer to a POST, and tfmend sends only GET
    api:
      permission: "Account: Cloudforce One Read"
      get: /accounts/{account_id}/cloudforce-one/requests/{request_id}

  cloudflare_cloudforce_one_request_priority:
    noLookup: the API lists them only in answer to a POST, and tfmend sends only GET
    api:
      permission: "Account: Cloudforce One Read"
      get: /accounts/{account_id}/cloudforce-one/requests/priority/{priority_id}

  cloudflare_cloudforce_one_request_asset:
    noLookup: the API lists them only in answer to a POST, and tfmend sends only GET
    api:
      permission: "Account: Cloudforce One Read"
      get: /accounts/{account_id}/cloudforce-one/requests/{request_id}/asset/{asset_id}

  cloudflare_cloudforce_one_request_message:
    noLookup: the API gives them only in answer to a POST, and tfmend sends only GET

  cloudflare_vulnerability_scanner_credential:
    secrets: [value]
    api:
      permission: "Account: Read on the vulnerability scanner"
      get: /accounts/{account_id}/vuln_scanner/credential_sets/{credential_set_id}/credentials/{credential_id}
      search: { paging: page, keys: [[name]] }

  cloudflare_vulnerability_scanner_credential_set:
    api:
      permission: "Account: Read on the vulnerability scanner"
      get: /accounts/{account_id}/vuln_scanner/credential_sets/{credential_set_id}
      search: { paging: page, keys: [[name]] }

  cloudflare_vulnerability_scanner_target_environment:
    api:
      permission: "Account: Read on the vulnerability scanner"
      get: /accounts/{account_id}/vuln_scanner/target_environments/{target_environment_id}
      search: { paging: page, keys: [[name]] }
