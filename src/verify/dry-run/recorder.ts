import { type Json, parseJson } from "../../base/json.js";
import type { Content, LoopbackApi, RawReply } from "../../pack/service.js";
import { partsOf, type Upload } from "../../pack/upload.js";
import { type ApiRequest, jsonReply, refusal, serveOnLoopback } from "../../relay/loopback.js";
import { type ApiPlace, type Live, LiveObjects } from "./live-objects.js";
import { likelyReply } from "./merge.js";

/** A write that the provider would have sent. Its body holds secrets, so it stays in memory and is never shown. */
export interface Write {
  readonly method: string;
  readonly path: string;
  /** Those that are part of the object's address. */
  readonly headers?: ApiPlace["headers"];
  /** Undefined where it is neither JSON nor an upload that the pack can read. */
  readonly body: Json | undefined;
  /** The pack has given both the body and the live object the form of attributes. */
  readonly isUpload?: true | undefined;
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

export async function startRecorder(objects: LiveObjects, loopbackApi: LoopbackApi): Promise<Recorder> {
  const succeed = (result: Json): RawReply => jsonReply(200, loopbackApi.success(result));
  const refuse = (status: number, message: string): RawReply => refusal(loopbackApi, status, message);
  let current: Take | undefined;

  const answerRead = async (place: ApiPlace, take: Take): Promise<RawReply> => {
    const made = loopbackApi.jobResult("GET", place.path) ?? take.written.get(place.path);
    if (made !== undefined) return succeed(isLaterPage(place) ? [] : made);
    const live = take.upload ? await objects.readContent(place) : await objects.read(place);
    if ("text" in live) return contentReply(live);
    if (live.kind === "found") return succeed(live.result);
    if (live.kind === "absent") return refuse(404, "Not found");
    take.refusals.push(live.why);
    return refuse(403, "tfmend could not read this");
  };

  const answerWrite = async (
    method: string,
    place: ApiPlace,
    body: Json | undefined,
    take: Take,
  ): Promise<RawReply> => {
    const { path, headers } = place;
    const live: Live = take.findsObject ? await objects.read({ ...place, query: {} }) : { kind: "absent" };
    take.writes.push({ method, path, headers, body, live });
    const result = likelyReply(live.kind === "found" ? live.result : null, body ?? {});
    take.written.set(path, result);
    return succeed(loopbackApi.jobResult(method, path) ?? result);
  };

  const answerUpload = async (method: string, path: string, content: Content, take: Take): Promise<RawReply> => {
    const { upload, findsObject } = take;
    const live: Live = upload && findsObject ? await objects.readUploaded(upload, path) : { kind: "absent" };
    const body = upload?.sent(await partsOf(content), live.kind === "found" ? live.result : null);
    take.writes.push({ method, path, body, live, isUpload: true });
    return succeed({});
  };

  const answerIn = async (take: Take, request: ApiRequest): Promise<RawReply> => {
    const { method, path } = request;
    const query = Object.fromEntries(new URLSearchParams(request.search));
    const place = { path, query, headers: pickHeaders(request, take.headers) };
    if (method === "GET") return answerRead(place, take);
    const body = await request.readBody();
    const prepared = loopbackApi.preparation(path);
    if (prepared !== undefined) return succeed(prepared);
    if (!take.upload || method !== "PUT") return answerWrite(method, place, parseJson(body), take);
    return answerUpload(method, path, { text: body, headers: pickHeaders(request, ["content-type"]) }, take);
  };

  const answer = async (request: ApiRequest): Promise<RawReply> => {
    const take = current;
    if (!take) return refuse(403, "No change is being tried");
    return answerIn(take, request).catch((error: unknown) => {
      if (error instanceof Error) take.failure = error;
      return refuse(400, "The dry run has failed");
    });
  };

  const server = await serveOnLoopback({ standIn: loopbackApi, answer });
  return {
    url: server.url,
    record: async (options, work) => {
      const take: Take = (current = { ...options, writes: [], refusals: [], written: new Map() });
      const result = await work().finally(() => (current = undefined));
      if (take.failure) throw take.failure;
      return { writes: take.writes, refusals: take.refusals, result };
    },
    close: () => {
      server.close();
    },
  };
}

function contentReply({ text, headers }: Content): RawReply {
  const type = headers["content-type"] ?? "application/json";
  return { status: 200, headers: { "content-type": type }, body: Buffer.from(text) };
}

/** The SDK asks for pages until one is empty. */
function isLaterPage({ query }: ApiPlace): boolean {
  return Number(query?.page ?? 1) > 1;
}

function pickHeaders(request: ApiRequest, names: readonly string[]): Record<string, string> {
  return Object.fromEntries(
    names.flatMap((name) => {
      const value = request.headers[name.toLowerCase()];
      return typeof value === "string" ? [[name, value]] : [];
    }),
  );
}
