// Cloudflare's rate limit covers all of a user's requests, so one tfmend command must know what the commands before it
// have sent. They count their requests in one file for each API host, such as ~/.cache/tfmend/requests-HASH.log.
import { homedir } from "node:os";
import { join } from "node:path";
import { type Quota, RequestLog } from "../../base/request-log.js";
import { sha256 } from "../../base/sha256.js";
import { UserError } from "../../base/user-error.js";
import { baseUrl, isLoopback } from "./base-url.js";

/** Cloudflare counts a user's tokens and dashboard together. Above this rate, it blocks them all for 5 minutes. */
const CLOUDFLARE_QUOTA = { requests: 1200, milliseconds: 300_000 };

/**
 * Returns the log in which all of this user's tfmend commands count their requests to the API. Returns undefined for an
 * API on this machine, which has no rate limit unless TFMEND_RATE_LIMIT sets one.
 */
export function openRequestLog(env: NodeJS.ProcessEnv = process.env): RequestLog | undefined {
  const url = new URL(baseUrl(env));
  const quota = env.TFMEND_RATE_LIMIT ? parseQuota(env.TFMEND_RATE_LIMIT) : undefined;
  if (isLoopback(url) && !quota) return undefined;
  const folder = join(env.XDG_CACHE_HOME || join(homedir(), ".cache"), "tfmend");
  return new RequestLog(join(folder, `requests-${sha256(url.host).slice(0, 12)}.log`), quota ?? CLOUDFLARE_QUOTA);
}

/** Parses a limit such as "1200/300", which allows 1,200 requests in 300 seconds. */
function parseQuota(text: string): Quota {
  const [, requests, seconds] = /^([1-9]\d{0,8})\/([1-9]\d{0,4})$/.exec(text.trim()) ?? [];
  if (requests && seconds) return { requests: Number(requests), milliseconds: Number(seconds) * 1000 };
  throw new UserError("bad-rate-limit", "TFMEND_RATE_LIMIT is not a number of requests and a number of seconds.", {
    help: "Write it like 1200/300, or unset it for Cloudflare's usual limit.",
  });
}
