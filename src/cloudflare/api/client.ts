import { BaseCloudflare } from "cloudflare/client";
import pLimit from "p-limit";
import { ApiError } from "../../base/api-error.js";
import { parseJson } from "../../base/json.js";
import { redact } from "../../base/text/redact.js";
import { oneLine } from "../../base/text/words.js";
import type { Client, RawReply, Read, ReadOptions, Reply } from "../../pack/service.js";
import { baseUrl } from "./base-url.js";
import type { Credentials } from "./credentials.js";
import { Envelope } from "./envelope.js";
import { listAll } from "./list-all.js";
import { openTransport, type Send } from "./transport.js";

const AT_ONCE = 4;
const ATTEMPTS = 4;
/** The codes with which Cloudflare answers 400 for a malformed credential, and for an ID that routes nowhere. */
const BAD_CREDENTIALS = [1000, 6003, 6111, 9103, 9106];
const NO_ROUTE = 7003;

export interface ApiClient extends Client {
  get(path: string, options?: ReadOptions): Promise<Envelope & Reply>;
}

/** tfmend's own reads, with its own credentials. */
export function createClient(
  credentials: Credentials,
  onWait?: (seconds: number) => void,
  send: Send = openTransport(),
): ApiClient {
  const sdk = createSdk(credentials);
  const closing = new AbortController();
  const limit = pLimit(AT_ONCE);
  const secret = "token" in credentials ? credentials.token : credentials.key;

  const attempt = async (path: string, options: ReadOptions): Promise<Envelope & Reply> => {
    const reply = await send(await buildRead(sdk, path, options), { onWait, signal: closing.signal });
    if (reply.status >= 300) throw refusal(reply, secret);
    const content = { text: reply.body.toString(), headers: reply.headers };
    return options.raw ? { success: true, result: {}, content } : parseEnvelope(content.text, secret);
  };

  const get: ApiClient["get"] = (path, options = {}) =>
    limit(async () => {
      for (let tries = 1; ; tries++) {
        try {
          return await attempt(path, options);
        } catch (error) {
          if (!(error instanceof ApiError)) throw error;
          // The transport has tried again for every cause but a body that is cut short.
          const mayTryAgain = error.retryAfter !== undefined && tries < ATTEMPTS;
          if (!mayTryAgain) throw new ApiError(error.kind, `GET ${path}: ${error.message}`, undefined, error.status);
        }
      }
    });
  return {
    get,
    list: (path, search, filter, headers) => listAll(get, path, search, filter, headers),
    close: () => {
      closing.abort();
    },
  };
}

function createSdk(credentials: Credentials): BaseCloudflare {
  // The SDK sends every credential that it finds in the environment, unless it is given null for it.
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

/** The SDK spells the query and the headers, and sends nothing. */
async function buildRead(sdk: BaseCloudflare, path: string, { query, headers }: ReadOptions): Promise<Read> {
  const { url, req } = await sdk.buildRequest({ method: "get", path, query, headers });
  const basePath = new URL(sdk.baseURL).pathname.replace(/\/$/, "");
  const { pathname, search } = new URL(url);
  return { target: pathname.slice(basePath.length) + search, headers: Object.fromEntries(req.headers) };
}

function parseEnvelope(text: string, secret: string): Envelope & Reply {
  let body: unknown;
  try {
    body = JSON.parse(text);
  } catch {
    throw /^\s*</.test(text)
      ? new ApiError("failed", "the reply is an HTML page, not the API's JSON")
      : new ApiError("failed", "the reply is cut short or is not JSON", 0);
  }
  const { data } = Envelope.safeParse(body);
  if (!data) throw new ApiError("failed", "the reply is not in the API's format");
  if (!data.success) throw new ApiError("failed", `the API reports a failure${describeErrors(data, secret)}`);
  return { ...data, isPartial: hasMore(data) };
}

function hasMore({ result, result_info: info }: Envelope): boolean {
  if (!info || !Array.isArray(result)) return false;
  return Boolean(info.cursors?.after || info.cursor) || (info.total_count ?? 0) > result.length;
}

function refusal({ status, body }: RawReply, secret: string): ApiError {
  const { data: envelope } = Envelope.safeParse(parseJson(body.toString()));
  const codes = envelope?.errors?.map(({ code }) => code ?? 0) ?? [];
  const message = `HTTP ${status}${envelope ? describeErrors(envelope, secret) : ""}`;
  if (status === 429 || status === 408 || status >= 500) return new ApiError("failed", message);
  if (status === 401 || (status === 400 && codes.some((code) => BAD_CREDENTIALS.includes(code))))
    return new ApiError("unauthenticated", message);
  if (status === 403) return new ApiError("denied", message, undefined, status);
  // A 404 that is not in the API's format comes from a proxy or a wrong base URL.
  if (!envelope) return new ApiError("failed", message);
  const isAbsent = status === 404 || codes.includes(NO_ROUTE);
  return new ApiError(isAbsent ? "absent" : "failed", message, undefined, status);
}

function describeErrors({ errors }: Envelope, secret: string): string {
  const texts = (errors ?? [])
    .slice(0, 2)
    .map(({ code, message = "" }) => `${oneLine(redact(message, [secret])).slice(0, 200)}, code ${code ?? "none"}`);
  return texts.length ? ` (${texts.join("; ")})` : "";
}
