/**
 * An API request that failed. Only the kind `absent` says anything about the live object: it does not exist. After any
 * other kind, the object may or may not exist.
 */
export class ApiError extends Error {
  constructor(
    readonly kind: "absent" | "denied" | "unauthenticated" | "failed",
    message: string,
    /** The seconds to wait before a retry, or undefined if a retry would not help. */
    readonly retryAfter?: number,
    /** The HTTP status, such as 403, if the API refused the request and would refuse a retry too. */
    readonly status?: number,
  ) {
    super(message);
  }
}
