// The HTTP server on 127.0.0.1 that a provider talks to in place of its API. The relay uses it to pass reads on, and
// the dry run uses it to record writes. Each supplies its own `answer` function. For example, a GET of
// `http://127.0.0.1:PORT/RANDOM/zones?page=2` reaches `answer` as `{ method: "GET", path: "/zones", search: "?page=2"
// }`.
import { randomUUID, timingSafeEqual } from "node:crypto";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import type { Json } from "../base/json.js";
import type { LoopbackApi, RawReply } from "../pack/service.js";

/** A request that was sent to the server's base URL. */
export interface ApiRequest {
  readonly method: string;
  /** The path below the base URL, such as /zones/ID/dns_records. */
  readonly path: string;
  /** The query with its question mark, such as "?page=2", or "" if there is none. */
  readonly search: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly readBody: () => Promise<string>;
}

export interface LoopbackServer {
  /** The base URL to give a provider. Its path is random, so other users of this machine cannot guess it. */
  readonly url: string;
  close(): void;
}

export interface LoopbackServerOptions {
  /** Builds replies in the real API's format. */
  readonly loopbackApi: LoopbackApi;
  readonly answer: (request: ApiRequest) => Promise<RawReply>;
  /** Is called when a client tries to connect with HTTPS, as provider v4 does. This server speaks only HTTP. */
  readonly onHandshake?: () => void;
}

/** The first byte of every TLS connection. */
const TLS_HANDSHAKE_BYTE = 0x16;

/** Starts the server on a free port. It refuses every request that is not below its random base URL. */
export async function serveOnLoopback({
  loopbackApi,
  answer,
  onHandshake,
}: LoopbackServerOptions): Promise<LoopbackServer> {
  const prefix = `/${randomUUID()}`;
  const replyTo = async (incoming: IncomingMessage): Promise<RawReply> => {
    const request = parseRequestBelow(prefix, incoming);
    // The status is 403, because a provider would take a 404 to mean that its object has been deleted.
    return request
      ? answer(request)
      : loopbackErrorReply(loopbackApi, 403, "This is not the address that tfmend gave out.");
  };

  // `keepAliveTimeout: 0` keeps idle connections open.
  const server = createServer({ keepAliveTimeout: 0 }, (incoming, response) => {
    void replyTo(incoming)
      .catch(() => loopbackErrorReply(loopbackApi, 502, "tfmend could not answer this request."))
      .then(({ status, headers, body }) => response.writeHead(status, headers).end(body));
  });
  server.on("clientError", (error: Error & { rawPacket?: Buffer }, socket) => {
    if (error.rawPacket?.[0] === TLS_HANDSHAKE_BYTE) onHandshake?.();
    socket.destroy();
  });
  await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${prefix}`,
    close: () => {
      server.close().closeAllConnections();
    },
  };
}

/** Returns the request with `prefix` removed from its path, or undefined if the path does not start with `prefix`. */
function parseRequestBelow(prefix: string, incoming: IncomingMessage): ApiRequest | undefined {
  // Parsing the URL resolves every `..`, so a path that starts with the prefix cannot lead out of it.
  const { pathname, search } = new URL(incoming.url ?? "", "http://127.0.0.1");
  const actualPrefix = Buffer.from(pathname.slice(0, prefix.length + 1));
  const expectedPrefix = Buffer.from(`${prefix}/`);
  // The prefix is a secret, so the time that the comparison takes must not reveal how much of it was right.
  if (actualPrefix.length !== expectedPrefix.length || !timingSafeEqual(actualPrefix, expectedPrefix)) return undefined;
  return {
    method: incoming.method ?? "GET",
    path: pathname.slice(prefix.length).replace(/^\/+/, "/"),
    search,
    headers: Object.fromEntries(Object.entries(incoming.headers).map(([name, value]) => [name, String(value)])),
    readBody: () => text(incoming),
  };
}

export function jsonReply(status: number, body: Json): RawReply {
  return { status, headers: { "content-type": "application/json" }, body: Buffer.from(JSON.stringify(body)) };
}

/** Returns an error reply in the API's own format, so that the provider shows the message. */
export function loopbackErrorReply(loopbackApi: LoopbackApi, status: number, message: string): RawReply {
  return jsonReply(status, loopbackApi.errorBody(message));
}
