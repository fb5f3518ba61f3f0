import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { parse } from "yaml";
import { isObject, type Json, type JsonObject, textOf, valueAt } from "../../src/base/json.js";

interface Cassette {
  interactions: { request: { url: string }; response: { body: string } }[];
}

/** The recorded replies by path, each with its pages. A reply that is not JSON is left out. */
export type Recording = ReadonlyMap<string, readonly JsonObject[]>;

export function readRecording(text: string): Recording {
  const replies = new Map<string, JsonObject[]>();
  for (const { request, response } of (parse(text) as Cassette).interactions) {
    const url = new URL(request.url);
    const path = url.pathname.replace("/client/v4", "");
    const pages = replies.get(path) ?? [];
    try {
      pages[Number(url.searchParams.get("page") ?? 1) - 1] = JSON.parse(response.body) as JsonObject;
    } catch {
      continue;
    }
    replies.set(path, pages);
  }
  return replies;
}

const IDENTIFYING = [
  "id",
  "uid",
  "uuid",
  "name",
  "hostname",
  "sitekey",
  "site_tag",
  "queue_id",
  "network_id",
  "operation_id",
];

const refusal = (message: string): JsonObject => ({ success: false, errors: [{ code: 0, message }], result: null });

/**
 * A recorded path gets its reply. Under a recorded list, an item's ID or name gets the item and anything else 404. Any other
 * request gets 409, since the recording does not say what the API would answer.
 */
function answer(recording: Recording, url: URL): [status: number, body: Json] {
  const pages = recording.get(url.pathname);
  if (pages) return [200, pageOf(pages, Number(url.searchParams.get("page") ?? 1))];
  const cut = url.pathname.lastIndexOf("/");
  const siblings = recording.get(url.pathname.slice(0, cut));
  if (!siblings || !listIn(siblings[0])) return [409, refusal("not recorded")];
  const name = decodeURIComponent(url.pathname.slice(cut + 1));
  const result = itemsOf(siblings).find((item) => IDENTIFYING.some((field) => textOf(valueAt(item, [field])) === name));
  return result ? [200, { success: true, result }] : [404, refusal("not found")];
}

/** The API lists deleted tunnels and routes too, unless it is asked not to. */
export function holdsOnlyDeleted(recording: Recording): boolean {
  const items = [...recording.values()].flatMap(itemsOf);
  return items.length > 0 && items.every((item) => textOf(valueAt(item, ["deleted_at"])) !== "");
}

export function itemsOf(pages: readonly JsonObject[]): Json[] {
  return pages.flatMap((page) => listIn(page) ?? []);
}

/** Some lists come inside an object that has nothing else. */
function listIn(page: JsonObject | undefined): Json[] | undefined {
  const { result } = page ?? {};
  const [only, second] = isObject(result) ? Object.values(result) : [result];
  return Array.isArray(only) && second === undefined ? only : undefined;
}

/** Several lists were shortened by hand after they were recorded, so their totals are counted again. */
function pageOf(pages: readonly JsonObject[], page: number): JsonObject {
  const reply = pages[page - 1] ?? { success: true, result: [] };
  const { result, result_info: info } = reply;
  if (!isObject(info) || !Array.isArray(result) || info.total_count === undefined) return reply;
  return { ...reply, result_info: { ...info, total_count: itemsOf(pages).length } };
}

/** Serves a recording on loopback while `work` runs, and gives it the base URL. */
export async function replaying<Result>(recording: Recording, work: (url: string) => Promise<Result>): Promise<Result> {
  const server = createServer((request, response) => {
    const [status, body] = answer(recording, new URL(request.url ?? "", "http://127.0.0.1"));
    // The SDKs would otherwise try a 409 again.
    response
      .writeHead(status, { "content-type": "application/json", "x-should-retry": "false" })
      .end(JSON.stringify(body));
  });
  await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
  try {
    return await work(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  } finally {
    server.close().closeAllConnections();
  }
}
