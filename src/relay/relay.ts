import { ApiError } from "../base/api-error.js";
import { type Json, parseJson } from "../base/json.js";
import { oneLine } from "../base/text/words.js";
import { UserError } from "../base/user-error.js";
import type { RawReply, Service, Upstream } from "../pack/service.js";
import type { TypePlaybooks } from "../playbook-schema/type-playbooks.js";
import { permissionFor } from "../playbook/api-paths.js";
import { type ApiRequest, jsonReply, refusal, serveOnLoopback } from "./loopback.js";

/** What the relay tells whoever started it. A path never has its query, which may hold a secret. */
export type RelayEvent =
  | { readonly kind: "wait"; readonly seconds: number }
  | { readonly kind: "write"; readonly method: string; readonly path: string }
  | { readonly kind: "handshake" }
  | { readonly kind: "answered" | "from state"; readonly path: string }
  | { readonly kind: "denied"; readonly path: string; readonly permission: string }
  | { readonly kind: "unanswered"; readonly path: string; readonly why: string };

export interface RelaySetup {
  readonly service: Service;
  /** Called at the first request, since many Terraform commands make none. */
  readonly openPlaybook: () => Promise<TypePlaybooks>;
  readonly onEvent: (event: RelayEvent) => void;
  /** What a state holds for a path that the token may not read, such as a tunnel's token. */
  readonly storedAt?: (path: string) => Promise<Json | undefined>;
}

export interface Relay {
  readonly url: string;
  /** The variables that send a provider's requests to the relay. */
  readonly env: Readonly<Record<string, string>>;
  close(): void;
}

/** Headers that belong to one connection, and those with which some servers take a GET for another method. */
const NOT_PASSED =
  /^(?:host|connection|keep-alive|te|trailer|upgrade|expect|transfer-encoding|accept-encoding|content-length|proxy-.*|.*-method(?:-override)?)$/;

/** Passes a provider's GET requests on to its API, with the provider's own credentials, and refuses every other method. */
export async function startRelay({ service, openPlaybook, onEvent, storedAt }: RelaySetup): Promise<Relay> {
  const { loopbackApi } = service;
  const closing = new AbortController();
  let opening: Promise<{ playbook: TypePlaybooks; upstream: Upstream }> | undefined;
  const open = async (): NonNullable<typeof opening> => {
    const playbook = await openPlaybook();
    const onWait = (seconds: number): void => {
      onEvent({ kind: "wait", seconds });
    };
    return { playbook, upstream: await service.openUpstream(playbook, { onWait, signal: closing.signal }) };
  };

  const refuseWrite = ({ method, path }: ApiRequest): RawReply => {
    onEvent({ kind: "write", method, path });
    const why = "it passes only GET, so that nothing run behind it can change anything";
    return refusal(loopbackApi, 405, `tfmend's relay refused this ${method}: ${why}. Apply without the relay.`);
  };

  const explainDenial = async (path: string, reply: RawReply, playbook: TypePlaybooks): Promise<RawReply> => {
    const stored = await storedAt?.(path);
    if (stored !== undefined) {
      onEvent({ kind: "from state", path });
      return jsonReply(200, loopbackApi.success(stored));
    }
    const permission = permissionFor(path, playbook);
    if (permission === undefined) return reply;
    onEvent({ kind: "denied", path, permission });
    const explained = loopbackApi.withMessage(
      parseJson(reply.body.toString()),
      `tfmend: to read this, the token needs "${permission}".`,
    );
    return explained === undefined ? reply : jsonReply(reply.status, explained);
  };

  const passOn = async ({ path, search, headers }: ApiRequest): Promise<RawReply> => {
    const { playbook, upstream } = await (opening ??= open());
    const passed = Object.entries(headers).filter(([name]) => !NOT_PASSED.test(name));
    const reply = await upstream.get({ target: path + search, headers: Object.fromEntries(passed) });
    onEvent({ kind: "answered", path });
    return reply.status === 403 ? explainDenial(path, reply, playbook) : reply;
  };

  const answer = async (request: ApiRequest): Promise<RawReply> => {
    if (request.method !== "GET") return refuseWrite(request);
    try {
      return await passOn(request);
    } catch (error) {
      const isExplained = error instanceof ApiError || error instanceof UserError;
      const why = isExplained ? oneLine(error.message).replace(/\.$/, "") : "the relay failed";
      onEvent({ kind: "unanswered", path: request.path, why });
      return refusal(loopbackApi, 502, `tfmend's relay got no answer: ${why}.`);
    }
  };

  const onHandshake = (): void => {
    onEvent({ kind: "handshake" });
  };
  const server = await serveOnLoopback({ standIn: loopbackApi, answer, onHandshake });
  return {
    url: server.url,
    env: { ...loopbackApi.addressVariables(server.url), ...withoutProxyForLoopback() },
    close: () => {
      closing.abort();
      server.close();
    },
  };
}

/** Go never sends a request for 127.0.0.1 to a proxy, but curl in a wrapper would, with its token. */
function withoutProxyForLoopback(): Record<string, string> {
  const { env } = process;
  if (!(env.http_proxy || env.HTTP_PROXY || env.all_proxy || env.ALL_PROXY)) return {};
  const extended = (own: string | undefined, other: string | undefined): string => {
    const hosts = own || other;
    if (hosts === "*") return hosts;
    return hosts ? `${hosts},127.0.0.1` : "127.0.0.1";
  };
  return { NO_PROXY: extended(env.NO_PROXY, env.no_proxy), no_proxy: extended(env.no_proxy, env.NO_PROXY) };
}
