// One step, such as `tfmend verify`, can read the same object several times: in each Terraform plan, whose requests
// pass through tfmend's relay, and for tfmend's own checks. With this cache, `GET /zones/Z` reaches Cloudflare once in
// that step, and counts once towards the rate limit.
import { parseJson, valueAt } from "../../base/json.js";
import { sha256 } from "../../base/sha256.js";
import type { GetRequest, RawReply } from "../../pack/service.js";
import type { SendRequest } from "./transport.js";

/** These headers describe the client, and do not change the API's reply. */
const CLIENT_HEADERS = /^(?:user-agent|accept|accept-\w+|content-type|sec-.*|x-stainless-.*)$/;

/**
 * Returns a hash of the headers that can change a reply, such as the credentials. It is part of a cache's key, so that
 * a reply is never used for a request with other credentials.
 */
export function hashHeaders({ headers }: GetRequest): string {
  const relevantHeaders = Object.entries(headers).filter(([name]) => !CLIENT_HEADERS.test(name));
  return sha256(JSON.stringify(relevantHeaders.sort()));
}

/** Wraps `send` so that a request which has succeeded is not sent again. The replies are kept only in memory. */
export function withReplyCache(send: SendRequest): SendRequest {
  const replies = new Map<string, RawReply>();
  return async (request, caller) => {
    const key = `${hashHeaders(request)} ${request.pathAndQuery}`;
    const cached = replies.get(key);
    if (cached) return cached;
    const reply = await send(request, caller);
    const isSuccess = reply.status === 200 && valueAt(parseJson(reply.body.toString()), ["success"]) === true;
    if (isSuccess) replies.set(key, reply);
    return reply;
  };
}
