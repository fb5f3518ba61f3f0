// In a dry run, the real provider applies a Terraform plan, and talks to the recorder in place of its API. The recorder
// is a server on 127.0.0.1. It cannot pass a write on, because its own API client can only read.
//
//   GET /zones/ZONE/dns_records/ID  ->  answered with the live object
//   PUT /zones/ZONE/dns_records/ID  ->  recorded together with the live object, and answered with a made-up reply
import { type Json, parseJson } from "../../base/json.js";
import type { LoopbackApi, RawContent, RawReply } from "../../pack/service.js";
import { parseUploadParts, type UploadLogic } from "../../pack/upload.js";
import { type ApiRequest, jsonReply, loopbackErrorReply, serveOnLoopback } from "../../relay/loopback.js";
import { type ApiLocation, LiveObjects, type LiveRead } from "./live-objects.js";
import { predictReply } from "./predict-write.js";

/** A write that the provider would have sent. Its body has secrets, so it stays in memory and is never shown. */
export interface RecordedWrite {
  readonly method: string;
  readonly path: string;
  /** The request's headers that help to identify the object. */
  readonly headers?: ApiLocation["headers"];
  /** The body, or undefined if it is neither JSON nor an upload that tfmend can read. */
  readonly body: Json | undefined;
  /**
   * The write uploads files, such as a Worker's script. `body` is then the object as the upload would leave it, and
   * both `body` and `live` have the names of the provider's attributes.
   */
  readonly isUpload?: true | undefined;
  /** What the API has now at the write's path. */
  readonly live: LiveRead;
}

export interface Recording {
  readonly writes: RecordedWrite[];
  /** For each read of the provider's that the API refused, the reason. */
  readonly refusedReads: string[];
}

export interface Recorder {
  readonly url: string;
  /** Records the requests that arrive while `work` runs. */
  record<Result>(options: RecordingOptions, work: () => Promise<Result>): Promise<Recording & { result: Result }>;
  close(): void;
}

export interface RecordingOptions {
  /** The headers that help to identify an object, such as `cf-r2-jurisdiction`. No other is passed on to the API. */
  readonly headerNames: readonly string[];
  /** Whether each write's live object is read. This is false for a new object. */
  readonly readsLiveObject: boolean;
  /** The code that reads the type's uploads, if the type is written by uploading files. */
  readonly upload: UploadLogic | undefined;
}

interface ActiveRecording extends Recording, RecordingOptions {
  /** What the writes so far would have left at each path. A later read of the path gets this. */
  readonly writtenByPath: Map<string, Json>;
  /** An error that occurred while answering a request. `record` throws it once the provider has finished. */
  failure?: Error;
}

export async function startRecorder(liveObjects: LiveObjects, loopbackApi: LoopbackApi): Promise<Recorder> {
  const succeed = (result: Json): RawReply => jsonReply(200, loopbackApi.successBody(result));
  const refuse = (status: number, message: string): RawReply => loopbackErrorReply(loopbackApi, status, message);
  let activeRecording: ActiveRecording | undefined;

  const answerRead = async (location: ApiLocation, recording: ActiveRecording): Promise<RawReply> => {
    // `jobResult` answers for a background job, such as the one that the API starts to write a list's items.
    const madeUpResult = loopbackApi.jobResult("GET", location.path) ?? recording.writtenByPath.get(location.path);
    // The provider asks for pages until one is empty, so only the first page may have the made-up result.
    if (madeUpResult !== undefined) return succeed(isAfterFirstPage(location) ? [] : madeUpResult);

    // For an uploaded type, the provider may read the object's own content, such as a script, which is not JSON.
    const live = recording.upload ? await liveObjects.readContent(location) : await liveObjects.read(location);
    if ("text" in live) return contentReply(live);
    if (live.kind === "found") return succeed(live.result);
    if (live.kind === "absent") return refuse(404, "Not found");
    recording.refusedReads.push(live.why);
    return refuse(403, "tfmend could not read this");
  };

  const answerWrite = async (
    method: string,
    location: ApiLocation,
    body: Json | undefined,
    recording: ActiveRecording,
  ): Promise<RawReply> => {
    const { path, headers } = location;
    // The query of a write holds options for that write, so it is left out of the read.
    const live: LiveRead = recording.readsLiveObject
      ? await liveObjects.read({ ...location, query: {} })
      : { kind: "absent" };
    recording.writes.push({ method, path, headers, body, live });
    const result = predictReply(live.kind === "found" ? live.result : null, body ?? {});
    recording.writtenByPath.set(path, result);
    return succeed(loopbackApi.jobResult(method, path) ?? result);
  };

  const answerUpload = async (
    method: string,
    path: string,
    content: RawContent,
    recording: ActiveRecording,
  ): Promise<RawReply> => {
    const { upload, readsLiveObject } = recording;
    const live: LiveRead =
      upload && readsLiveObject ? await liveObjects.readUploaded(upload, path) : { kind: "absent" };
    const body = upload?.objectAfterUpload(await parseUploadParts(content), live.kind === "found" ? live.result : null);
    recording.writes.push({ method, path, body, live, isUpload: true });
    return succeed({});
  };

  const route = async (request: ApiRequest, recording: ActiveRecording): Promise<RawReply> => {
    const { method, path } = request;
    const query = Object.fromEntries(new URLSearchParams(request.search));
    const location = { path, query, headers: pickHeaders(request, recording.headerNames) };
    if (method === "GET") return answerRead(location, recording);

    const body = await request.readBody();
    // A request that only prepares an upload changes no live object, so it gets a fixed answer and is not recorded.
    const preparationResult = loopbackApi.uploadPreparationResult(path);
    if (preparationResult !== undefined) return succeed(preparationResult);
    if (!recording.upload || method !== "PUT") return answerWrite(method, location, parseJson(body), recording);
    return answerUpload(method, path, { text: body, headers: pickHeaders(request, ["content-type"]) }, recording);
  };

  const answer = async (request: ApiRequest): Promise<RawReply> => {
    const recording = activeRecording;
    if (!recording) return refuse(403, "No change is being tried");
    return route(request, recording).catch((error: unknown) => {
      if (error instanceof Error) recording.failure = error;
      return refuse(400, "The dry run has failed");
    });
  };

  const server = await serveOnLoopback({ loopbackApi, answer });
  return {
    url: server.url,
    record: async (options, work) => {
      const recording: ActiveRecording = { ...options, writes: [], refusedReads: [], writtenByPath: new Map() };
      activeRecording = recording;
      const result = await work().finally(() => (activeRecording = undefined));
      if (recording.failure) throw recording.failure;
      return { writes: recording.writes, refusedReads: recording.refusedReads, result };
    },
    close: () => {
      server.close();
    },
  };
}

function contentReply({ text, headers }: RawContent): RawReply {
  const contentType = headers["content-type"] ?? "application/json";
  return { status: 200, headers: { "content-type": contentType }, body: Buffer.from(text) };
}

function isAfterFirstPage({ query }: ApiLocation): boolean {
  return Number(query?.page ?? 1) > 1;
}

function pickHeaders(request: ApiRequest, names: readonly string[]): Record<string, string> {
  const headers: Record<string, string> = {};
  for (const name of names) {
    const value = request.headers[name.toLowerCase()];
    if (typeof value === "string") headers[name] = value;
  }
  return headers;
}
