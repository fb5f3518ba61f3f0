import { readdirSync } from "node:fs";
import { packageFile } from "../base/files/package-file.js";
import type { Pack } from "../pack/pack.js";
import { Releases } from "../provider/releases.js";
import { identityProviderForm, pageRuleForm, rulesetForm, tokenForm } from "./api-forms.js";
import { service } from "./api/service.js";
import { accessApplication } from "./convert/access-application.js";
import { accessRules } from "./convert/access-rules.js";
import { dnsRecord } from "./convert/dns-record.js";
import { firewallRule } from "./convert/firewall.js";
import { hostname } from "./convert/hostname.js";
import { recordLookup, zoneLookup, zonesLookup } from "./convert/lookups.js";
import { notificationPolicy } from "./convert/notification-policy.js";
import { pageRule } from "./convert/page-rule.js";
import { dlpProfile, magicFirewall, pagesProject, providerBlock, workersScript } from "./convert/platform.js";
import { healthcheck, listHostnames, originPulls, spectrumApplication } from "./convert/traffic.js";
import { tunnelToken } from "./convert/tunnel-token.js";
import { tunnelConfig } from "./convert/tunnel.js";
import {
  asList,
  namesByProvider,
  onlyTrue,
  queryParameters,
  seconds,
  tokenResources,
  urlWithPath,
} from "./convert/values.js";
import { argo, customPage, tieredCache, zoneSettings } from "./convert/zone.js";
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

const FOLDER = packageFile("playbooks");

export const cloudflare = {
  source: "cloudflare/cloudflare",
  name: "Cloudflare",
  playbooks: readdirSync(FOLDER)
    .filter((name) => name.endsWith(".yaml"))
    .sort()
    .map((name) => packageFile("playbooks", name)),
  // Where both are stored, v4 used the account.
  scopes: { account_id: "accounts", zone_id: "zones" },
  logic: {
    inline: { "access-policy": accessPolicy, "split-tunnel": splitTunnel },
    joins: { "worker-secret": workerSecret },
    matcher: { certificate: matchCertificate, "dns-record": matchDnsRecord, "tunnel-route": matchTunnelRoute },
    sameAs: { "dns-record": isSameRecordValue, duration: isSameDuration, "source-url": isSameSourceUrl },
    apiForm: {
      "identity-provider": identityProviderForm,
      "page-rule": pageRuleForm,
      ruleset: rulesetForm,
      token: tokenForm,
    },
    upload: { "kv-value": kvUpload, snippet: snippetUpload, worker: workerUpload },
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
      "record-lookup": recordLookup,
      "spectrum-application": spectrumApplication,
      "tiered-cache": tieredCache,
      "tunnel-config": tunnelConfig,
      "workers-script": workersScript,
      "zone-lookup": zoneLookup,
      "zones-lookup": zonesLookup,
      "zone-settings": zoneSettings,
    },
    value: {
      "as-list": asList,
      "names-by-provider": namesByProvider,
      "only-true": onlyTrue,
      "query-parameters": queryParameters,
      seconds,
      "token-resources": tokenResources,
      "url-with-path": urlWithPath,
    },
    reference: { hostname, "tunnel-token": tunnelToken },
  },
  releases: new Releases(packageFile("playbooks", "catalogs")),
  service,
} satisfies Pack;
