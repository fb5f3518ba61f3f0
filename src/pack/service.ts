// How tfmend reaches the API behind a provider, without knowing which API it is. A provider's pack implements these:
//
// - `ReadOnlyClient` makes tfmend's own reads, such as the lookup of a DNS record's ID.
// - `UpstreamApi` passes on the provider's reads for the relay, the local proxy that lets only GET requests through.
// - `LoopbackApi` lets a local server answer in the API's place, as in the dry run, which only records the writes.
import type { ApiError } from "../base/api-error.js";
import type { Check } from "../base/check.js";
import type { Json, JsonObject } from "../base/json.js";
import type { UserError } from "../base/user-error.js";
import type { SearchPlaybook } from "../playbook-schema/api-schema.js";
import type { TypePlaybooks } from "../playbook-schema/type-playbooks.js";
import type { Instance } from "../state/state.js";

/** Read-only access to the API behind a provider, with the credentials in the environment. */
export interface Service {
  hasCredentials(): boolean;
  /** Throws if there are no credentials, or if the API refuses them. `instances` show which accounts to ask under. */
  confirmCredentials(instances: readonly Instance[]): Promise<void>;
  /**
   * Returns a client for tfmend's own reads. `onWait` is called if a request has to wait for the rate limit. If a
   * playbook is given, a read of one object may be answered from the list of its whole collection, for the types whose
   * playbook has `listsWhole`.
   */
  connect(onWait?: (seconds: number) => void, playbook?: TypePlaybooks): Promise<ReadOnlyClient>;
  /** Returns the connection that the relay passes requests to. Those requests bring their own credentials. */
  openUpstream(playbook: TypePlaybooks, caller: RequestCaller): Promise<UpstreamApi>;
  /**
   * Returns a copy of the service whose clients and relays share a cache of successful replies. Each step of the
   * upgrade, such as `tfmend verify`, takes a new copy, so that no step relies on an earlier step's reads.
   */
  forOneStep(): Service;
  /** Returns the error to show the user for a request that failed. */
  explain(error: ApiError): UserError;
  /** Returns `doctor`'s checks of the credentials. If a state is available, it also tests reads for its instances. */
  checkAccess(instances: readonly Instance[] | undefined, playbook: TypePlaybooks): Promise<Check[]>;
  readonly loopbackApi: LoopbackApi;
}

/** How to point a provider at a server on loopback, and how that server answers in the real API's format. */
export interface LoopbackApi {
  /** Returns the provider's whole environment for a dry run: the address `url`, and a placeholder credential. */
  dryRunEnvironment(url: string): Record<string, string>;
  /** The environment variable that holds the API's address. */
  readonly addressVariable: string;
  /** The arguments of a `provider` block that override `addressVariable`, such as `base_url`. */
  readonly addressArguments: readonly string[];
  /** Returns the variables that point a provider at the relay's `url`. The provider keeps its own credentials. */
  addressVariables(url: string): Record<string, string>;
  /** Returns the body of a successful reply with this result. */
  successBody(result: Json): Json;
  /** Returns the body of an error reply with this message. */
  errorBody(message: string): Json;
  /**
   * Adds an error to the body of the real API's error reply. Returns undefined if `body` is not in the API's format.
   */
  withExtraError(body: Json | undefined, message: string): Json | undefined;
  /** Returns the result for a request that starts or polls a background job, and undefined for any other request. */
  jobResult(method: string, path: string): Json | undefined;
  /**
   * Returns the result for a request that only prepares an upload and changes no live object, and undefined for any
   * other request.
   */
  uploadPreparationResult(path: string): Json | undefined;
}

/** The code that waits for a request. */
export interface RequestCaller {
  /** Aborts the request. */
  readonly signal: AbortSignal;
  /** Is called if the request has to wait, as it may for the rate limit. */
  readonly onWait?: ((seconds: number) => void) | undefined;
}

/** A GET request, exactly as its sender wrote it. */
export interface GetRequest {
  /** The path below the base URL with its query, such as `/zones?page=1`. */
  readonly pathAndQuery: string;
  /** The headers, by their names in lower case. They include the credentials. */
  readonly headers: Readonly<Record<string, string>>;
}

/** An HTTP response whose body has not been parsed. */
export interface RawReply {
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: Buffer;
}

/** The real API behind the relay. Requests keep to its rate limit, and one that gets no reply throws an ApiError. */
export interface UpstreamApi {
  get(request: GetRequest): Promise<RawReply>;
}

export interface ReadOptions {
  readonly query?: Readonly<Record<string, string | number>>;
  readonly headers?: Readonly<Record<string, string>>;
  /** If true, the body is the object's own content, such as a script. It is returned as `content`, unparsed. */
  readonly raw?: boolean | undefined;
}

/** A successful reply to one of tfmend's own reads. */
export interface ApiReply {
  readonly result?: Json | undefined;
  /** True if the result is one page of a longer list. */
  readonly isPartial?: boolean;
  /** The body, if the read had the option `raw`. */
  readonly content?: RawContent | undefined;
}

/** A body that is not in the API's JSON format, with the headers that describe it. */
export interface RawContent {
  readonly text: string;
  readonly headers: Readonly<Record<string, string>>;
}

/** Makes tfmend's own reads, and has no way to send anything but GET. A request that fails throws an ApiError. */
export interface ReadOnlyClient {
  get(path: string, options?: ReadOptions): Promise<ApiReply>;
  /**
   * Returns a whole collection or throws, and never returns a part of one. `search` says how the collection is paged,
   * and `filter` is added to the query, such as `{ is_deleted: "false" }`.
   */
  list(
    path: string,
    search: SearchPlaybook,
    filter: Readonly<Record<string, string>>,
    headers?: ReadOptions["headers"],
  ): Promise<JsonObject[]>;
  /** Aborts the requests that are waiting or under way. */
  close(): void;
}
