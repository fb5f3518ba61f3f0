# yaml-language-server: $schema=./playbook.schema.json
version: 1
types:
  cloudflare_notification_policy:
    carried: [email_integration, pagerduty_integration, webhooks_integration]
    assigned: [conditions]
    api:
      permission: "Account: Notifications Read"
      get: /accounts/{account_id}/alerting/v3/policies/{policy_id}
      search: { listsWhole: true, keys: [[name, alert_type]] }
    rewrite: notification-policy
    arguments:
      filters.affected_components: { rewritten: true }
      email_integration: { to: mechanisms.email }
      email_integration.name: { drop: true }
      pagerduty_integration: { to: mechanisms.pagerduty }
      pagerduty_integration.name: { drop: true }
      webhooks_integration: { to: mechanisms.webhooks }
      webhooks_integration.name: { drop: true }

  cloudflare_notification_policy_webhooks:
    secrets: [secret]
    rereadable:
      url: The API returns it with the webhook.
    api:
      permission: "Account: Notifications Read"
      get: /accounts/{account_id}/alerting/v3/destinations/webhooks/{webhook_id}
      search: { listsWhole: true, keys: [[name]], narrow: [url] }

  cloudflare_logpush_job:
    rereadable:
      destination_conf: The API returns it with the job.
      ownership_challenge: It is needed only once, to create the job.
    # v4 stores an empty `ownership_challenge` even if the configuration leaves it out.
    emptyIsUnset: [ownership_challenge]
    defaults: { output_options.record_prefix: "{", output_options.record_suffix: "}\n" }
    defaultsWhen:
      - when: { attribute: output_options.output_type, equals: csv }
        defaults: { output_options.record_prefix: null, output_options.record_suffix: null }
    api:
      permission: "Account or Zone: Logs Write"
      get: /{scope}/logpush/jobs/{job_id}
      notFound: [{ says: job not found }]
      search: { listsWhole: true, keys: [[dataset, name], [dataset, destination_conf]], narrow: [destination_conf] }
    arguments:
      output_options.cve20214428: { to: cve_2021_44228 }
      output_options.timestamp_format: { default: unixnano }
      output_options.field_delimiter: { default: "," }
      output_options.output_type: { default: ndjson }
      output_options.record_prefix: { default: "{" }
      output_options.record_suffix: { default: "}\n" }
      output_options.sample_rate: { omits: 0, default: 1 }

  cloudflare_logpush_ownership_challenge:
    carried: [id, ownership_challenge_filename]
    secrets: [destination_conf]
    noLookup: it only sends a file to the destination, and the API keeps no object for it
    references:
      ownership_challenge_filename: { expression: "self.filename" }

  cloudflare_logpull_retention:
    renames: { enabled: flag }
    api:
      permission: "Zone: Logs Read"
      get: /zones/{zone_id}/logs/control/retention/flag

  cloudflare_observatory_scheduled_test:
    api:
      permission: "Zone: Zone Settings Read"
      get: /zones/{zone_id}/speed_api/schedule/{url}

  cloudflare_web_analytics_site:
    carried: [ruleset_id]
    rereadable:
      site_token: The API returns it with the site.
      snippet: The API returns it with the site.
    api:
      permission: "Account: Account Settings Read"
      get: /accounts/{account_id}/rum/site_info/{site_id}
      search:
        paging: page
        path: /accounts/{account_id}/rum/site_info/list
        idField: site_tag
        keys: [[ruleset.zone_tag], [host]]
        fields: { ruleset.zone_tag: [zone_tag] }
        ignoreCase: [host]
    references:
      ruleset_id: { expression: 'try(self.ruleset.id, "")' }

  cloudflare_web_analytics_rule:
    api:
      permission: "Account: Account Settings Read"
      get: /accounts/{account_id}/rum/v2/{ruleset_id}/rule/{rule_id}
      listOnly: true
      search:
        path: /accounts/{account_id}/rum/v2/{ruleset_id}/rules
        items: rules
        keys: [[host, paths]]
        mayBeEmpty: [host, paths]
        ignoreCase: [host]
