import { setTimeout as sleep } from "node:timers/promises";

/** Cloudflare allows 1,200 requests in 5 minutes, shared with the user's dashboard and the imports that follow. */
const QUOTA = { requests: 900, milliseconds: 300_000 };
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

export function createPacer(signal: AbortSignal, onWait: (seconds: number) => void, quota = QUOTA): Pacer {
  const sent: number[] = [];
  let pausedUntil = 0;
  const pause = (seconds: number): void => {
    pausedUntil = Math.max(pausedUntil, Date.now() + seconds * 1000);
  };
  const delay = (): number =>
    Math.max(pausedUntil, (sent.at(-quota.requests) ?? -Infinity) + quota.milliseconds) - Date.now();
  return {
    pause,
    turn: async () => {
      for (let wait = delay(); wait > 0; wait = delay()) {
        onWait(Math.ceil(wait / 1000));
        await sleep(wait, undefined, { signal });
      }
      sent.push(Date.now());
    },
    observe: (header) => {
      for (const [, remaining, reset] of (header ?? "").matchAll(/r=(\d+);\s*t=(\d+)/g)) {
        if (Number(remaining) < RESERVE) pause(Math.min(Number(reset), quota.milliseconds / 1000));
      }
    },
  };
}
