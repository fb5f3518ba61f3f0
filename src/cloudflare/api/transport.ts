// The only code that sends anything to Cloudflare, both tfmend's own reads and the provider's reads that the relay
// passes on. It takes no method and no body, so it cannot write. It keeps to the rate limit, and retries requests that
// fail for a temporary reason. For example, after HTTP 429 with `Retry-After: 30`, all requests wait for 30 seconds.
import { fetch } from "undici";
import { ApiError } from "../../base/api-error.js";
import type { GetRequest, RawReply, RequestCaller } from "../../pack/service.js";
import { baseUrl } from "./base-url.js";
import { createDispatcher } from "./connection.js";
import { openRequestLog } from "./open-request-log.js";
import { Pacer } from "./pacer.js";

const MAX_ATTEMPTS = 4;
/**
 * After too many requests, Cloudflare blocks for 5 minutes. If it asks for a longer wait than this, the request fails.
 */
const LONGEST_WAIT_SECONDS = 330;
/** These headers describe the connection or the encoded bytes, and do not apply to the decoded body. */
const DROPPED_HEADERS = [
  "connection",
  "content-encoding",
  "content-length",
  "keep-alive",
  "set-cookie",
  "transfer-encoding",
];

/**
 * Sends a GET request and returns the API's reply, whatever its status. Throws an ApiError if there is no reply, if the
 * reply is a redirect, or if the API asks for too long a wait.
 */
export type SendRequest = (request: GetRequest, caller: RequestCaller) => Promise<RawReply>;

export function openTransport(): SendRequest {
  const base = baseUrl();
  const dispatcher = createDispatcher(new URL(base));
  // The pacer delays each request for as long as the rate limit requires.
  const pacer = new Pacer(openRequestLog());
  const timeoutSeconds = Number(process.env.TFMEND_API_TIMEOUT) || 30;

  const sendOnce: SendRequest = async ({ pathAndQuery, headers }, caller) => {
    await pacer.start(caller);
    const timeout = AbortSignal.timeout(timeoutSeconds * 1000);
    const signal = AbortSignal.any([caller.signal, timeout]);
    let reply: RawReply | undefined;
    try {
      const response = await fetch(base + pathAndQuery, { headers, signal, dispatcher, redirect: "manual" });
      const keptHeaders = [...response.headers].filter(([name]) => !DROPPED_HEADERS.includes(name));
      const body = Buffer.from(await response.arrayBuffer());
      reply = { status: response.status, headers: Object.fromEntries(keptHeaders), body };
    } catch (error) {
      if (timeout.aborted) throw new ApiError("failed", `no answer within ${timeoutSeconds} seconds`);
      // The 0 is the error's `retryAfter`, which marks it as worth a retry. A timeout has none, and is not retried.
      throw new ApiError("failed", `the connection failed or broke off${errorCodeSuffix(error)}`, 0);
    } finally {
      pacer.finish(reply?.headers);
    }
    if (reply.headers.location !== undefined && reply.status >= 300 && reply.status < 400)
      throw new ApiError("failed", `HTTP ${reply.status}, a redirect, which tfmend does not follow`);
    return reply;
  };

  return withRetries(sendOnce, pacer);
}

function withRetries(sendOnce: SendRequest, pacer: Pacer): SendRequest {
  return async (request, caller) => {
    for (let attempt = 1; ; attempt++) {
      const result = await sendOnce(request, caller).catch((error: unknown) => {
        if (error instanceof ApiError) return error;
        throw error;
      });
      const waitSeconds = result instanceof ApiError ? result.retryAfter : secondsBeforeRetry(result);
      if (waitSeconds !== undefined) {
        if (waitSeconds > LONGEST_WAIT_SECONDS)
          throw new ApiError("failed", `the API asks for a wait of ${waitSeconds} seconds`);
        const willRetry = attempt < MAX_ATTEMPTS && !caller.signal.aborted;
        // The retries wait for at least 0.25, 0.5 and 1 second.
        const backoffSeconds = willRetry ? 0.125 * 2 ** attempt : 0;
        // The pause applies to all requests, so it is needed even after this request's last attempt.
        pacer.pause(Math.max(waitSeconds, backoffSeconds));
        if (willRetry) continue;
      }
      // The new error has no `retryAfter`, so that the client does not retry it again.
      if (result instanceof ApiError) throw new ApiError(result.kind, result.message);
      return result;
    }
  };
}

/** Returns the seconds to wait before a retry, or undefined if a retry would get the same reply. */
function secondsBeforeRetry({ status, headers }: RawReply): number | undefined {
  if (status !== 429 && status !== 408 && status < 500) return undefined;
  // `Retry-After` is a number of seconds or a date.
  const header = headers["retry-after"] ?? "";
  const seconds = /^\d+(?:\.\d+)?$/.test(header) ? Number(header) : Math.ceil((Date.parse(header) - Date.now()) / 1000);
  return seconds > 0 ? seconds : 0;
}

/** Returns a text such as " (ENOTFOUND)", or "". The error's message is never used, because it could quote a header. */
function errorCodeSuffix(error: unknown): string {
  const cause: unknown = error instanceof Error ? error.cause : undefined;
  return cause instanceof Error && "code" in cause && typeof cause.code === "string" ? ` (${cause.code})` : "";
}
