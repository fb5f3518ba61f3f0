import Cloudflare from "cloudflare";
import { expect, onTestFinished, test } from "vitest";
import { apiError, startApi } from "./api.js";
import { readStore } from "./estates/small-estate.js";

const zone_id = "1a0320d60a1f4bb0cc91254d1d1cff7b";
const account_id = "a11ce0000000000000000000000000a1";

async function edge() {
  const api = await startApi(readStore("edge"));
  onTestFinished(api.close);
  return { api, client: new Cloudflare({ baseURL: api.url, apiToken: api.env.CLOUDFLARE_API_TOKEN, maxRetries: 0 }) };
}

test("pages and filters a collection", async () => {
  const { api, client } = await edge();
  const names = [];
  for await (const record of client.dns.records.list({ zone_id, type: "TXT", per_page: 2 })) names.push(record.name);
  expect(names).toEqual(["_dmarc.example.com", "its.example.com", "0.example.com"]);
  const path = `/zones/${zone_id}/dns_records`;
  expect(api.requests[1]).toEqual({ method: "GET", path, query: { type: "TXT", per_page: "2", page: "2" } });
  expect(api.writes()).toEqual([]);
});

test("tells an empty collection from a missing object", async () => {
  const { client } = await edge();
  expect((await client.zeroTrust.gateway.locations.list({ account_id })).result).toEqual([]);
  await expect(client.dns.records.get("f".repeat(32), { zone_id })).rejects.toMatchObject({ status: 404 });
  await expect(client.r2.buckets.get("logs", { account_id })).rejects.toMatchObject({ status: 404 });
});

test("serves settings, phase entry points and the token's status", async () => {
  const { client } = await edge();
  expect((await client.zones.settings.get("ssl", { zone_id })).value).toBe("strict");
  expect((await client.zones.settings.get("brotli", { zone_id })).value).toBe("off");
  expect((await client.rulesets.phases.get("http_request_dynamic_redirect", { zone_id })).description).toBe(
    "Redirects",
  );
  expect((await client.user.tokens.verify()).status).toBe("active");
});

test("creates, edits and deletes", async () => {
  const { api, client } = await edge();
  const { id } = await client.dns.records.create({ zone_id, type: "A", name: "new", content: "192.0.2.9" });
  await client.dns.records.edit(id, { zone_id, ttl: 60 });
  expect(api.store[`/zones/${zone_id}/dns_records/${id}`]).toMatchObject({ name: "new.example.com", ttl: 60 });
  await client.dns.records.delete(id, { zone_id });
  expect(api.store).toEqual(readStore("edge"));
  expect(api.writes().map(({ method }) => method)).toEqual(["POST", "PATCH", "DELETE"]);
});

test("fails the requests that a test intercepts, until it stops", async () => {
  const { api, client } = await edge();
  const stop = api.intercept(({ path }) => (path === "/zones" ? { hangUp: true } : apiError(429, "Slow down")));
  await expect(client.zones.get({ zone_id })).rejects.toMatchObject({ status: 429 });
  await expect(client.zones.list()).rejects.toThrow("Connection error");
  stop();
  expect((await client.zones.get({ zone_id })).name).toBe("example.com");
});
