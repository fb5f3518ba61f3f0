// Describes the instance in a reference whose attribute the converter must replace. For
// `cloudflare_dns_record.www["a"].hostname`, `self` is `cloudflare_dns_record.www["a"]` and `key` is `"a"`. The key is
// needed if the replacement reads something else with the same keys, as in `local.record_www_hostname["a"]`.
import type { EditableModule } from "../../../editable/editable-module.js";

/** How an expression names one instance of a resource or a data source. */
export interface InstanceReference {
  /**
   * The HCL for the instance, such as `cloudflare_dns_record.www["a"]` or a loop's `item`. Playbooks call it `self`.
   */
  readonly self: string;
  /** The HCL of its key. It is "" if the block has no `count` or `for_each`, and undefined if the key is not known. */
  readonly key: string | undefined;
  /** The module that contains the expression. The instance may be declared in another one. */
  readonly fromModule: EditableModule;
}

/** Returns the index for the key of an `InstanceReference`, such as `["a"]`. A single instance needs none. */
export function indexFor(key: string): string {
  return key === "" ? "" : `[${key}]`;
}
