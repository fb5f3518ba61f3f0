// Reads a collection, such as a zone's DNS records, page by page: `?page=1`, `?page=2` and so on, or by the cursor in
// each reply. The SDK's own paginators can stop early without an error, and an object that is missing from a short list
// would be reported as not found. So these functions return everything or throw.
import { ApiError } from "../../base/api-error.js";
import { isEmpty, isObject, type Json, type JsonObject } from "../../base/json.js";
import { sha256 } from "../../base/sha256.js";
import type { ReadOptions } from "../../pack/service.js";
import type { SearchPlaybook } from "../../playbook-schema/api-schema.js";
import { Envelope } from "./envelope.js";

/** A list with more pages than this is taken to be endless. */
const MAX_PAGES = 5000;

type Query = Record<string, string | number>;

/** Returns all objects of a collection. It takes the same arguments as `readPages`. */
export async function listAll(...args: Parameters<typeof readPages>): Promise<JsonObject[]> {
  const pages: JsonObject[][] = [];
  for await (const page of readPages(...args)) pages.push(page);
  return pages.flat();
}

/**
 * Yields the objects of each page. A page is requested only when the caller asks for it. `search` is the playbook's
 * description of the paging, and `filter` is added to each query, such as `{ is_deleted: "false" }`.
 */
export async function* readPages(
  get: (path: string, options: ReadOptions) => Promise<Envelope>,
  path: string,
  search: Pick<SearchPlaybook, "paging" | "perPage" | "items">,
  filter: Query = {},
  headers: ReadOptions["headers"] = {},
): AsyncGenerator<JsonObject[], void> {
  const listError = (problem: string): ApiError => new ApiError("failed", `GET ${path}: ${problem}`);
  const hasNumberedPages = search.paging === undefined ? Boolean(search.perPage) : search.paging === "page";
  const pageSize: Query = search.perPage ? { per_page: search.perPage } : {};
  const seenPagesAndCursors = new Set<string>();
  let received = 0;
  let pageQuery: Query | undefined = hasNumberedPages ? { page: 1 } : {};

  for (let page = 1; pageQuery; page++) {
    const query: Query = { ...filter, ...pageSize, ...pageQuery };
    const { result, result_info: info } = await get(path, { query, headers });
    const items = itemsInResult(result, search.items);
    if (!Array.isArray(items) || !items.every(isObject)) throw listError("the reply is not a list of objects");
    received += items.length;
    pageQuery = nextPageQuery(info, { page, hasNumberedPages, received, isEmptyPage: items.length === 0 });

    // If a page's content or the next cursor has been seen before, the list would never end.
    const fingerprints: string[] = [];
    if (items.length > 0) fingerprints.push(sha256(JSON.stringify(items)));
    if (pageQuery?.cursor) fingerprints.push(String(pageQuery.cursor));
    if (fingerprints.some((fingerprint) => seenPagesAndCursors.has(fingerprint)) || page > MAX_PAGES)
      throw listError("the API repeats a page, so the list cannot be read to its end");
    for (const fingerprint of fingerprints) seenPagesAndCursors.add(fingerprint);

    // With a filter, the API's total may include the objects that were filtered out, so it is not checked.
    const total = Object.keys(filter).length ? 0 : (info?.total_count ?? 0);
    if (!pageQuery && received < total) throw listError(`the list ended after ${received} of ${total} objects`);
    yield items;
  }
}

/**
 * Returns the list in a result, which is under `listField` if the playbook names one, such as `buckets`. For an empty
 * collection, some endpoints return null, and some leave that field out.
 */
function itemsInResult(result: Json | undefined, listField: string | undefined): Json | undefined {
  if (result === null) return [];
  if (listField === undefined || !isObject(result)) return result;
  return isEmpty(result) || result[listField] === null ? [] : result[listField];
}

interface ListProgress {
  /** The number of the page that has just been read, from 1. */
  readonly page: number;
  readonly hasNumberedPages: boolean;
  /** How many objects all pages so far have held. */
  readonly received: number;
  readonly isEmptyPage: boolean;
}

/**
 * Returns the query for the next page, or undefined after the last. The reply counts for more than the playbook,
 * because some endpoints have pages although their documentation says that they don't.
 */
function nextPageQuery(
  info: Envelope["result_info"],
  { page, hasNumberedPages, received, isEmptyPage }: ListProgress,
): Query | undefined {
  const cursor = info?.cursors?.after || info?.cursor;
  if (cursor) return { cursor };
  if (info?.next_page_token) return { page_token: info.next_page_token };
  const nextPage = { page: page + 1 };
  if (typeof info?.total_pages === "number") return page < info.total_pages ? nextPage : undefined;
  if (isEmptyPage) return undefined;
  if (typeof info?.total_count === "number") return received < info.total_count ? nextPage : undefined;
  return hasNumberedPages ? nextPage : undefined;
}
