import { ApiError } from "../../base/api-error.js";
import { isEmpty, isObject, type Json, type JsonObject } from "../../base/json.js";
import { sha256 } from "../../base/sha256.js";
import type { ReadOptions } from "../../pack/service.js";
import type { Search } from "../../playbook-schema/api-schema.js";
import { Envelope } from "./envelope.js";

const MAX_PAGES = 5000;

type Query = Record<string, string | number>;

/**
 * A whole collection, or an error. The SDK's own paginators can stop early without one, and a short list would be taken
 * for "not found". The reply decides how to go on, because some endpoints page although they are documented not to.
 */
export async function listAll(...listing: Parameters<typeof pagesOf>): Promise<JsonObject[]> {
  const pages: JsonObject[][] = [];
  for await (const page of pagesOf(...listing)) pages.push(page);
  return pages.flat();
}

/** The items of each page in turn. A page is asked for only when it is wanted. */
export async function* pagesOf(
  get: (path: string, options: ReadOptions) => Promise<Envelope>,
  path: string,
  search: Pick<Search, "paging" | "perPage" | "items">,
  filter: Query = {},
  headers: ReadOptions["headers"] = {},
): AsyncGenerator<JsonObject[], void> {
  const fail = (problem: string): ApiError => new ApiError("failed", `GET ${path}: ${problem}`);
  const isNumbered = (search.paging ?? (search.perPage ? "page" : undefined)) === "page";
  let received = 0;
  const seen = new Set<string>();
  let position: Query | undefined = isNumbered ? { page: 1 } : {};

  for (let page = 1; position; page++) {
    const query: Query = { ...filter, ...(search.perPage && { per_page: search.perPage }), ...position };
    const { result, result_info: info } = await get(path, { query, headers });
    const batch = itemsOf(result, search.items);
    if (!Array.isArray(batch) || !batch.every(isObject)) throw fail("the reply is not a list of objects");
    received += batch.length;

    position = nextPosition(info, { page, isNumbered, received, isBlank: batch.length === 0 });
    const marks = [
      ...(batch.length ? [sha256(JSON.stringify(batch))] : []),
      ...(position?.cursor ? [String(position.cursor)] : []),
    ];
    if (marks.some((mark) => seen.has(mark)) || page > MAX_PAGES)
      throw fail("the API repeats a page, so the list cannot be read to its end");
    for (const mark of marks) seen.add(mark);

    // With a filter, the total may count what was filtered out.
    const total = Object.keys(filter).length ? 0 : (info?.total_count ?? 0);
    if (!position && received < total) throw fail(`the list ended after ${received} of ${total} objects`);
    yield batch;
  }
}

/** For none, some collections give null, and some leave their field out. */
function itemsOf(result: Json | undefined, field: string | undefined): Json | undefined {
  if (result === null) return [];
  if (field === undefined || !isObject(result)) return result;
  return isEmpty(result) || result[field] === null ? [] : result[field];
}

function nextPosition(
  info: Envelope["result_info"],
  { page, isNumbered, received, isBlank }: { page: number; isNumbered: boolean; received: number; isBlank: boolean },
): Query | undefined {
  const cursor = info?.cursors?.after || info?.cursor;
  if (cursor) return { cursor };
  if (info?.next_page_token) return { page_token: info.next_page_token };
  const next = { page: page + 1 };
  if (typeof info?.total_pages === "number") return page < info.total_pages ? next : undefined;
  if (typeof info?.total_count === "number") return received < info.total_count && !isBlank ? next : undefined;
  return isNumbered && !isBlank ? next : undefined;
}
