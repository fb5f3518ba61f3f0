import { expect, onTestFinished, test, vi } from "vitest";
import { openRequestLog } from "../../src/cloudflare/api/open-request-log.js";
import { Pacer } from "../../src/cloudflare/api/pacer.js";
import { scratch } from "../support/files.js";

const fourRequests = () => ({ XDG_CACHE_HOME: scratch(), TFMEND_RATE_LIMIT: "4/300" });

const request = async (pacer, caller, headers = {}) => {
  await pacer.start(caller);
  pacer.finish(headers);
};
const thrice = async (work) => {
  for (let time = 0; time < 3; time++) await work();
};

test.each([
  ["its share is used up", (pacer, caller) => thrice(() => request(pacer, caller)), 300],
  ["an earlier command has used that share", (_, __, env) => thrice(() => openRequestLog(env).countOne()), 300],
  [
    "the API says that few requests are left",
    (...both) => request(both[0], both[1], { ratelimit: '"a";r=1;t=30' }),
    30,
  ],
])("the pacer holds requests back, and says so once, when %s", async (_, prepare, seconds) => {
  const [env, stop, waits] = [fourRequests(), new AbortController(), []];
  const [pacer, caller] = [new Pacer(openRequestLog(env)), { signal: stop.signal, onWait: (wait) => waits.push(wait) }];
  await prepare(pacer, caller, env);
  const turns = Promise.allSettled([pacer.start(caller), pacer.start(caller)]);
  stop.abort();
  expect((await turns).map(({ status }) => status)).toEqual(["rejected", "rejected"]);
  expect(waits).toHaveLength(1);
  expect(waits[0]).toBeGreaterThan(seconds - 20);
});

test("a request counts from its reply, since the API may have got it that late", async () => {
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => vi.useRealTimers());
  const [pacer, caller] = [new Pacer(openRequestLog(fourRequests())), { signal: AbortSignal.abort(), onWait: vi.fn() }];
  await request(pacer, caller);
  vi.advanceTimersByTime(301_000);
  await thrice(() => pacer.start(caller));
  vi.advanceTimersByTime(301_000);
  await expect(pacer.start(caller)).rejects.toThrow("aborted");
  await thrice(() => pacer.finish({}));
  await expect(pacer.start(caller)).rejects.toThrow("aborted");
});

test("a caller that cannot explain a wait may use the rest of the quota, and no more", async () => {
  const log = openRequestLog(fourRequests());
  await thrice(() => log.countOne());
  const [pacer, caller] = [new Pacer(log), { signal: AbortSignal.abort() }];
  await request(pacer, caller);
  await expect(pacer.start(caller)).rejects.toThrow("aborted");
});

test("Cloudflare and a proxy have the limit, loopback has none, and a mistyped one is refused", () => {
  const quotaAt = (url) => openRequestLog({ CLOUDFLARE_BASE_URL: url })?.quota.requests;
  const urls = [undefined, "https://proxy.invalid/v4", "http://127.0.0.1:9", "http://localhost:9", "http://[::1]:9"];
  expect(urls.map(quotaAt)).toEqual([1200, 1200, undefined, undefined, undefined]);
  expect(() => openRequestLog({ TFMEND_RATE_LIMIT: "0/300" })).toThrow("TFMEND_RATE_LIMIT is not");
});
