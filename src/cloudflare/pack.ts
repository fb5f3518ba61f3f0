// The pack for Cloudflare: everything that tfmend knows about that provider, which the rest of tfmend gets only through
// this object. `logic` holds the functions for what a YAML playbook cannot express, by the names that playbooks use.
// For example, `rewrite: dns-record` runs `dnsRecord`. So renaming a key under `logic` breaks playbooks, also the
// users' own.
import { readdirSync } from "node:fs";
import { packageFile } from "../base/files/package-file.js";
import type { Pack } from "../pack/pack.js";
import { Releases } from "../provider/releases.js";
import { identityProviderForm, pageRuleForm, rulesetForm, tokenForm } from "./api-forms.js";
import { service } from "./api/service.js";
import { accessApplication } from "./convert/access-application.js";
import { accessRules } from "./convert/access-rules.js";
import { argo, tieredCache } from "./convert/caching-and-routing.js";
import { customPage } from "./convert/custom-page.js";
import { recordDataSource, zoneDataSource, zonesDataSource } from "./convert/data-sources.js";
import { dlpProfile } from "./convert/dlp-profile.js";
import { dnsRecord } from "./convert/dns-record.js";
import { firewallRule } from "./convert/firewall-rule.js";
import { healthcheck } from "./convert/healthcheck.js";
import { listHostnames } from "./convert/list-hostnames.js";
import { magicFirewall } from "./convert/magic-firewall.js";
import { notificationPolicy } from "./convert/notification-policy.js";
import { originPulls } from "./convert/origin-pulls.js";
import { pageRule } from "./convert/page-rule.js";
import { providerBlock } from "./convert/provider-block.js";
import { recordHostname } from "./convert/record-hostname.js";
import { spectrumApplication } from "./convert/spectrum-application.js";
import { tunnelConfig } from "./convert/tunnel-config.js";
import { tunnelToken } from "./convert/tunnel-token.js";
import {
  asList,
  durationInSeconds,
  namesByIdentityProvider,
  nullUnlessTrue,
  queryParameters,
  tokenResources,
  urlWithPath,
} from "./convert/value-functions.js";
import { pagesProject, workersScript } from "./convert/workers.js";
import { zoneSettings } from "./convert/zone-settings.js";
import { isSameRecordValue } from "./dns/dns-spelling.js";
import { matchDnsRecord } from "./dns/match-dns-record.js";
import { isSameDuration } from "./duration-spelling.js";
import { accessPolicy } from "./inline/access-policy.js";
import { splitTunnel } from "./inline/split-tunnel.js";
import { workerSecret } from "./inline/worker-secret.js";
import { matchCertificate } from "./match-certificate.js";
import { matchTunnelRoute } from "./match-tunnel-route.js";
import { kvUpload, snippetUpload, workerUpload } from "./uploads.js";
import { isSameSourceUrl } from "./url-spelling.js";

const PLAYBOOKS_FOLDER = packageFile("playbooks");

export const cloudflare = {
  source: "cloudflare/cloudflare",
  name: "Cloudflare",
  playbooks: readdirSync(PLAYBOOKS_FOLDER)
    .filter((name) => name.endsWith(".yaml"))
    .sort()
    .map((name) => packageFile("playbooks", name)),
  // What an object can belong to, with the word for it in API paths. The account comes first, because v4 used the
  // account if a state entry has both.
  scopes: { account_id: "accounts", zone_id: "zones" },
  logic: {
    // `inline` and `joins` move a resource into another, such as a policy into its application.
    inline: { "access-policy": accessPolicy, "split-tunnel": splitTunnel },
    joins: { "worker-secret": workerSecret },
    // These find a live object in its collection, for an import.
    matcher: { certificate: matchCertificate, "dns-record": matchDnsRecord, "tunnel-route": matchTunnelRoute },
    // `sameAs`, `apiForm` and `upload` let `verify` compare values that are spelled, structured or sent differently.
    sameAs: { "dns-record": isSameRecordValue, duration: isSameDuration, "source-url": isSameSourceUrl },
    apiForm: {
      "identity-provider": identityProviderForm,
      "page-rule": pageRuleForm,
      ruleset: rulesetForm,
      token: tokenForm,
    },
    upload: { "kv-value": kvUpload, snippet: snippetUpload, worker: workerUpload },
    // `rewrite`, `value` and `reference` let `fix` convert a whole block, one argument, and a reference to an
    // attribute.
    rewrite: {
      "access-application": accessApplication,
      "access-rules": accessRules,
      argo,
      "custom-page": customPage,
      "dlp-profile": dlpProfile,
      "dns-record": dnsRecord,
      "firewall-rule": firewallRule,
      healthcheck,
      "list-hostnames": listHostnames,
      "magic-firewall": magicFirewall,
      "origin-pulls": originPulls,
      "notification-policy": notificationPolicy,
      "page-rule": pageRule,
      "pages-project": pagesProject,
      provider: providerBlock,
      "record-lookup": recordDataSource,
      "spectrum-application": spectrumApplication,
      "tiered-cache": tieredCache,
      "tunnel-config": tunnelConfig,
      "workers-script": workersScript,
      "zone-lookup": zoneDataSource,
      "zones-lookup": zonesDataSource,
      "zone-settings": zoneSettings,
    },
    value: {
      "as-list": asList,
      "names-by-provider": namesByIdentityProvider,
      "only-true": nullUnlessTrue,
      "query-parameters": queryParameters,
      seconds: durationInSeconds,
      "token-resources": tokenResources,
      "url-with-path": urlWithPath,
    },
    reference: { hostname: recordHostname, "tunnel-token": tunnelToken },
  },
  // The stored measurements of provider releases, which are used if the provider's binary is not installed.
  releases: new Releases(packageFile("playbooks", "catalogs")),
  service,
} satisfies Pack;
