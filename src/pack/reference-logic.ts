import type { JsonObject } from "../base/json.js";
import type { Value } from "../block-model/value.js";

/** The instance that a reference names, and what is known of its block. */
export interface Referred {
  readonly self: string;
  /** What the block gave an argument. */
  readonly given: (name: string) => Value | undefined;
  /** What the states hold for the block's objects. */
  readonly stored: readonly JsonObject[];
  /**
   * An expression for an attribute of the object whose ID an argument holds. It reads the block that the argument refers
   * to, or else a data source, which is added.
   */
  readonly lookUp: (lookup: Lookup) => string | undefined;
}

export interface Lookup {
  /** The type of the resource and of the data source. */
  readonly type: string;
  /** The argument that holds the ID, in the block and in the data source. */
  readonly by: string;
  readonly attribute: string;
}

/** What to write for an attribute of the old release. With `local`, it goes into a local value that has this comment. */
export type ReferenceLogic = (referred: Referred) => { hcl: string; local?: string } | undefined;
