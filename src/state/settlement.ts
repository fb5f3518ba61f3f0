import type { JsonObject } from "../base/json.js";

/** What a state may be given in place of a write. */
export interface Settlement {
  /** Top-level attributes, as a plan has them. */
  readonly values: JsonObject;
  /** The object after the repair without them. */
  readonly stored: JsonObject;
}
