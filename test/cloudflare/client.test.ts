import { createServer } from "node:http";
import { expect, onTestFinished, test, vi } from "vitest";
import { createClient } from "../../src/cloudflare/api/client.js";
import { listAll } from "../../src/cloudflare/api/list-all.js";
import { apiError } from "../support/api.js";
import { connected, success, TOKEN } from "../support/lookups.js";

const ITEMS = ["a", "b", "c", "d", "e"].map((id) => ({ id }));
const pageOf = (number) => ITEMS.slice((number - 1) * 2, number * 2);
const numbered =
  (info) =>
  ({ query: { page = 1 } }) =>
    success(pageOf(Number(page)), info(Number(page)));
const byCursor =
  (info) =>
  ({ query: { cursor = "1" } }) =>
    success(pageOf(Number(cursor)), info(cursor < 3 ? String(Number(cursor) + 1) : ""));

async function list(reply, search = {}) {
  const { api, client } = await connected();
  api.intercept(reply);
  return { api, items: listAll(client.get, "/things", search) };
}

test.each([
  ["page numbers with total_pages", numbered((page) => ({ page, total_pages: 3 })), { perPage: 2 }, 3],
  ["page numbers with total_count alone", numbered(() => ({ total_count: 5 })), { perPage: 2 }, 3],
  ["page numbers with no totals", numbered(() => undefined), { paging: "page" }, 4],
  ["a list that is documented as single, but pages", numbered(() => ({ total_pages: 3 })), {}, 3],
  ["result_info.cursor", byCursor((cursor) => ({ cursor })), { paging: "cursor" }, 3],
  ["result_info.cursors.after", byCursor((after) => ({ cursors: { after } })), { paging: "cursor", perPage: 2 }, 3],
  [
    "a cursor on an empty page",
    ({ query }) => (query.cursor ? success(ITEMS) : success([], { cursor: "on" })),
    { paging: "cursor" },
    2,
  ],
  ["a plain array", () => success(ITEMS), {}, 1],
])("reads every page of %s", async (_, reply, search, requests) => {
  const { api, items } = await list(reply, search);
  expect(await items).toEqual(ITEMS);
  expect(api.requests).toHaveLength(requests);
});

test.each([
  ["success: false under HTTP 200", () => apiError(200, "Nope"), "reports a failure (Nope"],
  ["an HTML page", () => ({ headers: { "content-type": "text/html" }, body: "<html>Sign in</html>" }), "HTML page"],
  ["a 404 that is not the API's", () => ({ status: 404, body: "<html>nginx</html>" }), "HTTP 404"],
  ["a cut body", () => ({ body: '{"success":true,"result":[{"id"' }), "cut short"],
  ["a dropped connection", () => ({ hangUp: true }), "connection failed"],
  ["500 every time", () => apiError(500, "Broken"), "HTTP 500"],
  ["a repeated page", () => success(pageOf(1), { total_pages: 3 }), "repeats a page"],
  ["a repeated cursor", () => success([], { cursor: "same" }), "repeats a page"],
  ["fewer objects than it announces", () => success(pageOf(1), { total_pages: 1, total_count: 5 }), "2 of 5"],
  ["an object for a list", () => success({}), "not a list"],
  ["a wait of an hour", () => ({ ...apiError(429, "Slow down"), headers: { "retry-after": "3600" } }), "3600 seconds"],
])("%s is a failure, never a short list or an absence", async (_, reply, cause) => {
  await expect((await list(reply)).items).rejects.toMatchObject({
    kind: "failed",
    message: expect.stringContaining(cause),
  });
});

test("tries again after 500, and after 429 waits as long as Retry-After says", async () => {
  const { api } = await connected();
  const replies = [
    apiError(500, "Broken"),
    { ...apiError(429, "Slow down"), headers: { "retry-after": "2" } },
    success(ITEMS),
  ];
  api.intercept(() => replies.shift());
  const waits = [];
  expect((await createClient({ token: TOKEN }, (seconds) => waits.push(seconds)).get("/things")).result).toEqual(ITEMS);
  expect(Math.max(...waits)).toBe(2);
});

test("times out on a body that never ends", async () => {
  const server = createServer((_, response) => response.writeHead(200).write("{"));
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  await connected();
  vi.stubEnv("CLOUDFLARE_BASE_URL", `http://127.0.0.1:${server.address().port}`);
  vi.stubEnv("TFMEND_API_TIMEOUT", "1");
  await expect(createClient({ token: TOKEN }).get("/things")).rejects.toThrow("no answer within 1 seconds");
});

test("sends only GET, only the chosen credential, and a few requests at a time", async () => {
  const { api } = await connected();
  vi.stubEnv("CLOUDFLARE_API_KEY", "other");
  vi.stubEnv("CLOUDFLARE_EMAIL", "a@example.com");
  const seen = { open: 0, most: 0 };
  api.intercept(async ({ headers }) => {
    Object.assign(seen, { headers, most: Math.max(seen.most, ++seen.open) });
    await new Promise((resolve) => setTimeout(resolve, 20));
    seen.open--;
    return success([]);
  });
  const client = createClient({ token: TOKEN });
  await Promise.all(Array.from({ length: 20 }, (_, index) => client.get(`/things/${index}`)));
  expect(seen.most).toBeLessThanOrEqual(4);
  expect([seen.headers.authorization, seen.headers["x-auth-key"], api.writes()]).toEqual([
    `Bearer ${TOKEN}`,
    undefined,
    [],
  ]);
  await createClient({ key: "key", email: "b@example.com" }).get("/things");
  expect([seen.headers.authorization, seen.headers["x-auth-key"]]).toEqual([undefined, "key"]);
});

test("an error that echoes the token does not pass it on", async () => {
  await expect((await list(() => apiError(400, `Bad header ${TOKEN}`))).items).rejects.toThrow(
    "Bad header (sensitive)",
  );
});
