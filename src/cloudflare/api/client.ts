// The client for tfmend's own reads, such as the lookup of a DNS record's ID. It adds the user's credentials, parses
// the envelope (the API's `{ success, errors, result }`), and turns each error reply into an ApiError. For example,
// `get("/zones/Z")` returns the zone as `result`, or throws an error of the kind "absent" if there is no such zone.
import { BaseCloudflare } from "cloudflare/client";
import pLimit from "p-limit";
import { ApiError } from "../../base/api-error.js";
import { parseJson } from "../../base/json.js";
import { redact } from "../../base/text/redact.js";
import { oneLine } from "../../base/text/words.js";
import type { ApiReply, GetRequest, RawReply, ReadOnlyClient, ReadOptions } from "../../pack/service.js";
import { baseUrl } from "./base-url.js";
import type { Credentials } from "./credentials.js";
import { Envelope } from "./envelope.js";
import { listAll } from "./list-all.js";
import { openTransport, type SendRequest } from "./transport.js";

const MAX_CONCURRENT_REQUESTS = 4;
const MAX_ATTEMPTS = 4;
/** Cloudflare answers a malformed credential with HTTP 400 and one of these error codes. */
const BAD_CREDENTIALS_CODES = [1000, 6003, 6111, 9103, 9106];
/** Cloudflare answers with HTTP 400 and this error code if an ID in the path leads nowhere. */
const NO_ROUTE_CODE = 7003;

export interface ApiClient extends ReadOnlyClient {
  get(path: string, options?: ReadOptions): Promise<Envelope & ApiReply>;
}

/**
 * `onWait` is called if a request has to wait for the rate limit. `send` is the transport, which makes the requests.
 */
export function createClient(
  credentials: Credentials,
  onWait?: (seconds: number) => void,
  send: SendRequest = openTransport(),
): ApiClient {
  const sdk = createSdk(credentials);
  const abortController = new AbortController();
  const limit = pLimit(MAX_CONCURRENT_REQUESTS);
  const secret = "token" in credentials ? credentials.token : credentials.key;

  const getOnce = async (path: string, options: ReadOptions): Promise<Envelope & ApiReply> => {
    const reply = await send(await buildGetRequest(sdk, path, options), { onWait, signal: abortController.signal });
    if (reply.status >= 300) throw errorForReply(reply, secret);
    const content = { text: reply.body.toString(), headers: reply.headers };
    // With `raw`, the body is the object's own content, such as a script, and has no envelope to parse.
    return options.raw ? { success: true, result: {}, content } : parseEnvelope(content.text, secret);
  };

  const get: ApiClient["get"] = (path, options = {}) =>
    limit(async () => {
      for (let attempt = 1; ; attempt++) {
        try {
          return await getOnce(path, options);
        } catch (error) {
          if (!(error instanceof ApiError)) throw error;
          // The transport has done its own retries. Only a body that is not valid JSON, and so may have been cut short,
          // still has a `retryAfter`.
          const mayRetry = error.retryAfter !== undefined && attempt < MAX_ATTEMPTS;
          if (!mayRetry) throw new ApiError(error.kind, `GET ${path}: ${error.message}`, undefined, error.status);
        }
      }
    });
  return {
    get,
    list: (path, search, filter, headers) => listAll(get, path, search, filter, headers),
    close: () => {
      abortController.abort();
    },
  };
}

function createSdk(credentials: Credentials): BaseCloudflare {
  // The SDK sends every credential that it finds in the environment, unless that option is null.
  return new BaseCloudflare({
    baseURL: baseUrl(),
    apiToken: "token" in credentials ? credentials.token : null,
    apiKey: "key" in credentials ? credentials.key : null,
    apiEmail: "key" in credentials ? credentials.email : null,
    userServiceKey: null,
    // The provider names no version of the API, and tfmend must see what the provider sees.
    defaultHeaders: { "api-version": null },
    logLevel: "off",
  });
}

/** Uses the SDK only to encode the query and to build the headers. The SDK itself sends nothing. */
async function buildGetRequest(
  sdk: BaseCloudflare,
  path: string,
  { query, headers }: ReadOptions,
): Promise<GetRequest> {
  const { url, req } = await sdk.buildRequest({ method: "get", path, query, headers });
  const basePath = new URL(sdk.baseURL).pathname.replace(/\/$/, "");
  const { pathname, search } = new URL(url);
  return { pathAndQuery: pathname.slice(basePath.length) + search, headers: Object.fromEntries(req.headers) };
}

/** Parses a successful reply, and throws for any other. `secret` is masked in the error's message. */
function parseEnvelope(text: string, secret: string): Envelope & ApiReply {
  let body: unknown;
  try {
    body = JSON.parse(text);
  } catch {
    if (/^\s*</.test(text)) throw new ApiError("failed", "the reply is an HTML page, not the API's JSON");
    // The wait of 0 seconds marks the error as worth a retry.
    throw new ApiError("failed", "the reply is cut short or is not JSON", 0);
  }
  const { data } = Envelope.safeParse(body);
  if (!data) throw new ApiError("failed", "the reply is not in the API's format");
  if (!data.success) throw new ApiError("failed", `the API reports a failure${describeErrors(data, secret)}`);
  return { ...data, isPartial: hasMorePages(data) };
}

function hasMorePages({ result, result_info: info }: Envelope): boolean {
  if (!info || !Array.isArray(result)) return false;
  return Boolean(info.cursors?.after || info.cursor) || (info.total_count ?? 0) > result.length;
}

/** Returns the error for a status of 300 or more. Its `status` is set only if a retry would be refused too. */
function errorForReply({ status, body }: RawReply, secret: string): ApiError {
  const { data: envelope } = Envelope.safeParse(parseJson(body.toString()));
  const codes = envelope?.errors?.map(({ code }) => code ?? 0) ?? [];
  const message = `HTTP ${status}${envelope ? describeErrors(envelope, secret) : ""}`;
  // These are temporary failures, which the transport has retried already.
  if (status === 429 || status === 408 || status >= 500) return new ApiError("failed", message);
  if (status === 401 || (status === 400 && codes.some((code) => BAD_CREDENTIALS_CODES.includes(code))))
    return new ApiError("unauthenticated", message);
  if (status === 403) return new ApiError("denied", message, undefined, status);
  // A reply that is not in the API's format comes from a proxy or a wrong base URL, so even a 404 does not mean
  // "absent".
  if (!envelope) return new ApiError("failed", message);
  const isAbsent = status === 404 || codes.includes(NO_ROUTE_CODE);
  return new ApiError(isAbsent ? "absent" : "failed", message, undefined, status);
}

/** Returns the first two errors as " (MESSAGE, code 1000; MESSAGE, code 6003)", or "" if there are none. */
function describeErrors({ errors }: Envelope, secret: string): string {
  const texts = (errors ?? [])
    .slice(0, 2)
    .map(({ code, message = "" }) => `${oneLine(redact(message, [secret])).slice(0, 200)}, code ${code ?? "none"}`);
  return texts.length ? ` (${texts.join("; ")})` : "";
}
