import type { JsonObject } from "../base/json.js";
import { Api, type Search } from "../playbook-schema/api-schema.js";
import type { TypePlaybooks } from "../playbook-schema/type-playbooks.js";

/** An object to find. */
export interface Wanted {
  readonly type: string;
  /** The target release's import ID format for the type or, where it has no import, the parts of its API path. */
  readonly format: string;
  /** What the state or the plan says of it, under the target's names. */
  readonly attributes: JsonObject;
  /** The patterns of attributes that have a value which is not known yet. */
  readonly unknown: readonly string[];
  /** The import ID that the user gave in tfmend.yaml. */
  readonly pinned?: string | undefined;
  /** IDs that other resources in the state hold for it, such as a pool for its monitor. */
  readonly hints?: readonly string[];
  /** No import depends on the answer, so a lookup that cannot be made is reported and stops nothing. */
  readonly isOptional?: boolean;
}

/** Reads objects and collections as a playbook describes them, each of them once. */
export interface Reader {
  /** Undefined where the API says that it is not there. */
  object(api: Api, parts: IdParts): Promise<JsonObject | undefined>;
  collection(api: Api, path: string, parts?: IdParts): Promise<JsonObject[]>;
}

export interface Lookup {
  readonly wanted: Wanted;
  readonly api: Api;
  readonly parts: IdParts;
  /** The name of the part of the import ID that a search finds. */
  readonly ownPart: string;
  readonly reader: Reader;
  readonly playbook: TypePlaybooks;
  /** The pack's own ways to search, by their names. */
  readonly matchers: Readonly<Record<string, Matcher>>;
}

export interface Matches {
  readonly items: readonly JsonObject[];
  /** The fields that were compared. */
  readonly fields: readonly string[];
  /** A field that could not be compared. The items are then only what the object might be. */
  readonly unknown?: string | undefined;
  /** A field in which the items differ from the object, although no other can exist beside them. */
  readonly differs?: string;
}

/** Picks the objects of a collection that fit, where keys cannot express how. Undefined where there is nothing to go by. */
export type Matcher = (lookup: Lookup, items: readonly JsonObject[], search: Search) => Promise<Matches | undefined>;

/** The values of an import ID's parts, by name. `scope` is two segments: a scope's word and its ID. */
export type IdParts = Readonly<Record<string, string>>;
