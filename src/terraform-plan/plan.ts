import type { Json, JsonObject, Path } from "../base/json.js";
import type { Configuration } from "../configuration/configuration.js";
import type { Address } from "../state/address.js";

export type ChangeAction = "no-op" | "create" | "update" | "replace" | "delete" | "forget";

/** What a plan does to one managed instance. */
export interface Change {
  readonly address: Address;
  readonly label: string;
  /** The address of its provider or, where the plan does not give it, the name that its type implies. */
  readonly provider: string;
  readonly action: ChangeAction;
  /** Where a `moved` block takes it from. */
  readonly previous?: Address | undefined;
  readonly isDeposed?: boolean;
  readonly isImport?: boolean;
  readonly before: JsonObject;
  readonly after: JsonObject;
  /** The values that are known only after apply. */
  readonly unknown: readonly Path[];
  readonly sensitive: readonly Path[];
  /** The sensitive values of the state and of the plan, where they are not the same ones. */
  readonly marks?: { readonly before: readonly Path[]; readonly after: readonly Path[] } | undefined;
  /** The attributes that force a replacement. */
  readonly replacePaths?: readonly Path[];
  /** Terraform's code for why, such as `replace_because_tainted`. */
  readonly reason?: string | undefined;
}

/** Where the configuration gets an attribute's value from. */
export type Source =
  | { readonly kind: "unset" }
  | { readonly kind: "id-of"; readonly label: string }
  /** It refers to something, in a way that the plan does not spell out. */
  | { readonly kind: "expression"; readonly references: readonly string[] }
  /** A constant, or the plan has no configuration in it. */
  | { readonly kind: "opaque" };

/** What a plan does to an output of the root module that the state has already. */
export interface OutputChange {
  readonly name: string;
  readonly before: Json;
  readonly after: Json;
  readonly unknown: readonly Path[];
  readonly isSensitive: boolean;
  readonly isDeleted: boolean;
}

/** What the configuration settles of the order of an apply. It may settle more, in ways that a plan does not show. */
export interface ApplyOrder {
  /** The changes that are certain to be applied before this one, in an order that they can have. */
  earlierThan(change: Change): Change[];
  /** Each configuration of a provider runs in a process of its own. False only where two changes are known to differ. */
  mayShareProcess(one: Change, other: Change): boolean;
}

export interface Plan {
  readonly outputs?: readonly OutputChange[];
  readonly order?: ApplyOrder;
  readonly changes: readonly Change[];
  /** Instances that the refresh found deleted. */
  readonly vanished: readonly string[];
  /** Terraform stopped on an error, so the changes may not be all. */
  readonly errored: boolean;
  /** A plan leaves out local values, so it takes the `configuration` to follow a reference through one. */
  sourceOf(change: Change, attribute: string, configuration?: Configuration): Source;
}
