import { expect, test } from "vitest";
import { apiError } from "../support/api.js";
import { behindRelay, RECORDS, records } from "./behind-relay.js";

const page = (result, total_pages = 1) => ({ body: { success: true, result, result_info: { total_pages } } });
const resultsOf = (replies) => replies.map(({ body }) => body.result);
const onListing = (api, reply) => api.intercept((request) => request.path === RECORDS && reply(request));

test("a thousand records take two requests, and only the API says that one is gone", async () => {
  const objects = records(1000);
  const { api, readAll, send } = await behindRelay(objects);
  expect(resultsOf(await readAll(Object.keys(objects)))).toEqual(Object.values(objects));
  expect(api.requests).toHaveLength(2);

  api.store[`${RECORDS}/new`] = { id: "new" };
  expect([(await send(`${RECORDS}/new`)).status, (await send(`${RECORDS}/gone`)).status]).toEqual([200, 404]);
  expect(api.requests).toHaveLength(4);
});

test("a zone's settings come from their listing, and one that it lacks is asked for", async () => {
  const { api, readAll } = await behindRelay();
  const listed = ["ssl", "http3", "brotli"].map((id) => (api.store[`/zones/z/settings/${id}`] = { id, value: "on" }));
  api.intercept(({ path }) => path.endsWith("/settings") && page(listed));
  const names = ["ssl", "http3", "brotli", "0rtt"];
  expect(resultsOf(await readAll(names.map((id) => `/zones/z/settings/${id}`))).map(({ id }) => id)).toEqual(names);
  expect(api.requests.map(({ path }) => path.split("/").at(-1))).toEqual(["ssl", "settings", "0rtt"]);
});

test.each([
  [
    "shifts between its pages",
    (all) =>
      ({ query }) =>
        page(query.page === "1" ? all.slice(0, 10) : all.slice(13), 2),
  ],
  ["repeats a page", (all) => () => page(all.slice(0, 10), 3)],
  [
    "fails on its second page",
    (all) =>
      ({ query }) =>
        query.page === "1" ? page(all.slice(0, 10), 2) : apiError(400, "No"),
  ],
  ["is refused", () => () => apiError(403, "No")],
  ["is cut short", () => () => ({ body: '{"success":true,"result":[{"id"' })],
  ["leaves a field out", (all) => () => page(all.map(({ id }) => ({ id })))],
  [
    "has a number that would be rounded",
    () => () => ({ body: '{"success":true,"result":[{"id":"r5","ttl":9007199254740993}]}' }),
  ],
])("every object is as the API has it when the listing %s", async (_, listing) => {
  const objects = records(30);
  const { api, readAll } = await behindRelay(objects);
  onListing(api, listing(Object.values(objects)));
  expect(resultsOf(await readAll(Object.keys(objects)))).toEqual(Object.values(objects));
});

test("a few objects of a huge collection do not read it all", async () => {
  const { api, readAll } = await behindRelay(records(4));
  onListing(api, ({ query }) => page([{ id: `other-${query.page}` }], 500));
  await readAll(Object.keys(records(4)));
  expect(api.requests.length).toBeLessThanOrEqual(8);
});

test("one token's listing answers no other token", async () => {
  const { api, readAll, send } = await behindRelay(records(9));
  await readAll([`${RECORDS}/r0`, `${RECORDS}/r1`]);
  api.intercept(({ headers }) => headers.authorization === "Bearer other" && apiError(403, "No"));
  expect((await send(`${RECORDS}/r5`, { headers: { authorization: "Bearer other" } })).status).toBe(403);
});

test("a second plan behind one relay sees what has changed, and is cheap too", async () => {
  const paths = Object.keys(records(500));
  const { api, readAll } = await behindRelay(records(500));
  await readAll(paths);
  for (const path of paths) api.store[path].ttl = 60;
  expect(new Set(resultsOf(await readAll(paths)).map(({ ttl }) => ttl))).toEqual(new Set([60]));
  expect(api.requests.length).toBeLessThan(30);
});
