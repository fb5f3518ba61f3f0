// Terraform may plan an update only because the state lacks a value that is already live. For example, provider 5 never
// reads a keyless certificate's `bundle_method` from the API, so an entry without it always differs from a
// configuration that sets it. `tfmend plan` avoids such an update by patching the value into the state entry.
//
// src/verify/avoidable-updates.ts finds these values, and src/analysis/patch-to-avoid-updates.ts makes the patch.
import type { Json, JsonObject } from "../base/json.js";
import type { MarkSensitiveOperation } from "./sensitive-paths.js";

/** What to write into one state entry, so that Terraform sees no difference and plans no update. */
export interface ValuesToStore {
  /** The top-level attributes to store, with their values in the Terraform plan: `{ bundle_method: "ubiquitous" }`. */
  readonly values: JsonObject;
  /**
   * The `before` of the planned update: the attributes that the entry has if the repair runs without this patch. If the
   * entry was to be imported again, the patch takes the import's place, and writes these attributes too.
   */
  readonly attributesBeforePatch: JsonObject;
  /**
   * The secret values inside `values`. A patch is saved in files that people review, so it must not spell out a secret.
   * It may only `copy` one from another place in the entry.
   */
  readonly secrets?: ReadonlySet<Json>;
  /**
   * The patch operation that sets the entry's `sensitive_attributes` to the paths that the Terraform plan marks as
   * sensitive. It is set only if the entry's marks differ from the plan's, since that alone causes an update.
   */
  readonly marking?: MarkSensitiveOperation | undefined;
}
