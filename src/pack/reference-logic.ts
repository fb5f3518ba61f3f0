// A pack's logic for a reference to an attribute that the target provider lacks, such as
// `cloudflare_record.www.hostname`. A playbook names the logic under `references`.
import type { JsonObject } from "../base/json.js";
import type { ArgumentValue } from "../block-model/value.js";

/** What the logic knows about the resource that is referred to. */
export interface ReferenceContext {
  /** The instance as HCL, such as `cloudflare_dns_record.www`. */
  readonly self: string;
  /** Returns the value of an argument in the resource's old block. */
  readonly argumentValue: (name: string) => ArgumentValue | undefined;
  /** The attributes of each state entry of that block, in all states. */
  readonly stored: readonly JsonObject[];
  /**
   * Returns HCL for an attribute of another object, whose ID is in one of the block's arguments. If the argument refers
   * to that object's block, the HCL reads that block. Otherwise a data source is added for it.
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
 * Returns the HCL that replaces the reference, or undefined if there is none. If `local` is set, the HCL goes into a
 * local value, and `local` is the comment above it.
 */
export type ReferenceLogic = (context: ReferenceContext) => { hcl: string; local?: string } | undefined;
