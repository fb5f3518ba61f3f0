import { parseJson, valueAt } from "../../base/json.js";
import { sha256 } from "../../base/sha256.js";
import type { RawReply, Read } from "../../pack/service.js";
import type { Send } from "./transport.js";

/** Headers that describe the client, and do not change the API's reply. */
const ABOUT_THE_CLIENT = /^(?:user-agent|accept|accept-\w+|content-type|sec-.*|x-stainless-.*)$/;

/** Two reads with the same key have the same credentials, and differ in nothing but their path and query. */
export function keyOfHeaders({ headers }: Read): string {
  const telling = Object.entries(headers).filter(([name]) => !ABOUT_THE_CLIENT.test(name));
  return sha256(JSON.stringify(telling.sort()));
}

/** Asks for nothing twice, once it has succeeded. The replies stay in memory, for as long as the result is kept. */
export function rememberReplies(send: Send): Send {
  const replies = new Map<string, RawReply>();
  return async (read, caller) => {
    const key = `${keyOfHeaders(read)} ${read.target}`;
    const known = replies.get(key);
    if (known) return known;
    const reply = await send(read, caller);
    if (reply.status === 200 && valueAt(parseJson(reply.body.toString()), ["success"]) === true)
      replies.set(key, reply);
    return reply;
  };
}
