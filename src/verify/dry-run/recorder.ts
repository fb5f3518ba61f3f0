import { randomUUID } from "node:crypto";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { type Json, parseJson } from "../../base/json.js";
import type { Content, StandIn } from "../../playbook/service.js";
import { partsOf, type Upload } from "../../playbook/upload.js";
import { type ApiPlace, type Live, LiveObjects } from "./live-objects.js";
import { likelyReply } from "./merge.js";

/** A write that the provider would have sent. Its body holds secrets, so it stays in memory and is never shown. */
export interface Write {
  readonly method: string;
  readonly path: string;
  /** Undefined where it is neither JSON nor an upload that the pack can read. */
  readonly body: Json | undefined;
  /** The pack has given both the body and the live object the form of attributes. */
  readonly isUpload?: true;
  readonly live: Live;
}

export interface Recording {
  readonly writes: Write[];
  /** Why a read of the provider's could not be answered. */
  readonly refusals: string[];
}

/** Stands where the provider expects its API. It has no way to pass a write on: all that it holds is a reader. */
export interface Recorder {
  readonly url: string;
  /** Notes the requests that arrive while `work` runs. */
  record<Result>(options: TakeOptions, work: () => Promise<Result>): Promise<Recording & { result: Result }>;
  close(): void;
}

export interface TakeOptions {
  /** The headers that are part of an object's address. No other is passed on. */
  readonly headers: readonly string[];
  /** False for a new object, for which nothing live is looked up. */
  readonly findsObject: boolean;
  readonly upload: Upload | undefined;
}

interface Take extends Recording, TakeOptions {
  /** What the writes so far would have left at each path. */
  readonly written: Map<string, Json>;
  failure?: Error;
}

interface Answer {
  readonly status: number;
  readonly body: Json;
  /** Of a body that is text, and no JSON. */
  readonly type?: string | undefined;
}

export async function startRecorder(objects: LiveObjects, standIn: StandIn): Promise<Recorder> {
  // Other users of this machine can reach the port, and must not be able to read with the token.
  const prefix = `/${randomUUID()}`;
  const succeed = (result: Json): Answer => ({ status: 200, body: standIn.success(result) });
  const refuse = (status: number, message: string): Answer => ({ status, body: standIn.failure(message) });
  let current: Take | undefined;

  const answerRead = async (place: ApiPlace, take: Take): Promise<Answer> => {
    const made = standIn.jobResult("GET", place.path) ?? take.written.get(place.path);
    if (made !== undefined) return succeed(isLaterPage(place) ? [] : made);
    const live = take.upload ? await objects.readContent(place) : await objects.read(place);
    if ("text" in live) return { status: 200, body: live.text, type: live.headers["content-type"] };
    if (live.kind === "found") return succeed(live.result);
    if (live.kind === "absent") return refuse(404, "Not found");
    take.refusals.push(live.why);
    return refuse(403, "tfmend could not read this");
  };

  const answerWrite = async (method: string, place: ApiPlace, body: Json | undefined, take: Take): Promise<Answer> => {
    const { path } = place;
    const live: Live = take.findsObject ? await objects.read({ ...place, query: {} }) : { kind: "absent" };
    take.writes.push({ method, path, body, live });
    const result = likelyReply(live.kind === "found" ? live.result : null, body ?? {});
    take.written.set(path, result);
    return succeed(standIn.jobResult(method, path) ?? result);
  };

  const answerUpload = async (method: string, path: string, content: Content, take: Take): Promise<Answer> => {
    const { upload, findsObject } = take;
    const live: Live = upload && findsObject ? await objects.readUploaded(upload, path) : { kind: "absent" };
    const body = upload?.sent(await partsOf(content), live.kind === "found" ? live.result : null);
    take.writes.push({ method, path, body, live, isUpload: true });
    return succeed({});
  };

  const answer = async (request: IncomingMessage, take: Take | undefined): Promise<Answer> => {
    const url = new URL(request.url ?? "", "http://127.0.0.1");
    const body = await text(request);
    if (!take || !url.pathname.startsWith(`${prefix}/`)) return refuse(404, "Not found");
    const place = {
      path: url.pathname.slice(prefix.length).replace(/^\/+/, "/"),
      query: Object.fromEntries(url.searchParams),
      headers: pickHeaders(request, take.headers),
    };
    const { method = "GET" } = request;
    if (method === "GET") return answerRead(place, take);
    const prepared = standIn.preparation(place.path);
    if (prepared !== undefined) return succeed(prepared);
    if (!take.upload || method !== "PUT") return answerWrite(method, place, parseJson(body), take);
    return answerUpload(method, place.path, { text: body, headers: pickHeaders(request, ["content-type"]) }, take);
  };

  const server = createServer((request, response) => {
    const take = current;
    void answer(request, take)
      .catch((error: unknown) => {
        if (take && error instanceof Error) take.failure = error;
        return refuse(400, "The dry run has failed");
      })
      .then(({ status, body, type = "application/json" }) => {
        response
          .writeHead(status, { "content-type": type })
          .end(typeof body === "string" ? body : JSON.stringify(body));
      });
  });
  await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${prefix}`,
    record: async (options, work) => {
      const take: Take = (current = { ...options, writes: [], refusals: [], written: new Map() });
      const result = await work().finally(() => (current = undefined));
      if (take.failure) throw take.failure;
      return { writes: take.writes, refusals: take.refusals, result };
    },
    close: () => {
      server.close().closeAllConnections();
    },
  };
}

/** The SDK asks for pages until one is empty. */
function isLaterPage({ query }: ApiPlace): boolean {
  return Number(query?.page ?? 1) > 1;
}

function pickHeaders(request: IncomingMessage, names: readonly string[]): Record<string, string> {
  return Object.fromEntries(
    names.flatMap((name) => {
      const value = request.headers[name.toLowerCase()];
      return typeof value === "string" ? [[name, value]] : [];
    }),
  );
}
