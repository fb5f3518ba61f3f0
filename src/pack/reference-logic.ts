// `tfmend fix` must replace each reference to an attribute that the target provider lacks, such as
// `cloudflare_record.www.hostname`. If a fixed expression in the playbook is not enough, the playbook names a function
// (its "logic") that returns the HCL, as in `references: { hostname: { logic: hostname } }`. These are the types of
// such a function.
import type { JsonObject } from "../base/json.js";
import type { ArgumentValue } from "../block-model/value.js";

/** What the logic knows about the resource that is referred to. */
export interface ReferenceContext {
  /** The instance's new address as HCL, such as `cloudflare_dns_record.www`. */
  readonly self: string;
  /** Returns the value of an argument in the resource's old block. */
  readonly argumentValue: (name: string) => ArgumentValue | undefined;
  /** The attributes of each state entry of that block, in all states. */
  readonly stored: readonly JsonObject[];
  /**
   * Returns HCL for an attribute of another object, whose ID is in one of the block's arguments. If that argument
   * refers to the other object's block, the HCL reads the attribute from there. Otherwise a data source is added.
   * Returns undefined if that cannot be done, as for a reference from another module.
   */
  readonly lookUp: (lookup: AttributeLookup) => string | undefined;
}

/**
 * An attribute of another object. For example, the name of a DNS record's zone is
 * `{ type: "cloudflare_zone", by: "zone_id", attribute: "name" }`.
 */
export interface AttributeLookup {
  /** The other object's type, as a resource and as a data source. */
  readonly type: string;
  /** The argument that holds the other object's ID, both in the block and in the data source. */
  readonly by: string;
  readonly attribute: string;
}

/**
 * Returns the HCL that replaces the reference, or undefined if the logic has no replacement. If `local` is set, `hcl`
 * is written into a local value, and `local` is the comment above that local value.
 */
export type ReferenceLogic = (context: ReferenceContext) => { hcl: string; local?: string } | undefined;
