import { setTimeout as sleep } from "node:timers/promises";
import { ownShare, type RequestLog } from "../../base/request-log.js";
import type { Caller } from "../../pack/service.js";

/** The API's window is no longer than this, whatever a header says. */
const LONGEST_PAUSE_SECONDS = 300;
/** With this few requests left by the API's own count, wait for its window to end. */
const RESERVE = 2;
/** A long wait is announced again this often, with the time that is left. */
const NOTICE_MILLISECONDS = 30_000;
const POLL_MILLISECONDS = 5;

/** What a `Ratelimit: "default";r=50;t=30` header said: 50 requests are left until 30 seconds have passed. */
interface Allowance {
  readonly remaining: number;
  readonly until: number;
}

/** Decides when a request may go out, by tfmend's own count and by the API's. */
export class Pacer {
  private underWay = 0;
  private pausedUntil = 0;
  private announcedAt = -Infinity;
  /** "unknown" before the first reply, and "none" for an API that sends no such header. */
  private allowance: Allowance | "unknown" | "none" = "unknown";

  constructor(private readonly log: RequestLog | undefined) {}

  /** Resolves when another request may go out. `finish` must follow. */
  async start({ signal, onWait }: Caller): Promise<void> {
    for (let wait = this.delay(onWait); wait > 0; wait = this.delay(onWait)) {
      this.announce(wait, onWait);
      await sleep(Math.min(wait, NOTICE_MILLISECONDS), undefined, { signal });
    }
    this.underWay++;
  }

  /** Takes the reply's headers, or nothing where no reply came. */
  finish(headers?: Readonly<Record<string, string>>): void {
    this.underWay--;
    // The API counted the request at some time between its start and now. The later time is the safe one.
    this.log?.countOne();
    if (!headers) return;
    const reported = tightestIn(headers.ratelimit ?? "");
    const known = this.current();
    // Replies can overtake each other, so within one window the lowest count is the latest.
    if (reported && (!known || reported.remaining <= known.remaining)) this.allowance = reported;
    else if (!known) this.allowance = "none";
  }

  /** Holds every request back. */
  pause(seconds: number): void {
    this.pausedUntil = Math.max(this.pausedUntil, Date.now() + seconds * 1000);
  }

  private delay(onWait: Caller["onWait"]): number {
    return Math.max(this.pausedUntil - Date.now(), this.delayForOwnCount(onWait), this.delayForAllowance());
  }

  /** Without `onWait`, a wait would go unexplained. Such callers make a few requests, and may use the whole quota. */
  private delayForOwnCount(onWait: Caller["onWait"]): number {
    const { log, underWay } = this;
    if (!log) return 0;
    const most = onWait ? ownShare(log.quota) : log.quota.requests;
    return underWay >= most ? POLL_MILLISECONDS : log.delayWithin(most - underWay);
  }

  private delayForAllowance(): number {
    if (this.allowance === "none") return 0;
    const known = this.current();
    if (known && known.remaining - this.underWay > RESERVE) return 0;
    // Until a reply tells how many requests are left, they go one at a time.
    if (this.underWay > 0) return POLL_MILLISECONDS;
    return known ? known.until - Date.now() : 0;
  }

  private current(): Allowance | undefined {
    const { allowance } = this;
    return typeof allowance === "object" && allowance.until > Date.now() ? allowance : undefined;
  }

  /** Several requests wait at once, and one notice is enough. */
  private announce(wait: number, onWait: Caller["onWait"]): void {
    const isRepeat = Date.now() - this.announcedAt < Math.min(wait, NOTICE_MILLISECONDS) - 1000;
    const isSameWait = isRepeat || Date.now() - this.announcedAt < 1000;
    if (wait < 1000 || isSameWait) return;
    this.announcedAt = Date.now();
    onWait?.(Math.ceil(wait / 1000));
  }
}

/** A header can name several limits. */
function tightestIn(header: string): Allowance | undefined {
  const limits = [...header.matchAll(/r=(\d+);\s*t=(\d+)/g)].map(([, remaining, seconds]) => ({
    remaining: Number(remaining),
    // The seconds may have been rounded down.
    until: Date.now() + (Math.min(Number(seconds), LONGEST_PAUSE_SECONDS) + 1) * 1000,
  }));
  return limits.toSorted((a, b) => a.remaining - b.remaining)[0];
}
