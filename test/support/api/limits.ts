// What Cloudflare's documentation says it refuses, for a test API from `startApi`.
import { apiError } from "../api.js";

/**
 * Allows `requests` in any span of `seconds`. One more locks every request out for as long again. With `tells`, each
 * reply has the `Ratelimit` header. Gives the refusals so far.
 */
export function enforceRateLimit(api, { requests, seconds, tells = true }) {
  const refused = [];
  let [recent, lockedUntil] = [[], 0];
  const secondsUntil = (time) => Math.max(0, Math.ceil((time - Date.now()) / 1000));
  api.intercept(({ path }) => {
    const now = Date.now();
    recent = recent.filter((at) => at > now - seconds * 1000);
    if (now >= lockedUntil && recent.length >= requests) lockedUntil = now + seconds * 1000;
    if (now < lockedUntil) {
      refused.push(path);
      return { ...apiError(429, "Too many requests", 971), headers: { "retry-after": secondsUntil(lockedUntil) } };
    }
    recent.push(now);
    const left = `"default";r=${requests - recent.length};t=${secondsUntil(recent[0] + seconds * 1000)}`;
    if (tells) api.everyReply.ratelimit = left;
  });
  return refused;
}

const NEEDS_WRITE = /\/(?:cfd_tunnel|warp_connector)\/[^/]+\/token$|\/logpush\/(?:jobs|datasets\/[^/]+\/jobs)/;

/** Gives a token with every Read permission and no other. The API's usual token may still do everything. */
export function readOnlyToken(api) {
  const token = "not-a-real-read-only-token".padEnd(40, "0");
  api.intercept(({ method, path, headers }) => {
    const isRefused = headers.authorization === `Bearer ${token}` && (method !== "GET" || NEEDS_WRITE.test(path));
    return isRefused && apiError(403, "Authentication error");
  });
  return token;
}
