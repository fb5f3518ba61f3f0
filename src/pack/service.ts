import type { ApiError } from "../base/api-error.js";
import type { Check } from "../base/check.js";
import type { Json, JsonObject } from "../base/json.js";
import type { UserError } from "../base/user-error.js";
import type { Search } from "../playbook-schema/api-schema.js";
import type { TypePlaybooks } from "../playbook-schema/type-playbooks.js";
import type { Instance } from "../state/state.js";

/** Read-only access to the service behind a provider, with the credentials in the environment. */
export interface Service {
  hasCredentials(): boolean;
  /** Throws where there are none, or the service refuses them. */
  confirmCredentials(instances: readonly Instance[]): Promise<void>;
  /** With a playbook, reads of single objects are answered from their listings where it allows that. */
  connect(onWait?: (seconds: number) => void, playbook?: TypePlaybooks): Promise<Client>;
  /** For the relay, whose reads bring their own credentials. */
  openUpstream(playbook: TypePlaybooks, caller: Caller): Promise<Upstream>;
  /** The same service, whose clients and relays ask for nothing twice. Each step takes a new one, and so reads afresh. */
  forOneStep(): Service;
  /** What to tell the user of a request that failed. */
  explain(error: ApiError): UserError;
  /** The preflight of the credentials, for these instances where a state is at hand. */
  examine(instances: readonly Instance[] | undefined, playbook: TypePlaybooks): Promise<Check[]>;
  readonly loopbackApi: LoopbackApi;
}

/** How to cut the provider off from its service, and answer in the service's place. */
export interface LoopbackApi {
  /** All the variables that the provider gets: they point it at `url`, with a credential that is worth nothing. */
  environment(url: string): Record<string, string>;
  /** The variable that holds the API's address, and the arguments of a `provider` block that win over it. */
  readonly addressVariable: string;
  readonly addressArguments: readonly string[];
  /** The variables that point a provider at `url`, and leave it its own credentials. */
  addressVariables(url: string): Record<string, string>;
  /** The body of a reply with this result. */
  success(result: Json): Json;
  failure(message: string): Json;
  /** The body of the API's own refusal, with one more error. Undefined where it is not in the API's format. */
  withMessage(body: Json | undefined, message: string): Json | undefined;
  /** The result for a request that starts or follows a job, and so is about no object. */
  jobResult(method: string, path: string): Json | undefined;
  /** The result for a request that only prepares an upload, and changes nothing that is live. */
  preparation(path: string): Json | undefined;
}

/** Whoever waits for a request. */
export interface Caller {
  /** Abandons the request. */
  readonly signal: AbortSignal;
  readonly onWait?: ((seconds: number) => void) | undefined;
}

/** A GET, as its sender spelled it. */
export interface Read {
  /** The path below the base URL, with its query. */
  readonly target: string;
  /** By their names in lower case. The credentials are among them. */
  readonly headers: Readonly<Record<string, string>>;
}

export interface RawReply {
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: Buffer;
}

/** The configured API, within its rate limit. A request that gets no reply throws an ApiError. */
export interface Upstream {
  get(read: Read): Promise<RawReply>;
}

export interface ReadOptions {
  readonly query?: Readonly<Record<string, string | number>>;
  readonly headers?: Readonly<Record<string, string>>;
  /** The body is the object's own content, and comes back as `content`. */
  readonly raw?: boolean | undefined;
}

export interface Reply {
  readonly result?: Json | undefined;
  /** The result is one page of a longer list. */
  readonly isPartial?: boolean;
  readonly content?: Content | undefined;
}

/** A body that is not in the API's format, with the headers that describe it. */
export interface Content {
  readonly text: string;
  readonly headers: Readonly<Record<string, string>>;
}

/** It has no way to send anything but GET. A request that gives no answer throws an ApiError. */
export interface Client {
  get(path: string, options?: ReadOptions): Promise<Reply>;
  /** A whole collection, never a part of it. */
  list(
    path: string,
    search: Search,
    filter: Readonly<Record<string, string>>,
    headers?: ReadOptions["headers"],
  ): Promise<JsonObject[]>;
  /** Abandons the requests that are waiting or under way. */
  close(): void;
}
