/**
 * A failure that the user can act on. The CLI prints the message and the help without a stack trace. Neither may quote
 * a secret.
 *
 *   error: pulled.tfstate does not exist.
 *   help: Give the path of a state file.
 */
export class UserError extends Error {
  /** A name for the kind of failure, such as `no-such-file`. */
  readonly code: string;
  /** What the user should do next, such as "Check its path and permissions." */
  readonly help: string;

  constructor(code: string, message: string, options: { help: string; cause?: unknown }) {
    super(message, { cause: options.cause });
    this.name = "UserError";
    this.code = code;
    this.help = options.help;
  }
}

/** Returns the `code` of a system error, such as "ENOENT", or undefined if the error has none. */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}
