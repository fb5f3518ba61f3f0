// The API's rate limit, the quota, counts the requests of all of a user's commands together. So `tfmend verify` must
// know how many requests `tfmend plan` made a minute ago. The commands share one file, with lines of the form
// `ID TIME COUNT`, such as `1b9d6bcd-... 1767225600000 1`.
import { randomUUID } from "node:crypto";
import { appendFileSync, mkdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { dirname } from "node:path";

/** An API's rate limit. Cloudflare's is 1,200 requests in any 300,000 milliseconds. */
export interface Quota {
  readonly requests: number;
  readonly milliseconds: number;
}

/** One line of the log: a number of requests, and the time in milliseconds at which they were made. */
interface LoggedRequests {
  readonly at: number;
  readonly requests: number;
}

/**
 * Counts the recent API requests of all of this user's tfmend commands.
 *
 * The commands only append to the shared file, so several can run at once. If the file cannot be read or written, no
 * command fails: each command then counts only its own requests.
 */
export class RequestLog {
  /** The lines that this command has written or read, by their ID. */
  private readonly logged = new Map<string, LoggedRequests>();

  constructor(
    private readonly path: string,
    readonly quota: Quota,
  ) {}

  /** The number of requests that still count against the quota. */
  get used(): number {
    return totalRequests(this.recent());
  }

  /** Returns the milliseconds to wait until one more request would keep the count at or below `limit`. */
  delayWithin(limit: number): number {
    const recent = this.recent();
    // `excess` requests must become too old to count. The oldest go first, and `freeAt` is when the last of them goes.
    let excess = totalRequests(recent) + 1 - limit;
    let freeAt = 0;
    for (const logLine of recent) {
      if (excess <= 0) break;
      excess -= logLine.requests;
      freeAt = logLine.at + this.quota.milliseconds;
    }
    return Math.max(0, freeAt - Date.now());
  }

  /** Records that one request is made now. */
  countOne(): void {
    const [id, at] = [randomUUID(), Date.now()];
    this.logged.set(id, { at, requests: 1 });
    this.append(`${id} ${at} 1\n`);
  }

  /** Reads the file again, and returns the requests that still count against the quota, oldest first. */
  private recent(): LoggedRequests[] {
    for (const [, id = "", at, requests] of this.read().matchAll(/^([\w-]+) (\d+) (\d+)$/gm)) {
      // Each ID counts once, with its latest time, however often the file is read.
      const isNewer = Number(at) > (this.logged.get(id)?.at ?? 0);
      if (isNewer) this.logged.set(id, { at: Number(at), requests: Number(requests) });
    }
    const now = Date.now();
    // A time in the future is ignored. It was written before the clock was set back.
    const isInQuotaPeriod = ({ at }: LoggedRequests): boolean => at <= now && at > now - this.quota.milliseconds;
    return [...this.logged.values()].filter(isInQuotaPeriod).sort((a, b) => a.at - b.at);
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
      const lastWritten = statSync(this.path, { throwIfNoEntry: false })?.mtimeMs;
      if (lastWritten === undefined) mkdirSync(dirname(this.path), { recursive: true, mode: 0o700 });
      // If every line is too old to count, the file starts afresh.
      else if (lastWritten < Date.now() - this.quota.milliseconds) rmSync(this.path);
      appendFileSync(this.path, line, { mode: 0o600 });
    } catch {
      // The request is still counted in this command's memory.
    }
  }
}

/**
 * Returns how many requests of a quota tfmend may use: 900 of 1,200. The rest is left for the user's dashboard and
 * other tools.
 */
export function shareOfQuota({ requests }: Quota): number {
  return Math.ceil(requests * 0.75);
}

function totalRequests(logged: readonly LoggedRequests[]): number {
  return logged.reduce((sum, { requests }) => sum + requests, 0);
}
