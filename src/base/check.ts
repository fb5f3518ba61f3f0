/** The result of one check that `tfmend doctor` makes before an upgrade. */
export interface Check {
  readonly name: string;
  /** `unknown` means that tfmend cannot find out from this machine. */
  readonly status: "ok" | "warning" | "problem" | "unknown";
  readonly message: string;
  /** What the user can do about it. */
  readonly help?: string;
}
