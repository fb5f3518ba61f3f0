import { describe, expect, test } from "vitest";
import { apiError } from "../support/api.js";
import { collection, connected } from "../support/lookups.js";
import { readStore } from "../support/estates/small-estate.js";
import { edgeText, record, repairFor, ZONE } from "../support/states.js";

const outcome = ({ kind, importId }) => importId ?? kind;
const Z = { zone_id: "z" };

describe("DNS records", () => {
  const records = [
    { id: "rr1", type: "A", name: "www.example.com", content: "192.0.2.1" },
    { id: "rr2", type: "A", name: "www.example.com", content: "192.0.2.2" },
    { id: "six", type: "AAAA", name: "example.com", content: "2001:db8::1" },
    { id: "mx10", type: "MX", name: "example.com", content: "mx.example.net", priority: 10 },
    { id: "mx20", type: "MX", name: "example.com", content: "mx.example.net", priority: 20 },
    { id: "split", type: "TXT", name: "example.com", content: '"v=DKIM1; p=AB" "cd \\"q\\""' },
    { id: "bare", type: "TXT", name: "example.com", content: "token" },
    { id: "quoted", type: "TXT", name: "example.com", content: '"token"' },
    { id: "idn", type: "CNAME", name: "xn--bcher-kva.example.com", content: "shop.example.net" },
    { id: "caa", type: "CAA", name: "example.com", data: { flags: 0, tag: "issue", value: "ca.example.net" } },
    { id: "twin1", type: "A", name: "*.example.com", content: "192.0.2.9" },
    { id: "twin2", type: "A", name: "*.example.com", content: "192.0.2.9" },
  ];
  test.each([
    [{ type: "A", name: "WWW", content: "192.0.2.2" }, "z/rr2"],
    [{ type: "A", name: "www.example.com.", content: "192.0.2.1" }, "z/rr1"],
    [{ type: "A", name: "www", content: "192.0.2.3" }, "missing"],
    [{ type: "AAAA", name: "@", content: "2001:0DB8:0:0:0:0:0:1" }, "z/six"],
    [{ type: "MX", name: "@", content: "MX.example.net.", priority: 20 }, "z/mx20"],
    [{ type: "TXT", name: "@", content: 'v=DKIM1; p=ABcd "q"' }, "z/split"],
    [{ type: "TXT", name: "@", content: 'v=DKIM1; p=abcd "q"' }, "missing"],
    [{ type: "TXT", name: "@", content: '"token"' }, "z/quoted"],
    [{ type: "CNAME", name: "bücher", content: "shop.example.net" }, "z/idn"],
    [{ type: "CAA", name: "@", data: [{ flags: "0", tag: "issue", value: "ca.example.net", port: 0 }] }, "z/caa"],
    [{ type: "CAA", name: "@", data: { flags: 128, tag: "issue", value: "ca.example.net" } }, "missing"],
    [{ type: "CNAME", name: "bücher", content: "other.example.net" }, "unknown"],
    [{ type: "CNAME", name: "free", content: "other.example.net" }, "missing"],
    [{ type: "A", name: "*", content: "192.0.2.9" }, "ambiguous"],
    [{ type: "A", name: "www", content: null }, "unknown"],
  ])("%j gives %s", async (attributes, expected) => {
    const { resolve } = await connected({
      "/zones/z": { id: "z", name: "example.com" },
      ...collection("/zones/z/dns_records", records),
    });
    expect((await resolve(["dns_record", { ...Z, ...attributes }])).map(outcome)).toEqual([expected]);
  });
});

describe("a repair", () => {
  const ONLINE = { offline: false, strategy: "reimport" };
  const zoneWith = (records) => ({
    [`/zones/${ZONE}`]: { id: ZONE, name: "example.com" },
    ...collection(`/zones/${ZONE}/dns_records`, records),
  });

  test("confirms the edge estate in at most 40 requests, and finds the tunnel route's real ID", async () => {
    const { api } = await connected(readStore("edge"));
    const { repair, of, files } = await repairFor(edgeText, ONLINE);
    expect([repair.unresolved, of("import").filter(({ confirmed }) => !confirmed), api.writes()]).toEqual([[], [], []]);
    expect(of("import").find(({ address }) => address.includes("cloudflared_route")).id).toMatch(
      /\/41dd71f8-fc54-c216-9a95-1beace9d30da$/,
    );
    expect(files.get("REVIEW.md")).toContain("lists one object with its network and virtual_network_id");
    expect(api.requests.length).toBeLessThanOrEqual(40);
  });

  test("confirms 5,000 records of one zone in at most 10 requests", async () => {
    const records = Array.from({ length: 5000 }, (_, index) => record(`cloudflare_record.r[${index}]`, index));
    const { api } = await connected(zoneWith(records.map(({ attributes: { id } }) => ({ id }))));
    expect((await repairFor(records, ONLINE)).of("import")).toHaveLength(5000);
    expect(api.requests.length).toBeLessThanOrEqual(10);
  });

  test("leaves what is gone or ambiguous untouched, until an ID is pinned", async () => {
    const twin = (id) => ({ id, type: "A", name: "example.com", content: "192.0.2.1" });
    await connected(zoneWith([twin("one"), twin("two")]));
    const records = [
      record("cloudflare_record.twin", 1),
      record("cloudflare_record.gone", 2, { content: "192.0.2.99" }),
    ];
    expect((await repairFor(records, ONLINE)).repair).toMatchObject({
      steps: [],
      unresolved: [
        { candidates: [{ importId: `${ZONE}/one` }, { importId: `${ZONE}/two` }] },
        { reason: expect.stringContaining("gone from Cloudflare") },
      ],
    });
    const pinned = async (id) =>
      (
        await repairFor(records, {
          ...ONLINE,
          decisions: { "cloudflare_record.twin": { action: "reimport", id: `${ZONE}/${id}` } },
        })
      ).of("import");
    expect([await pinned("two"), await pinned("typo")]).toMatchObject([[{ id: `${ZONE}/two`, confirmed: true }], []]);
  });

  test("a 403 names every missing permission at once, and is never taken for an absence", async () => {
    const { api } = await connected(readStore("edge"));
    api.intercept(
      ({ path }) => /dns_records|teamnet|workers\/routes/.test(path) && apiError(403, "Authentication error"),
    );
    await expect(repairFor(edgeText, ONLINE)).rejects.toThrow(
      /Cloudflare Tunnel Read[^]*DNS Read[^]*Workers Routes Read/,
    );
  });
});
