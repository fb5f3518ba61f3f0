import { setTimeout as sleep } from "node:timers/promises";
import { ownShare, type RequestLog } from "../../base/request-log.js";

/** The API's window is no longer than this, whatever a header says. */
const LONGEST_PAUSE = 300;
/** With this few requests left by the API's own count, wait for its window to end. */
const RESERVE = 4;

export interface Pacer {
  /** Resolves when another request may go out. */
  turn(): Promise<void>;
  /** Holds every request back. */
  pause(seconds: number): void;
  /** Takes note of a `Ratelimit: "default";r=50;t=30` header. */
  observe(header: string | null | undefined): void;
}

/** Without `onWait`, a wait would go unexplained. Such callers make a few requests, and may use the whole quota. */
export function createPacer(
  signal: AbortSignal,
  onWait: ((seconds: number) => void) | undefined,
  log: RequestLog | undefined,
): Pacer {
  let pausedUntil = 0;
  let announcedUntil = 0;
  const pause = (seconds: number): void => {
    pausedUntil = Math.max(pausedUntil, Date.now() + seconds * 1000);
  };
  const delayForQuota = (): number => log?.delayFor(1, onWait ? ownShare(log.quota) : log.quota.requests) ?? 0;
  const delay = (): number => Math.max(pausedUntil - Date.now(), delayForQuota());
  /** Several requests wait at once, and one notice is enough. */
  const announce = (wait: number): void => {
    if (Date.now() + wait < announcedUntil + 1000) return;
    announcedUntil = Date.now() + wait;
    onWait?.(Math.ceil(wait / 1000));
  };
  return {
    pause,
    turn: async () => {
      for (let wait = delay(); wait > 0; wait = delay()) {
        announce(wait);
        await sleep(wait, undefined, { signal });
      }
      log?.book(1);
    },
    observe: (header) => {
      for (const [, remaining, reset] of (header ?? "").matchAll(/r=(\d+);\s*t=(\d+)/g)) {
        if (Number(remaining) < RESERVE) pause(Math.min(Number(reset), LONGEST_PAUSE));
      }
    },
  };
}
