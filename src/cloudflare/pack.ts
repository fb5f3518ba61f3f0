import { readdirSync } from "node:fs";
import { packageFile } from "../base/package-file.js";
import type { Pack } from "../playbook/pack.js";
import { Releases } from "../provider/releases.js";
import { service } from "./api/service.js";
import { isSameRecordValue } from "./dns/dns-spelling.js";
import { matchDnsRecord } from "./dns/match-dns-record.js";
import { isSameDuration } from "./duration-spelling.js";
import { accessPolicy } from "./inline/access-policy.js";
import { splitTunnel } from "./inline/split-tunnel.js";
import { matchCertificate } from "./match-certificate.js";
import { matchTunnelRoute } from "./match-tunnel-route.js";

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
    matcher: { certificate: matchCertificate, "dns-record": matchDnsRecord, "tunnel-route": matchTunnelRoute },
    sameAs: { "dns-record": isSameRecordValue, duration: isSameDuration },
  },
  releases: new Releases(packageFile("playbooks", "catalogs")),
  service,
  converter: {
    name: "tf-migrate",
    dryRun: ["migrate", "--dry-run", "--source-version", "v4", "--target-version", "v5"],
  },
} satisfies Pack;
