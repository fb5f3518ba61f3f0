/** A request that did not give an answer. Only `absent` says anything about the object. */
export class ApiError extends Error {
  constructor(
    readonly kind: "absent" | "denied" | "unauthenticated" | "failed",
    message: string,
    /** The seconds to wait before another try; undefined where another try is no use. */
    readonly retryAfter?: number,
    /** The HTTP status of a refusal that another try would get too. */
    readonly status?: number,
  ) {
    super(message);
  }
}
