import type { Json, JsonObject } from "../base/json.js";
import type { Marking } from "./sensitive-paths.js";

/** What a state may be given in place of a write. */
export interface Settlement {
  /** Top-level attributes, as a plan has them. */
  readonly values: JsonObject;
  /** The object after the repair without them. */
  readonly stored: JsonObject;
  /** Those of the values that a patch may copy, and must not spell out. */
  readonly secrets?: ReadonlySet<Json>;
  /** The operation that marks the sensitive values as the configuration does. */
  readonly marking?: Marking | undefined;
}
