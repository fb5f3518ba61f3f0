import { describe, expect, test } from "vitest";
import { importSupportOf } from "../../src/analysis/choose-destinations.js";
import { cloudflare } from "../../src/cloudflare/pack.js";
import { apiPathFormat, importIdPartNames } from "../../src/playbook/import-id.js";
import { loadPlaybook } from "../../src/playbook/load-playbook.js";
import { hasNaturalKey } from "../../src/playbook/natural-key.js";
import { apiError } from "../support/api.js";
import { connected, success } from "../support/lookups.js";

const CERTIFICATE = `-----BEGIN CERTIFICATE-----
MIIBqTCCAU6gAwIBAgIUO3lw2o4TJHKMVqtIFF9P22MGWTQwCgYIKoZIzj0EAwIw
FjEUMBIGA1UEAwwLZXhhbXBsZS5jb20wHhcNMjYxMjE5MjAyODIwWhcNMzYxMjE2
MjAyODIwWjAWMRQwEgYDVQQDDAtleGFtcGxlLmNvbTBZMBMGByqGSM49AgEGCCqG
SM49AwEHA0IABPsvI1fYOjRKHax930TeXbSCE6rBCDfuqJ5i/rGK/bhZfzE0jjbd
dcMh9Qut3V4K/n09nZiz1PCPsB4EKB8kUS2jejB4MB0GA1UdDgQWBBTNK7Nz12kZ
ZmlnFbwcaNc/xeK6AzAfBgNVHSMEGDAWgBTNK7Nz12kZZmlnFbwcaNc/xeK6AzAP
BgNVHRMBAf8EBTADAQH/MCUGA1UdEQQeMByCC2V4YW1wbGUuY29tgg0qLmV4YW1w
bGUuY29tMAoGCCqGSM49BAMCA0kAMEYCIQDXdC/F55xDqGY2UZMeTWPgfSYxITov
huYDpu+nOo6KHQIhANDvfgLiogJ5zXLJw2vqCkUBRz9nMmrod1Rjw6DGFs6k
-----END CERTIFICATE-----`;
const EXPIRY = "2036-12-16T20:28:20Z";
const playbook = await loadPlaybook(cloudflare);
const v5 = cloudflare.releases.catalog("5.22.0").types;
const [A, Z] = [{ account_id: "a" }, { zone_id: "z" }];

/** The last part of the ID that is found, where the API has nothing but `result` at a path that ends in `ending`. */
async function find(type, attributes, ending, result, otherwise = apiError(404, "Not found")) {
  const { api, resolve } = await connected();
  api.intercept(({ path }) => (path.endsWith(ending) ? success(result, { total_pages: 1 }) : otherwise));
  const { api: place } = playbook.forType(`cloudflare_${type}`);
  const { format = apiPathFormat(place) } = importSupportOf(`cloudflare_${type}`, "5.22.0", playbook);
  const [{ kind, importId }] = await resolve([
    type,
    { ...(place.get.startsWith("/zones") ? Z : A), ...attributes },
    { format },
  ]);
  return importId?.split("/").at(-1) ?? kind;
}

describe("every v5 type", () => {
  test("can be found from its configuration, or says why not", () => {
    const lacking = Object.keys(v5).filter((type) => {
      const { api, noLookup, importId = {} } = playbook.forType(type);
      if (noLookup || !api) return !noLookup;
      const { attributes, readOnly } = v5[type];
      const isConfigured = (name) => name in attributes && !readOnly.includes(name);
      const own = importIdPartNames(apiPathFormat(api)).at(-1);
      const sources = [importId[own]?.from ?? importId[own] ?? [own, "id"]].flat();
      return api.get.endsWith("}") && !hasNaturalKey(api) && !sources.some((one) => isConfigured(one.split(".")[0]));
    });
    expect(lacking).toEqual([]);
  });

  test("has keys that its schema holds", () => {
    const strays = Object.keys(v5).flatMap((type) => {
      const { keys = [], fields = {} } = playbook.forType(type).api?.search ?? {};
      const isHeld = (field) => (fields[field] ?? [field]).some((one) => one.split(".")[0] in v5[type].attributes);
      return keys.flatMap((key) => key.fields ?? key).flatMap((field) => (isHeld(field) ? [] : `${type} ${field}`));
    });
    expect(strays).toEqual([]);
  });
});

const pageRule = (value) => ({ targets: [{ constraint: { value } }] });
const rule = (target, value) => ({ configuration: { target, value } });
const pack = (...hosts) => ({ type: "advanced", hosts });
const lockdown = (url, ...values) => ({ urls: [url], configurations: values.map((value) => ({ value })) });
const operation = (endpoint) => ({ method: "GET", host: "h", endpoint });

