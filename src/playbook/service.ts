import { ApiError } from "../base/api-error.js";
import type { Check } from "../base/check.js";
import type { Json, JsonObject } from "../base/json.js";
import type { RequestLog } from "../base/request-log.js";
import { UserError } from "../base/user-error.js";
import type { Instance } from "../state/state.js";
import type { Search } from "./schema/api-schema.js";
import type { Entries } from "./entries.js";

/** Read-only access to the service behind a provider, with the credentials in the environment. */
export interface Service {
  hasCredentials(): boolean;
  /** Throws where there are none, or the service refuses them. */
  confirmCredentials(instances: readonly Instance[]): Promise<void>;
  connect(onWait?: (seconds: number) => void): Promise<Client>;
  /** The recent requests of tfmend and the provider. Undefined where the service has no rate limit. */
  requestLog(): RequestLog | undefined;
  /** What to tell the user of a request that failed. */
  explain(error: ApiError): UserError;
  /** The preflight of the credentials, for these instances where a state is at hand. */
  examine(instances: readonly Instance[] | undefined, playbook: Entries): Promise<Check[]>;
  readonly standIn: StandIn;
}

/** How to cut the provider off from its service, and answer in the service's place. */
export interface StandIn {
  /** All the variables that the provider gets: they point it at `url`, with a credential that is worth nothing. */
  environment(url: string): Record<string, string>;
  /** The body of a reply with this result. */
  success(result: Json): Json;
  failure(message: string): Json;
  /** The result for a request that starts or follows a job, and so is about no object. */
  jobResult(method: string, path: string): Json | undefined;
  /** The result for a request that only prepares an upload, and changes nothing that is live. */
  preparation(path: string): Json | undefined;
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
