// A Terraform plan as tfmend sees it, whether it was read from `terraform show -json` or from the printed text.
// `verify` judges such a plan, and `tfmend plan` looks up the objects that it would create. For example, a changed TTL
// is a `Change` with `action: "update"`, `before: { ttl: 1, ... }` and `after: { ttl: 300, ... }`.
import type { Json, JsonObject, Path } from "../base/json.js";
import type { Configuration } from "../configuration/configuration.js";
import type { Address } from "../state/address.js";

export type ChangeAction = "no-op" | "create" | "update" | "replace" | "delete" | "forget";

/** What a Terraform plan does to one managed instance. */
export interface Change {
  readonly address: Address;
  /** The address as text, such as `cloudflare_dns_record.www["a"]`. */
  readonly label: string;
  /** The provider's address. If the plan does not have it, this is the name that the type implies, such as `helm`. */
  readonly provider: string;
  readonly action: ChangeAction;
  /** The address in the state, if a `moved` block moves the instance. */
  readonly previous?: Address | undefined;
  /** True if the change is to a deposed object of the instance, and not to its current one. */
  readonly isDeposed?: boolean;
  /** True if an `import` block imports the instance. */
  readonly isImport?: boolean;
  /** The attributes before the change: `{}` for a create. From printed text, this holds at most the `id`. */
  readonly before: JsonObject;
  /** The attributes after the change: `{}` for a delete. From printed text, only a create has them. */
  readonly after: JsonObject;
  /** The paths of the values that are known only after apply. */
  readonly unknown: readonly Path[];
  /** The paths of the values that are sensitive before or after the change. */
  readonly sensitive: readonly Path[];
  /** The paths of the sensitive values before and after the change. It is set only if the two lists differ. */
  readonly marks?: { readonly before: readonly Path[]; readonly after: readonly Path[] } | undefined;
  /** The paths of the attributes that force a replacement. */
  readonly replacePaths?: readonly Path[];
  /** Terraform's `action_reason`, such as `replace_because_tainted`. */
  readonly reason?: string | undefined;
}

/** Where the configuration gets an attribute's value from. */
export type AttributeSource =
  /** The resource block does not set the attribute. */
  | { readonly kind: "unset" }
  /** The value is the `id` of the instance at the address `label`. */
  | { readonly kind: "id-of"; readonly label: string }
  /** The value is computed from these references, and the plan does not show how. */
  | { readonly kind: "expression"; readonly references: readonly string[] }
  /** The value is a constant, or the plan does not include the configuration. */
  | { readonly kind: "opaque" };

/** An update or a deletion of a root module's output. A new output is not listed. */
export interface OutputChange {
  readonly name: string;
  readonly before: Json;
  readonly after: Json;
  readonly unknown: readonly Path[];
  readonly isSensitive: boolean;
  readonly isDeleted: boolean;
}

/**
 * What a plan shows of the order in which Terraform applies its changes. The configuration may impose more order than
 * that, for example through local values.
 */
export interface ApplyOrder {
  /** Returns the creates and updates that are certain to be applied before this change, in one possible order. */
  earlierThan(change: Change): Change[];
  /**
   * Returns whether the same provider process may apply both changes. Each configuration of a provider runs in a
   * process of its own, so this is false only if the two are known to use different configurations.
   */
  mayShareProcess(first: Change, second: Change): boolean;
}

export interface Plan {
  /** Undefined if the plan was read from printed text. */
  readonly outputs?: readonly OutputChange[];
  /** Undefined if the plan was read from printed text. */
  readonly order?: ApplyOrder;
  readonly changes: readonly Change[];
  /** The addresses of the instances whose live object the refresh found deleted. */
  readonly vanished: readonly string[];
  /** True if Terraform stopped on an error, so some changes may be missing. */
  readonly errored: boolean;
  /**
   * Returns where the configuration gets one attribute of a change from. For `zone_id = cloudflare_zone.main.id`, that
   * is `{ kind: "id-of", label: "cloudflare_zone.main" }`. A plan leaves out local values, so a reference through a
   * local value can be followed only if `configuration`, the parsed .tf files, is passed.
   */
  sourceOf(change: Change, attribute: string, configuration?: Configuration): AttributeSource;
}
