import { randomUUID } from "node:crypto";
import { appendFileSync, mkdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { dirname } from "node:path";

/** How many requests an API takes in any span of time. */
export interface Quota {
  readonly requests: number;
  readonly milliseconds: number;
}

interface Booking {
  readonly at: number;
  readonly requests: number;
}

/**
 * The requests that this user's commands have made lately, in a file that they share. Each only appends lines, so
 * commands can run at once. A file that cannot be used fails no command: each then knows only its own requests.
 */
export class RequestLog {
  private readonly bookings = new Map<string, Booking>();

  constructor(
    private readonly path: string,
    readonly quota: Quota,
  ) {}

  /** How many requests still count against the quota. */
  get used(): number {
    return total(this.recent());
  }

  /** The milliseconds until one more request would stay within `most`. */
  delayWithin(most: number): number {
    const recent = this.recent();
    let excess = total(recent) + 1 - most;
    let freeAt = 0;
    for (const booking of recent) {
      if (excess <= 0) break;
      excess -= booking.requests;
      freeAt = booking.at + this.quota.milliseconds;
    }
    return Math.max(0, freeAt - Date.now());
  }

  /** Counts a request as made now. */
  countOne(): void {
    const [id, at] = [randomUUID(), Date.now()];
    this.bookings.set(id, { at, requests: 1 });
    this.append(`${id} ${at} 1\n`);
  }

  /** Oldest first. */
  private recent(): Booking[] {
    for (const [, id = "", at, requests] of this.read().matchAll(/^([\w-]+) (\d+) (\d+)$/gm)) {
      const isNewer = Number(at) > (this.bookings.get(id)?.at ?? 0);
      if (isNewer) this.bookings.set(id, { at: Number(at), requests: Number(requests) });
    }
    const now = Date.now();
    // A time that is yet to come was written before the clock was set back.
    const counts = ({ at }: Booking): boolean => at <= now && at > now - this.quota.milliseconds;
    return [...this.bookings.values()].filter(counts).sort((a, b) => a.at - b.at);
  }

  private read(): string {
    try {
      return readFileSync(this.path, "latin1");
    } catch {
      return "";
    }
  }

  private append(line: string): void {
    try {
      const written = statSync(this.path, { throwIfNoEntry: false })?.mtimeMs;
      if (written === undefined) mkdirSync(dirname(this.path), { recursive: true, mode: 0o700 });
      else if (written < Date.now() - this.quota.milliseconds) rmSync(this.path);
      appendFileSync(this.path, line, { mode: 0o600 });
    } catch {
      // It is still counted in memory.
    }
  }
}

/** What tfmend takes of a quota. The rest is for the user's dashboard and other tools. */
export function ownShare({ requests }: Quota): number {
  return Math.ceil(requests * 0.75);
}

function total(bookings: readonly Booking[]): number {
  return bookings.reduce((sum, { requests }) => sum + requests, 0);
}
