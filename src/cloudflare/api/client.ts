import { BaseCloudflare } from "cloudflare/client";
import { APIError } from "cloudflare/core/error";
import pLimit from "p-limit";
import { ApiError } from "../../base/api-error.js";
import { redact } from "../../base/text/redact.js";
import { UserError } from "../../base/user-error.js";
import { oneLine } from "../../base/text/words.js";
import type { Client, Content, ReadOptions, Reply } from "../../playbook/service.js";
import type { Credentials } from "./credentials.js";
import { Envelope } from "./envelope.js";
import { listAll } from "./list-all.js";
import { createPacer } from "./pacer.js";
import { sharedLog } from "./shared-log.js";

const AT_ONCE = 4;
const ATTEMPTS = 4;
/** Cloudflare's block after too many requests lasts 5 minutes. A longer wait is better reported than sat out. */
const LONGEST_WAIT = 330;
/** The codes with which Cloudflare answers 400 for a malformed credential, and for an ID that routes nowhere. */
const BAD_CREDENTIALS = [1000, 6003, 6111, 9103, 9106];
const NO_ROUTE = 7003;

export interface ApiClient extends Client {
  get(path: string, options?: ReadOptions): Promise<Envelope & Reply>;
}

export function createClient(credentials: Credentials, onWait?: (seconds: number) => void): ApiClient {
  const seconds = Number(process.env.TFMEND_API_TIMEOUT) || 30;
  const sdk = createSdk(credentials, seconds);
  const closing = new AbortController();
  const pacer = createPacer(closing.signal, onWait, sharedLog());
  const limit = pLimit(AT_ONCE);
  const secret = "token" in credentials ? credentials.token : credentials.key;

  const attempt = async (path: string, { query, headers, raw }: ReadOptions): Promise<Envelope & Reply> => {
    await pacer.turn();
    // The SDK's own timeout ends with the headers, and would let a body trickle for ever.
    const timeout = AbortSignal.timeout(seconds * 1000);
    let content: Content;
    try {
      const response = await sdk
        .get(path, { query, headers, signal: AbortSignal.any([closing.signal, timeout]) })
        .asResponse();
      pacer.observe(response.headers.get("ratelimit"));
      content = { text: await response.text(), headers: Object.fromEntries(response.headers) };
    } catch (error) {
      if (!(error instanceof APIError) || error.status === undefined) {
        throw new ApiError(
          "failed",
          timeout.aborted ? `no answer within ${seconds} seconds` : "the connection failed or broke off",
          timeout.aborted ? undefined : 0,
        );
      }
      throw refusal(error as APIError<number, Headers>, secret);
    }
    return raw ? { success: true, result: {}, content } : parseEnvelope(content.text, secret);
  };

  const get: ApiClient["get"] = (path, request = {}) =>
    limit(async () => {
      for (let tries = 1; ; tries++) {
        try {
          return await attempt(path, request);
        } catch (error) {
          if (!(error instanceof ApiError)) throw error;
          const { retryAfter, kind, message, status } = error;
          if (retryAfter === undefined || retryAfter > LONGEST_WAIT || tries === ATTEMPTS || closing.signal.aborted) {
            throw new ApiError(kind, `GET ${path}: ${message}`, undefined, status);
          }
          pacer.pause(Math.max(retryAfter, 0.125 * 2 ** tries));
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

function createSdk(credentials: Credentials, seconds: number): BaseCloudflare {
  const baseURL = process.env.CLOUDFLARE_BASE_URL?.trim() || undefined;
  if (baseURL !== undefined && !(URL.canParse(baseURL) && /^https?:\/\//.test(baseURL))) {
    throw new UserError("bad-base-url", "CLOUDFLARE_BASE_URL is not an http or https URL.", {
      help: "Correct it, or unset it to use Cloudflare's API.",
    });
  }
  // The SDK sends every credential that it finds in the environment, unless it is given null for it.
  return new BaseCloudflare({
    baseURL,
    apiToken: "token" in credentials ? credentials.token : null,
    apiKey: "key" in credentials ? credentials.key : null,
    apiEmail: "key" in credentials ? credentials.email : null,
    userServiceKey: null,
    maxRetries: 0,
    timeout: seconds * 2000,
    logLevel: "off",
  });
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

function refusal({ status, headers, error }: APIError<number, Headers>, secret: string): ApiError {
  const { data: envelope } = Envelope.safeParse(error);
  const codes = envelope?.errors?.map(({ code }) => code ?? 0) ?? [];
  const message = `HTTP ${status}${envelope ? describeErrors(envelope, secret) : ""}`;
  if (status === 429 || status === 408 || status >= 500) {
    const wait = retrySeconds(headers.get("retry-after"));
    return new ApiError(
      "failed",
      wait > LONGEST_WAIT ? `${message}, and it asks for a wait of ${wait} seconds` : message,
      wait,
    );
  }
  if (status === 401 || (status === 400 && codes.some((code) => BAD_CREDENTIALS.includes(code))))
    return new ApiError("unauthenticated", message);
  if (status === 403) return new ApiError("denied", message, undefined, status);
  // A 404 that is not in the API's format comes from a proxy or a wrong base URL.
  if (!envelope) return new ApiError("failed", message);
  const isAbsent = status === 404 || codes.includes(NO_ROUTE);
  return new ApiError(isAbsent ? "absent" : "failed", message, undefined, status);
}

function retrySeconds(header: string | null): number {
  const seconds = /^\d+(?:\.\d+)?$/.test(header ?? "")
    ? Number(header)
    : Math.ceil((Date.parse(header ?? "") - Date.now()) / 1000);
  return seconds > 0 ? seconds : 0;
}

function describeErrors({ errors }: Envelope, secret: string): string {
  const texts = (errors ?? [])
    .slice(0, 2)
    .map(({ code, message = "" }) => `${oneLine(redact(message, [secret])).slice(0, 200)}, code ${code ?? "none"}`);
  return texts.length ? ` (${texts.join("; ")})` : "";
}
