import { fetch } from "undici";
import { ApiError } from "../../base/api-error.js";
import type { Caller, RawReply, Read } from "../../pack/service.js";
import { baseUrl } from "./base-url.js";
import { openConnections } from "./connection.js";
import { Pacer } from "./pacer.js";
import { sharedLog } from "./shared-log.js";

const ATTEMPTS = 4;
/** Cloudflare's block after too many requests lasts 5 minutes. A longer wait is better reported than sat out. */
const LONGEST_WAIT_SECONDS = 330;
/** These describe the bytes as they travelled, and no longer fit the decoded body. */
const NOT_KEPT = ["connection", "content-encoding", "content-length", "keep-alive", "set-cookie", "transfer-encoding"];

/** Gives the API's reply, whatever its status. Throws an ApiError where there is none. */
export type Send = (read: Read, caller: Caller) => Promise<RawReply>;

/** The only code that sends anything to Cloudflare. It takes no method and no body, so it cannot write. */
export function openTransport(): Send {
  const base = baseUrl();
  const dispatcher = openConnections(new URL(base));
  const pacer = new Pacer(sharedLog());
  const timeoutSeconds = Number(process.env.TFMEND_API_TIMEOUT) || 30;

  const attempt: Send = async ({ target, headers }, caller) => {
    await pacer.start(caller);
    const timeout = AbortSignal.timeout(timeoutSeconds * 1000);
    const signal = AbortSignal.any([caller.signal, timeout]);
    let reply: RawReply | undefined;
    try {
      const response = await fetch(base + target, { headers, signal, dispatcher, redirect: "manual" });
      const kept = [...response.headers].filter(([name]) => !NOT_KEPT.includes(name));
      const body = Buffer.from(await response.arrayBuffer());
      reply = { status: response.status, headers: Object.fromEntries(kept), body };
    } catch (error) {
      if (timeout.aborted) throw new ApiError("failed", `no answer within ${timeoutSeconds} seconds`);
      throw new ApiError("failed", `the connection failed or broke off${causeOf(error)}`, 0);
    } finally {
      pacer.finish(reply?.headers);
    }
    if (reply.headers.location !== undefined && reply.status >= 300 && reply.status < 400)
      throw new ApiError("failed", `HTTP ${reply.status}, a redirect, which tfmend does not follow`);
    return reply;
  };

  return async (read, caller) => {
    for (let tries = 1; ; tries++) {
      const outcome = await attempt(read, caller).catch((error: unknown) => {
        if (error instanceof ApiError) return error;
        throw error;
      });
      const wait = outcome instanceof ApiError ? outcome.retryAfter : waitAskedBy(outcome);
      if (wait !== undefined && wait > LONGEST_WAIT_SECONDS)
        throw new ApiError("failed", `the API asks for a wait of ${wait} seconds`);
      const isLast = wait === undefined || tries === ATTEMPTS || caller.signal.aborted;
      // The other requests wait too, even after the last try of this one.
      if (wait !== undefined) pacer.pause(isLast ? wait : Math.max(wait, 0.125 * 2 ** tries));
      if (!isLast) continue;
      if (outcome instanceof ApiError) throw new ApiError(outcome.kind, outcome.message);
      return outcome;
    }
  };
}

/** The seconds to wait before another try. Undefined where another try would get the same reply. */
function waitAskedBy({ status, headers }: RawReply): number | undefined {
  if (status !== 429 && status !== 408 && status < 500) return undefined;
  const header = headers["retry-after"] ?? "";
  const seconds = /^\d+(?:\.\d+)?$/.test(header) ? Number(header) : Math.ceil((Date.parse(header) - Date.now()) / 1000);
  return seconds > 0 ? seconds : 0;
}

/** Only a code such as ENOTFOUND, since a message could quote a header. */
function causeOf(error: unknown): string {
  const cause: unknown = error instanceof Error ? error.cause : undefined;
  return cause instanceof Error && "code" in cause && typeof cause.code === "string" ? ` (${cause.code})` : "";
}
