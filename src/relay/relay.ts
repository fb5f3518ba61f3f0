// The relay is a server on 127.0.0.1 between the provider and its API. tfmend runs Terraform behind it, and so does
// `tfmend relay -- terraform plan`. It passes on GET requests within the rate limit and refuses every other method, so
// a provider that uses it cannot change a live object, whatever its token allows.
//
//   GET /zones/ZONE/dns_records/ID  ->  the API's reply
//   PUT /zones/ZONE/dns_records/ID  ->  HTTP 405, and nothing is passed on
import { ApiError } from "../base/api-error.js";
import { type Json, parseJson } from "../base/json.js";
import { oneLine } from "../base/text/words.js";
import { UserError } from "../base/user-error.js";
import type { RawReply, Service, UpstreamApi } from "../pack/service.js";
import type { TypePlaybooks } from "../playbook-schema/type-playbooks.js";
import { permissionFor } from "../playbook/api-paths.js";
import { type ApiRequest, jsonReply, loopbackErrorReply, serveOnLoopback } from "./loopback.js";

/** What the relay reports to the code that started it. A path never includes its query, which may hold a secret. */
export type RelayEvent =
  // A request has to wait, such as for the rate limit.
  | { readonly kind: "wait"; readonly seconds: number }
  // The relay refused a request that was not a GET.
  | { readonly kind: "write"; readonly method: string; readonly path: string }
  // A client tried to connect with HTTPS, as v4 does.
  | { readonly kind: "handshake" }
  // "answered": the API replied, with any status. "from state" follows it if the API denied the read, and the relay
  // answered with a value from the Terraform state instead.
  | { readonly kind: "answered" | "from state"; readonly path: string }
  // The API denied a read, for which the token needs this permission.
  | { readonly kind: "denied"; readonly path: string; readonly permission: string }
  // A read got no reply from the API.
  | { readonly kind: "unanswered"; readonly path: string; readonly reason: string };

export interface RelayOptions {
  /** Access to the provider's API. */
  readonly service: Service;
  /**
   * Loads the playbook, which describes each resource type, including the permission that it takes to read one. It is
   * called only at the first read, because many Terraform commands make none.
   */
  readonly openPlaybook: () => Promise<TypePlaybooks>;
  readonly onEvent: (event: RelayEvent) => void;
  /**
   * Returns the Terraform state's value for an API path that the token may not read, such as that of a tunnel's token.
   * Returns undefined if the state has none.
   */
  readonly storedAt?: (path: string) => Promise<Json | undefined>;
}

export interface Relay {
  readonly url: string;
  /** The environment variables that send a provider's requests to the relay. */
  readonly env: Readonly<Record<string, string>>;
  close(): void;
}

/**
 * The relay does not pass on headers that belong to one connection. It also drops those such as
 * `X-HTTP-Method-Override`, with which some servers treat a GET as another method.
 */
const DROPPED_HEADERS =
  /^(?:host|connection|keep-alive|te|trailer|upgrade|expect|transfer-encoding|accept-encoding|content-length|proxy-.*|.*-method(?:-override)?)$/;

/** The connection to the real API. */
interface UpstreamConnection {
  readonly playbook: TypePlaybooks;
  readonly upstream: UpstreamApi;
}

/** Starts a relay. Requests reach the API with the provider's own credentials, and the relay adds none. */
export async function startRelay({ service, openPlaybook, onEvent, storedAt }: RelayOptions): Promise<Relay> {
  const { loopbackApi } = service;
  const abortController = new AbortController();
  let connection: Promise<UpstreamConnection> | undefined;
  const connect = async (): Promise<UpstreamConnection> => {
    const playbook = await openPlaybook();
    const onWait = (seconds: number): void => {
      onEvent({ kind: "wait", seconds });
    };
    return { playbook, upstream: await service.openUpstream(playbook, { onWait, signal: abortController.signal }) };
  };

  const refuseWrite = ({ method, path }: ApiRequest): RawReply => {
    onEvent({ kind: "write", method, path });
    const reason = "it passes only GET, so that nothing run behind it can change anything";
    return loopbackErrorReply(
      loopbackApi,
      405,
      `tfmend's relay refused this ${method}: ${reason}. Apply without the relay.`,
    );
  };

  /** Returns the state's value if there is one, and otherwise the API's error with the missing permission added. */
  const answerDeniedRead = async (path: string, reply: RawReply, playbook: TypePlaybooks): Promise<RawReply> => {
    const stored = await storedAt?.(path);
    if (stored !== undefined) {
      onEvent({ kind: "from state", path });
      return jsonReply(200, loopbackApi.successBody(stored));
    }
    const permission = permissionFor(path, playbook);
    if (permission === undefined) return reply;
    onEvent({ kind: "denied", path, permission });
    const explained = loopbackApi.withExtraError(
      parseJson(reply.body.toString()),
      `tfmend: to read this, the token needs "${permission}".`,
    );
    return explained === undefined ? reply : jsonReply(reply.status, explained);
  };

  const forwardRead = async ({ path, search, headers }: ApiRequest): Promise<RawReply> => {
    const { playbook, upstream } = await (connection ??= connect());
    const passedHeaders = Object.entries(headers).filter(([name]) => !DROPPED_HEADERS.test(name));
    const reply = await upstream.get({ pathAndQuery: path + search, headers: Object.fromEntries(passedHeaders) });
    onEvent({ kind: "answered", path });
    return reply.status === 403 ? answerDeniedRead(path, reply, playbook) : reply;
  };

  const answer = async (request: ApiRequest): Promise<RawReply> => {
    if (request.method !== "GET") return refuseWrite(request);
    try {
      return await forwardRead(request);
    } catch (error) {
      const hasPlainMessage = error instanceof ApiError || error instanceof UserError;
      const reason = hasPlainMessage ? oneLine(error.message).replace(/\.$/, "") : "the relay failed";
      onEvent({ kind: "unanswered", path: request.path, reason });
      // The status must not be 404, which a provider would take to mean that its object has been deleted.
      return loopbackErrorReply(loopbackApi, 502, `tfmend's relay got no answer: ${reason}.`);
    }
  };

  const onHandshake = (): void => {
    onEvent({ kind: "handshake" });
  };
  const server = await serveOnLoopback({ loopbackApi, answer, onHandshake });
  return {
    url: server.url,
    env: { ...loopbackApi.addressVariables(server.url), ...noProxyVariables() },
    close: () => {
      abortController.abort();
      server.close();
    },
  };
}

/**
 * If the user has set a proxy, this returns NO_PROXY with 127.0.0.1 added. A provider, being written in Go, never sends
 * a request for that address to a proxy. But curl in a script that runs behind the relay would, together with its
 * token.
 */
function noProxyVariables(): Record<string, string> {
  const { env } = process;
  if (!(env.http_proxy || env.HTTP_PROXY || env.all_proxy || env.ALL_PROXY)) return {};
  const withLoopback = (hosts: string | undefined): string => {
    // "*" already means every host.
    if (hosts === "*") return hosts;
    return hosts ? `${hosts},127.0.0.1` : "127.0.0.1";
  };
  return { NO_PROXY: withLoopback(env.NO_PROXY || env.no_proxy), no_proxy: withLoopback(env.no_proxy || env.NO_PROXY) };
}
