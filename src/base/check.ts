/**
 * The result of one check that `tfmend doctor` makes before an upgrade, such as
 * `{ name: "validate", status: "ok", message: "The configuration is valid." }`.
 */
export interface Check {
  readonly name: string;
  /** `unknown` means that tfmend cannot find out from this machine. */
  readonly status: "ok" | "warning" | "problem" | "unknown";
  readonly message: string;
  /** What the user can do if the status is not `ok`. */
  readonly help?: string;
}
