import type { Json, JsonObject } from "../base/json.js";
import type { MarkSensitiveOperation } from "./sensitive-paths.js";

/**
 * What the repair can store in a state entry to avoid an update that would not change the live object. Once the entry
 * has the planned values, Terraform sees no difference and sends nothing.
 */
export interface ValuesToStore {
  /** The top-level attributes to store, with the values that the Terraform plan has for them. */
  readonly values: JsonObject;
  /** The entry's attributes after the repair, if `values` are not stored. */
  readonly attributesBeforePatch: JsonObject;
  /** The secrets among `values`. A patch may copy one from elsewhere in the entry, but must not contain it. */
  readonly secrets?: ReadonlySet<Json>;
  /** The operation that marks the same values as sensitive that the configuration does. */
  readonly marking?: MarkSensitiveOperation | undefined;
}
