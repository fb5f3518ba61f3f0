import { ApiError } from "../../base/api-error.js";
import { type Json, type JsonObject, parseJson } from "../../base/json.js";
import type { Caller, RawReply, Read, ReadOptions } from "../../pack/service.js";
import type { TypePlaybooks } from "../../playbook-schema/type-playbooks.js";
import { type Listed, listedFinder } from "../../playbook/api-paths.js";
import { Envelope } from "./envelope.js";
import { pagesOf } from "./list-all.js";
import { Listing } from "./listing.js";
import { keyOfHeaders } from "./remember-replies.js";
import { standIn } from "./stand-in.js";
import type { Send } from "./transport.js";

const OLDEST_MILLISECONDS = 60_000;
/** When this many objects have been read a second time, another plan has begun, and gets a listing of its own. */
const MOST_REPEATS = 20;
/** JSON.parse would round such a number. */
const LONG_INTEGER = /[:,[]\s*-?\d{16,}\s*[,\]}]/;

/** One collection's reads with one set of credentials. */
interface Reads {
  readonly listing: Listing;
  /** The first object is asked for by itself, and the listing is checked against it. */
  readonly first: Promise<unknown>;
  readonly served: Set<string>;
  repeats: number;
}

/**
 * Answers reads of single objects, such as DNS records, from their collection's listing. With `mustBeFresh`, a listing
 * serves each object once, and only for a minute.
 */
export function withListings(send: Send, playbook: TypePlaybooks, mustBeFresh: boolean): Send {
  const findListed = listedFinder(playbook);
  const collections = new Map<string, Reads>();
  const isStale = ({ listing, repeats }: Reads): boolean =>
    mustBeFresh && (repeats >= MOST_REPEATS || Date.now() - listing.startedAt > OLDEST_MILLISECONDS);

  const readSingly = async (read: Read, caller: Caller, id: string, listing: Listing): Promise<RawReply> => {
    const reply = await send(read, caller);
    const result = resultOf(reply)?.result;
    if (result !== undefined) listing.check(id, result);
    return reply;
  };

  return async (read, caller) => {
    const listed = read.target.includes("?") ? undefined : findListed(read.target);
    if (!listed) return send(read, caller);
    const { id, collection, search } = listed;
    const key = `${keyOfHeaders(read)} ${collection}`;
    const reads = collections.get(key);
    if (!reads || isStale(reads)) {
      const listing = new Listing(pagesFor(listed, read, caller, send), search);
      const reply = readSingly(read, caller, id, listing);
      collections.set(key, { listing, first: reply.catch(() => undefined), served: new Set([id]), repeats: 0 });
      return reply;
    }

    const isRepeat = reads.served.has(id);
    reads.served.add(id);
    if (isRepeat && mustBeFresh) {
      reads.repeats++;
      return send(read, caller);
    }
    await reads.first;
    // An import reads its object twice, which is no reason to list a collection.
    const item = reads.served.size > 1 ? await reads.listing.find(id) : undefined;
    return item ? replyWith(item) : readSingly(read, caller, id, reads.listing);
  };
}

function pagesFor(listed: Listed, { headers }: Read, caller: Caller, send: Send): AsyncIterator<JsonObject[], void> {
  const get = async (path: string, { query = {} }: ReadOptions): Promise<Envelope> => {
    const search = new URLSearchParams(
      Object.entries(query).map(([name, value]): [string, string] => [name, String(value)]),
    );
    const reply = await send({ target: search.size > 0 ? `${path}?${search.toString()}` : path, headers }, caller);
    const envelope = LONG_INTEGER.test(reply.body.toString()) ? undefined : resultOf(reply);
    if (!envelope) throw new ApiError("failed", "the listing cannot be used");
    return envelope;
  };
  return pagesOf(get, listed.collection, listed.search, listed.search.queries?.[0]);
}

/** Undefined for any reply but a success. */
function resultOf({ status, body }: RawReply): Envelope | undefined {
  const { data } = Envelope.safeParse(status === 200 ? parseJson(body.toString()) : undefined);
  return data?.success ? data : undefined;
}

function replyWith(result: Json): RawReply {
  const body = Buffer.from(JSON.stringify(standIn.success(result)));
  return { status: 200, headers: { "content-type": "application/json" }, body };
}
