export interface Check {
  readonly name: string;
  /** `unknown` is for what cannot be told from here. */
  readonly status: "ok" | "warning" | "problem" | "unknown";
  readonly message: string;
  readonly help?: string;
}
