import { randomUUID, timingSafeEqual } from "node:crypto";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import type { Json } from "../base/json.js";
import type { LoopbackApi, RawReply } from "../pack/service.js";

/** A request that came to the server's own address. */
export interface ApiRequest {
  readonly method: string;
  /** Below the base URL, such as /zones/ID/dns_records. */
  readonly path: string;
  /** With its question mark, or "". */
  readonly search: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly readBody: () => Promise<string>;
}

export interface Loopback {
  /** The base URL to give a provider. Its path is random, so other users of this machine cannot guess it. */
  readonly url: string;
  close(): void;
}

export interface Answering {
  readonly standIn: LoopbackApi;
  readonly answer: (request: ApiRequest) => Promise<RawReply>;
  /** A client has tried to speak HTTPS, which this server does not. */
  readonly onHandshake?: () => void;
}

/** The first byte of every TLS connection. */
const HANDSHAKE = 0x16;

/** The one server that stands where a provider expects its API, for the relay and for the dry run. */
export async function serveOnLoopback({ standIn: loopbackApi, answer, onHandshake }: Answering): Promise<Loopback> {
  const prefix = `/${randomUUID()}`;
  const reply = async (incoming: IncomingMessage): Promise<RawReply> => {
    const request = requestBelow(prefix, incoming);
    // A provider would take a 404 to mean that its object is gone.
    return request ? answer(request) : refusal(loopbackApi, 403, "This is not the address that tfmend gave out.");
  };

  const server = createServer({ keepAliveTimeout: 0 }, (incoming, response) => {
    void reply(incoming)
      .catch(() => refusal(loopbackApi, 502, "tfmend could not answer this request."))
      .then(({ status, headers, body }) => response.writeHead(status, headers).end(body));
  });
  server.on("clientError", (error: Error & { rawPacket?: Buffer }, socket) => {
    if (error.rawPacket?.[0] === HANDSHAKE) onHandshake?.();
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

/** Parsing the URL resolves every `..`, so a path that has the prefix stays below it. */
function requestBelow(prefix: string, incoming: IncomingMessage): ApiRequest | undefined {
  const { pathname, search } = new URL(incoming.url ?? "", "http://127.0.0.1");
  const [given, wanted] = [Buffer.from(pathname.slice(0, prefix.length + 1)), Buffer.from(`${prefix}/`)];
  if (given.length !== wanted.length || !timingSafeEqual(given, wanted)) return undefined;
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

/** An error in the API's own format, so that the provider shows the message. */
export function refusal(loopbackApi: LoopbackApi, status: number, message: string): RawReply {
  return jsonReply(status, loopbackApi.failure(message));
}
