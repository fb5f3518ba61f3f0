/**
 * A failed request to the provider's API, such as the lookup of a DNS record. `kind` tells the caller what to conclude:
 *
 * - `absent`: the live object does not exist. After any other kind, the object may or may not exist.
 * - `denied`: the token lacks a permission (HTTP 403).
 * - `unauthenticated`: the API does not accept the token.
 * - `failed`: anything else, such as a timeout.
 */
export class ApiError extends Error {
  constructor(
    readonly kind: "absent" | "denied" | "unauthenticated" | "failed",
    message: string,
    /** The seconds to wait before a retry, or undefined if a retry would not help. */
    readonly retryAfter?: number,
    /** The HTTP status, such as 403 or 404, if the API has refused this particular request for good. */
    readonly status?: number,
  ) {
    super(message);
  }
}
