# yaml-language-server: $schema=./playbook.schema.json
version: 1
types:
  cloudflare_authenticated_origin_pulls:
    successors:
      - { type: cloudflare_authenticated_origin_pulls, when: { attribute: hostname } }
      - { type: cloudflare_authenticated_origin_pulls_settings }
    carried: [authenticated_origin_pulls_certificate]
    secrets: [private_key]
    importId: { hostname: { from: [hostname, config.hostname, id] } }
    api:
      permission: "Zone: SSL and Certificates Read"
      get: /zones/{zone_id}/origin_tls_client_auth/hostnames/{hostname}
    rewrite: origin-pulls

  cloudflare_authenticated_origin_pulls_settings:
    readsOther:
      enabled: >-
        Without a certificate, v4 set the zone setting tls_client_auth. This resource switches the zone's own certificate
        instead. To go on managing the old setting, stop managing this one, and add a cloudflare_zone_setting for it.
    api:
      permission: "Zone: SSL and Certificates Read"
      get: /zones/{zone_id}/origin_tls_client_auth/settings

  cloudflare_authenticated_origin_pulls_certificate:
    successors:
      - {
          type: cloudflare_authenticated_origin_pulls_hostname_certificate,
          when: { attribute: type, equals: per-hostname },
        }
      - { type: cloudflare_authenticated_origin_pulls_certificate, when: { attribute: type, equals: per-zone } }
    carried: [type]
    usedToReadBy: { until: 5.17.0, attributes: { certificate_id: id } }
    secrets: [private_key]
    api:
      permission: "Zone: SSL and Certificates Read"
      get: /zones/{zone_id}/origin_tls_client_auth/{certificate_id}
      search:
        {
          listsWhole: true,
          keys: [[certificate]],
          spelling: { certificate: pem },
          skip: [{ attribute: status, equals: deleted }],
        }
    arguments:
      type: { drop: used-up }

  cloudflare_authenticated_origin_pulls_hostname_certificate:
    secrets: [private_key]
    api:
      permission: "Zone: SSL and Certificates Read"
      get: /zones/{zone_id}/origin_tls_client_auth/hostnames/certificates/{certificate_id}
      search: { keys: [[certificate]], spelling: { certificate: pem }, skip: [{ attribute: status, equals: deleted }] }

  cloudflare_certificate_pack:
    dropped:
      wait_for_active_status: Remove it from the configuration. v5 does not wait for the certificate.
    api:
      permission: "Zone: SSL and Certificates Read"
      get: /zones/{zone_id}/ssl/certificate_packs/{certificate_pack_id}
      search:
        queries: [{ status: all }]
        keys: [[type, hosts]]
        ignoreCase: [hosts]
        apiAdds: { hosts: .cloudflaressl.com }
        narrow: [certificate_authority, validity_days, validation_method]
        skip: [{ attribute: status, equals: deleted }]
    arguments:
      validation_errors: { drop: true, because: v5 only reads it. }
      validation_records: { drop: true, because: v5 only reads it. }

  cloudflare_custom_hostname:
    secrets: [ssl.custom_key, ssl.custom_cert_bundle.custom_key]
    dropped:
      wait_for_ssl_pending_validation: Remove it from the configuration. v5 does not wait for validation.
    api:
      permission: "Zone: SSL and Certificates Read"
      get: /zones/{zone_id}/custom_hostnames/{custom_hostname_id}
      search: { listsWhole: true, perPage: 50, keys: [[hostname]], ignoreCase: [hostname] }
    defaults: { ssl.bundle_method: ubiquitous, ssl.wildcard: false }
    arguments:
      ssl: { takesFirst: true }
      ssl.settings: { takesFirst: true }
      ssl.type: { default: dv }
      ssl.settings.tls13: { to: tls_1_3 }

  cloudflare_custom_hostname_fallback_origin:
    api:
      permission: "Zone: SSL and Certificates Read"
      get: /zones/{zone_id}/custom_hostnames/fallback_origin

  cloudflare_custom_ssl:
    carried: [custom_ssl_options]
    dropped:
      custom_ssl_priority: v5 cannot order certificates. Their order at Cloudflare stays as it is.
    secrets: [custom_ssl_options.private_key, private_key]
    api:
      permission: "Zone: SSL and Certificates Read"
      get: /zones/{zone_id}/custom_certificates/{custom_certificate_id}
      search: { listsWhole: true, matcher: certificate, skip: [{ attribute: status, equals: deleted }] }
    arguments:
      custom_ssl_options: { to: . }
      custom_ssl_options.geo_restrictions: { to: geo_restrictions.label }

  cloudflare_hostname_tls_setting:
    renames: { setting: setting_id }
    readsBy: { setting_id: setting }
    noImport: its import ID has no place for the hostname
    api:
      permission: "Zone: SSL and Certificates Read"
      get: /zones/{zone_id}/hostnames/settings/{setting_id}/{hostname}
      listOnly: true
      search: { idField: hostname, keys: [[hostname]], ignoreCase: [hostname] }

  cloudflare_hostname_tls_setting_ciphers:
    successors: [{ type: cloudflare_hostname_tls_setting }]
    dropped:
      ports: Remove it from the configuration. The setting applies to every port.
    patches:
      - id: ciphers-setting
        reason: v5 has one type for all of a hostname's TLS settings, and this is the one named "ciphers".
        operations:
          - { op: test, path: /schema_version, value: 0 }
          - { op: add, path: /attributes/setting_id, value: ciphers }
        then: reshape
        confirmed: [5.8.4, 5.22.0]
    arguments:
      setting_id: { default: ciphers }
      value: { logic: as-list }

  cloudflare_keyless_certificate:
    api:
      permission: "Zone: SSL and Certificates Read"
      get: /zones/{zone_id}/keyless_certificates/{keyless_certificate_id}
      search:
        listsWhole: true
        keys: [[host, port], [host]]
        ignoreCase: [host]
        narrow: [name]
        skip: [{ attribute: status, equals: deleted }]

  cloudflare_mtls_certificate:
    secrets: [private_key]
    api:
      permission: "Account: Account SSL and Certificates Read"
      get: /accounts/{account_id}/mtls_certificates/{mtls_certificate_id}
      search: { listsWhole: true, keys: [[certificates], [name]], spelling: { certificates: pem }, narrow: [name] }

  cloudflare_origin_ca_certificate:
    dropped:
      min_days_for_renewal: v5 does not renew the certificate before it expires. Schedule the renewal yourself.
    noLookup: the API lists them by zone, and the resource names no zone
    api:
      permission: "Zone: SSL and Certificates Read"
      get: /certificates/{certificate_id}
      notFound: [{ says: Failed to read certificate from Database }]

  cloudflare_total_tls:
    assigned: [status]
    api:
      permission: "Zone: SSL and Certificates Read"
      get: /zones/{zone_id}/acm/total_tls

  cloudflare_certificate_authorities_hostname_associations:
    api:
      permission: "Zone: SSL and Certificates Read"
      get: /zones/{zone_id}/certificate_authorities/hostname_associations

  cloudflare_client_certificate:
    api:
      permission: "Zone: SSL and Certificates Read"
      get: /zones/{zone_id}/client_certificates/{client_certificate_id}
      search: { paging: page, keys: [[csr]], spelling: { csr: pem }, skip: [{ attribute: status, equals: revoked }] }

  cloudflare_custom_csr:
    api:
      permission: "Account or Zone: SSL and Certificates Read"
      get: /{scope}/custom_csrs/{custom_csr_id}
      search:
        paging: page
        keys: [[common_name, name]]
        mayBeEmpty: [name]
        ignoreCase: [common_name]
        narrow: [sans, key_type]

  cloudflare_custom_origin_trust_store:
    api:
      permission: "Zone: SSL and Certificates Read"
      get: /zones/{zone_id}/acm/custom_trust_store/{custom_origin_trust_store_id}
      search:
        paging: page
        keys: [[certificate]]
        spelling: { certificate: pem }
        skip: [{ attribute: status, equals: deleted }]

  cloudflare_origin_tls_compliance_modes:
    api:
      permission: "Zone: Read on its origin settings"
      get: /zones/{zone_id}/settings/origin_tls_compliance_modes

  cloudflare_zone_auto_origin_tls_kex:
    api:
      permission: "Zone: Read on its origin settings"
      get: /zones/{zone_id}/settings/auto_origin_tls_kex