test.each([
  [
    "page_rule",
    "pagerules",
    { target: "www.example.com" },
    pageRule("www.example.com/"),
    pageRule("www.example.com/*"),
  ],
  [
    "page_rule",
    "pagerules",
    { target: "https://Example.com/a" },
    pageRule("https://example.com/a"),
    pageRule("https://example.com/a/"),
  ],
  [
    "access_rule",
    "rules",
    rule("ip6", "2001:DB8::1"),
    rule("ip6", "2001:0db8:0:0:0:0:0:0001"),
    rule("ip6", "2001:db8::2"),
  ],
  ["access_rule", "rules", rule("asn", "13335"), rule("asn", "AS13335"), rule("asn", "AS1333")],
  ["access_rule", "rules", rule("country", "as"), rule("country", "AS"), rule("country", "US")],
  ["filter", "filters", { expression: "ssl\n" }, { expression: "ssl" }, { expression: "not ssl" }],
  ["zone", "zones", { name: "bücher.example", account_id: null }, { name: "xn--bcher-kva.example" }, { name: "x" }],
  [
    "waiting_room",
    "rooms",
    { host: "Shop.example.com", path: "/" },
    { host: "shop.example.com", path: "/" },
    { host: "shop.example.com", path: "/a" },
  ],
  ["list_item", "items", { list_id: "l", ip: "192.0.2.1/32" }, { ip: "192.0.2.1" }, { ip: "192.0.2.1/31" }],
  ["api_shield_operation", "operations", operation("/u/{id}"), operation("/u/{var1}"), operation("/u/1")],
  [
    "certificate_pack",
    "packs",
    pack("b.example", "a.example"),
    pack("sni.cloudflaressl.com", "a.example", "b.example"),
    pack("b.example"),
  ],
  [
    "zone_lockdown",
    "lockdowns",
    lockdown("h", "192.0.2.1", "192.0.2.2"),
    lockdown("h/", "192.0.2.2", "192.0.2.1"),
    lockdown("h/", "192.0.2.1"),
  ],
  ["mtls_certificate", "certificates", { certificates: "A\r\nB\n" }, { certificates: "A\nB" }, { certificates: "A" }],
  ["stream_live_input", "inputs", { meta: '{"name":"n"}' }, { meta: { name: "n" } }, { meta: { name: "x" } }],
  [
    "custom_ssl",
    "certificates",
    { certificate: CERTIFICATE },
    { hosts: ["*.example.com"], expires_on: EXPIRY },
    { hosts: ["example.org"], expires_on: EXPIRY },
  ],
])("a %s in %s is matched as the API spells it: %#", async (type, ending, attributes, hit, miss) => {
  const item = (id, fields) => ({ id, uid: id, operation_id: id, ...fields });
  const fetched = type === "access_rule" ? success({}) : undefined;
  expect(await find(type, attributes, ending, [item("miss", miss), item("hit", hit)], fetched)).toBe("hit");
  expect(await find(type, attributes, ending, [item("miss", miss)], fetched)).toBe("missing");
});

test("a list may lie inside the result, and may be the only way to an object", async () => {
  const route = { prefix: "10.0.0.0/8", nexthop: "192.0.2.1" };
  expect(await find("magic_wan_static_route", route, "/routes", { routes: [{ id: "r", ...route }] })).toBe("r");
  const setting = { setting_id: "ciphers", hostname: "h" };
  const refused = apiError(405, "Method not allowed");
  expect(await find("hostname_tls_setting", setting, "/ciphers", [{ hostname: "h" }], refused)).toBe("h");
  expect(await find("hostname_tls_setting", setting, "/ciphers", [{ hostname: "x" }], refused)).toBe("missing");
});

test("an object with no key is never taken for the only one in its list", async () => {
  expect(await find("zero_trust_gateway_certificate", {}, "/certificates", [{ id: "only" }])).toBe("unknown");
  expect(await find("zero_trust_gateway_certificate", {}, "/certificates", [])).toBe("missing");
  expect(await find("zero_trust_dlp_predefined_profile", { profile_id: "p" }, "/none", [])).toBe("unknown");
});

test("a DNS record under its whole name is found without reading its zone", async () => {
  const record = { type: "A", name: "www.example.com", content: "192.0.2.1" };
  expect(await find("dns_record", record, "/dns_records", [{ id: "r", ...record }], apiError(403, "No"))).toBe("r");
});

describe("a stale ID that is answered with 400", () => {
  const named = { name: "n", type: "IP" };
  test.each([
    ["zero_trust_list", "/lists", "Anything"],
    ["zero_trust_gateway_policy", "/rules", "invalid rule id"],
    ["zero_trust_dns_location", "/locations", "Location ID is invalid"],
    ["zero_trust_gateway_proxy_endpoint", "/proxy_endpoints", "Proxy Endpoint ID is invalid"],
    ["healthcheck", "/healthchecks", "Object does not exist"],
  ])("is not found for a %s, whose list then decides", async (type, ending, message) => {
    const stale = (items) => find(type, { id: "stale", ...named }, ending, items, apiError(400, message));
    expect([await stale([{ id: "hit", ...named }]), await stale([])]).toEqual(["hit", "missing"]);
  });

  test("is a failure for another type, or another message", async () => {
    for (const type of ["healthcheck", "load_balancer"])
      await expect(find(type, { id: "stale" }, "/none", [], apiError(400, "Bad"))).rejects.toThrow("HTTP 400");
  });
});
