// Cloudflare allows 1,200 requests in 5 minutes, and then blocks all of the user's requests. So the transport calls a
// `Pacer` before and after each request, and the pacer makes the request wait if it would exceed the limit.
import { setTimeout as sleep } from "node:timers/promises";
import { type RequestLog, shareOfQuota } from "../../base/request-log.js";
import type { RequestCaller } from "../../pack/service.js";

/** The API's rate limit window is never longer than this, whatever a header says. */
const LONGEST_WINDOW_SECONDS = 300;
/** If the API reports this many requests left or fewer, the next request waits for the window to end. */
const RESERVED_REQUESTS = 2;
/** During a long wait, the time that is left is announced this often. */
const ANNOUNCE_EVERY_MILLISECONDS = 30_000;
/** How long to sleep before checking again whether a request in flight has finished. */
const POLL_MILLISECONDS = 5;

/**
 * What the API reported in a header. `Ratelimit: "default";r=50;t=30` allows 50 more requests in the next 30 seconds.
 */
interface Allowance {
  readonly remaining: number;
  /** When the window ends, as a time like `Date.now()`. */
  readonly until: number;
}

/**
 * Delays a request by the longest of three waits: for tfmend's own count of recent requests (`log`), for the allowance
 * in the API's `Ratelimit` header, and for any pause after a failed request.
 */
export class Pacer {
  /**
   * The requests that have been sent and not yet answered. They are subtracted from what the log and the allowance
   * permit.
   */
  private requestsInFlight = 0;
  private pausedUntil = 0;
  private announcedAt = -Infinity;
  /** This is "unknown" before the first reply, and "none" for an API that sends no `Ratelimit` header. */
  private allowance: Allowance | "unknown" | "none" = "unknown";

  constructor(private readonly log: RequestLog | undefined) {}

  /** Resolves when another request may be sent. The caller must call `finish` after that request. */
  async start({ signal, onWait }: RequestCaller): Promise<void> {
    for (let delay = this.nextDelay(onWait); delay > 0; delay = this.nextDelay(onWait)) {
      this.announce(delay, onWait);
      await sleep(Math.min(delay, ANNOUNCE_EVERY_MILLISECONDS), undefined, { signal });
    }
    this.requestsInFlight++;
  }

  /** Records the end of a request. `headers` are the reply's, and are undefined if there was no reply. */
  finish(headers?: Readonly<Record<string, string>>): void {
    this.requestsInFlight--;
    // The API counted the request at some time between its start and now. Assuming the later time is safe.
    this.log?.countOne();
    if (!headers) return;
    const reported = parseLowestAllowance(headers.ratelimit ?? "");
    const current = this.currentAllowance();
    // Replies can arrive out of order. Within one window, the lowest count is the most recent.
    if (reported && (!current || reported.remaining <= current.remaining)) this.allowance = reported;
    else if (!current) this.allowance = "none";
  }

  /** Delays every request for this many seconds. */
  pause(seconds: number): void {
    this.pausedUntil = Math.max(this.pausedUntil, Date.now() + seconds * 1000);
  }

  /** Returns the milliseconds to wait before the next request. With 0 or less, it may be sent now. */
  private nextDelay(onWait: RequestCaller["onWait"]): number {
    return Math.max(this.pausedUntil - Date.now(), this.delayForRequestLog(onWait), this.delayForAllowance());
  }

  private delayForRequestLog(onWait: RequestCaller["onWait"]): number {
    const { log, requestsInFlight } = this;
    if (!log) return 0;
    // `onWait` tells the user about a wait, so a caller without `onWait` would seem to hang. Such callers make only a
    // few requests, so they may use the whole quota and not only tfmend's share of three quarters.
    const limit = onWait ? shareOfQuota(log.quota) : log.quota.requests;
    return requestsInFlight >= limit ? POLL_MILLISECONDS : log.delayWithin(limit - requestsInFlight);
  }

  private delayForAllowance(): number {
    if (this.allowance === "none") return 0;
    const allowance = this.currentAllowance();
    if (allowance && allowance.remaining - this.requestsInFlight > RESERVED_REQUESTS) return 0;
    // Few requests are left, or no reply has said how many. So wait for the reply in flight, which brings a new count.
    if (this.requestsInFlight > 0) return POLL_MILLISECONDS;
    return allowance ? allowance.until - Date.now() : 0;
  }

  /** Returns the last allowance that the API reported, or undefined if there is none or its window has ended. */
  private currentAllowance(): Allowance | undefined {
    const { allowance } = this;
    return typeof allowance === "object" && allowance.until > Date.now() ? allowance : undefined;
  }

  /** Announces a delay of a second or more. Several requests wait at once, and only the first announces it. */
  private announce(delay: number, onWait: RequestCaller["onWait"]): void {
    if (delay < 1000) return;
    // This is a second shorter than the sleep, so that the next announcement is not skipped if a timer is a little
    // early.
    const quietMilliseconds = Math.max(1000, Math.min(delay, ANNOUNCE_EVERY_MILLISECONDS) - 1000);
    if (Date.now() - this.announcedAt < quietMilliseconds) return;
    this.announcedAt = Date.now();
    onWait?.(Math.ceil(delay / 1000));
  }
}

/** A `Ratelimit` header can report several limits. This returns the one with the fewest requests left. */
function parseLowestAllowance(header: string): Allowance | undefined {
  const allowances = [...header.matchAll(/r=(\d+);\s*t=(\d+)/g)].map(([, remaining, seconds]) => ({
    remaining: Number(remaining),
    // One second is added, because the API may have rounded down.
    until: Date.now() + (Math.min(Number(seconds), LONGEST_WINDOW_SECONDS) + 1) * 1000,
  }));
  return allowances.toSorted((a, b) => a.remaining - b.remaining)[0];
}
