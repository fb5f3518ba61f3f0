// A Terraform plan reads each object with a request of its own, so 5,000 DNS records would cost 5,000 requests. This
// answers a read such as /zones/Z/dns_records/R from a listing instead, which is the list at /zones/Z/dns_records. It
// does so for the types whose playbook has `listsWhole`, which says that the list has every field of an object.
import { ApiError } from "../../base/api-error.js";
import { type Json, type JsonObject, parseJson } from "../../base/json.js";
import type { GetRequest, RawReply, ReadOptions, RequestCaller } from "../../pack/service.js";
import type { TypePlaybooks } from "../../playbook-schema/type-playbooks.js";
import { type ListedObject, listedObjectFinder } from "../../playbook/api-paths.js";
import { hashHeaders } from "./cache-replies.js";
import { Envelope } from "./envelope.js";
import { readPages } from "./list-all.js";
import { Listing } from "./listing.js";
import { loopbackApi } from "./loopback-api.js";
import type { SendRequest } from "./transport.js";

const MAX_AGE_MILLISECONDS = 60_000;
/**
 * After this many reads of objects that were read before, another Terraform plan is taken to have begun, and gets a new
 * listing.
 */
const MAX_REPEATED_READS = 20;
/**
 * Matches an integer of 16 digits or more, which JSON.parse could round. A page that has one is not used, and ends the
 * listing.
 */
const LONG_INTEGER = /[:,[]\s*-?\d{16,}\s*[,\]}]/;

/** What has been read of one collection with one set of credentials. */
interface CollectionReads {
  readonly listing: Listing;
  /**
   * Resolves when the read of the first object has ended. That object is read singly, with a request of its own, so
   * that the listing can be checked against the reply.
   */
  readonly firstRead: Promise<unknown>;
  readonly requestedIds: Set<string>;
  /** How many reads were of an ID in `requestedIds`. It is counted only if `mustBeFresh` is true. */
  repeatedReads: number;
}

/**
 * Wraps `send` so that reads of single objects are answered from listings. `mustBeFresh` is for a relay that serves
 * several Terraform plans, as under `tfmend relay`. If it is true, a listing answers for each object only once, and is
 * used for only a minute.
 */
export function withListings(send: SendRequest, playbook: TypePlaybooks, mustBeFresh: boolean): SendRequest {
  const findListedObject = listedObjectFinder(playbook);
  const collections = new Map<string, CollectionReads>();
  const isStale = ({ listing, repeatedReads }: CollectionReads): boolean =>
    mustBeFresh && (repeatedReads >= MAX_REPEATED_READS || Date.now() - listing.startedAt > MAX_AGE_MILLISECONDS);

  return async (request, caller) => {
    // A query could change the reply, so a read that has one always goes to the API.
    const listedObject = request.pathAndQuery.includes("?") ? undefined : findListedObject(request.pathAndQuery);
    if (!listedObject) return send(request, caller);
    const { id, collection, search } = listedObject;
    const readSingly = async (listing: Listing): Promise<RawReply> => {
      const reply = await send(request, caller);
      const result = parseSuccess(reply)?.result;
      if (result !== undefined) listing.compareWithSingleRead(id, result);
      return reply;
    };

    // The headers hold the credentials, so a listing answers only requests with the credentials that read it.
    const key = `${hashHeaders(request)} ${collection}`;
    const reads = collections.get(key);
    if (!reads || isStale(reads)) {
      const listing = new Listing(collectionPages(listedObject, request, caller, send), search);
      const reply = readSingly(listing);
      const firstRead = reply.catch(() => undefined);
      collections.set(key, { listing, firstRead, requestedIds: new Set([id]), repeatedReads: 0 });
      return reply;
    }

    const isRepeat = reads.requestedIds.has(id);
    reads.requestedIds.add(id);
    if (isRepeat && mustBeFresh) {
      reads.repeatedReads++;
      return send(request, caller);
    }
    await reads.firstRead;
    // An import reads its one object twice. The collection is listed only once a second object is requested.
    const item = reads.requestedIds.size > 1 ? await reads.listing.find(id) : undefined;
    return item ? successReply(item) : readSingly(reads.listing);
  };
}

/** Returns the pages of an object's collection. They are requested with the headers of the read of that object. */
function collectionPages(
  { collection, search }: ListedObject,
  { headers }: GetRequest,
  caller: RequestCaller,
  send: SendRequest,
): AsyncIterator<JsonObject[], void> {
  const getPage = async (path: string, { query = {} }: ReadOptions): Promise<Envelope> => {
    const parameters = new URLSearchParams(
      Object.entries(query).map(([name, value]): [string, string] => [name, String(value)]),
    );
    const pathAndQuery = parameters.size > 0 ? `${path}?${parameters.toString()}` : path;
    const reply = await send({ pathAndQuery, headers }, caller);
    const envelope = LONG_INTEGER.test(reply.body.toString()) ? undefined : parseSuccess(reply);
    if (!envelope) throw new ApiError("failed", "the listing cannot be used");
    return envelope;
  };
  // If the playbook has several queries, only the first is listed. The objects that it misses are read singly.
  return readPages(getPage, collection, search, search.queries?.[0]);
}

/** Returns the parsed body of a successful reply, or undefined for any other reply. */
function parseSuccess({ status, body }: RawReply): Envelope | undefined {
  const { data } = Envelope.safeParse(status === 200 ? parseJson(body.toString()) : undefined);
  return data?.success ? data : undefined;
}

function successReply(result: Json): RawReply {
  const body = Buffer.from(JSON.stringify(loopbackApi.successBody(result)));
  return { status: 200, headers: { "content-type": "application/json" }, body };
}
