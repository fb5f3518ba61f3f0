import { expect, test } from "vitest";
import { createPacer } from "../../src/cloudflare/api/pacer.js";
import { sharedLog } from "../../src/cloudflare/api/shared-log.js";
import { scratch } from "../support/files.js";

const fourRequests = () => ({ XDG_CACHE_HOME: scratch(), TFMEND_RATE_LIMIT: "4/300" });

test.each([
  ["its share is used up", (pacer) => Promise.all([pacer.turn(), pacer.turn(), pacer.turn()]), 300],
  ["an earlier command has used that share", (_, env) => sharedLog(env).book(3), 300],
  ["the API says that few requests are left", (pacer) => pacer.observe('"default";r=1;t=30'), 30],
])("the pacer holds requests back, and says so once, when %s", async (_, prepare, seconds) => {
  const [env, stop, waits] = [fourRequests(), new AbortController(), []];
  const pacer = createPacer(stop.signal, (wait) => waits.push(wait), sharedLog(env));
  await prepare(pacer, env);
  const turns = Promise.allSettled([pacer.turn(), pacer.turn()]);
  stop.abort();
  expect((await turns).map(({ status }) => status)).toEqual(["rejected", "rejected"]);
  expect(waits).toHaveLength(1);
  expect(waits[0]).toBeGreaterThan(seconds - 20);
});

test("a caller that cannot explain a wait may use the rest of the quota, and no more", async () => {
  const log = sharedLog(fourRequests());
  log.book(3);
  const pacer = createPacer(AbortSignal.abort(), undefined, log);
  await pacer.turn();
  await expect(pacer.turn()).rejects.toThrow("aborted");
});

test("Cloudflare and a proxy have the limit, loopback has none, and a mistyped one is refused", () => {
  const quotaAt = (url) => sharedLog({ CLOUDFLARE_BASE_URL: url })?.quota.requests;
  const urls = [undefined, "https://proxy.invalid/v4", "http://127.0.0.1:9", "http://localhost:9", "http://[::1]:9"];
  expect(urls.map(quotaAt)).toEqual([1200, 1200, undefined, undefined, undefined]);
  expect(() => sharedLog({ TFMEND_RATE_LIMIT: "0/300" })).toThrow("TFMEND_RATE_LIMIT is not");
});
