// The types that the resolvers share with a pack's matchers. A lookup finds the live object that a state entry or a
// planned resource describes, such as the DNS record with this type, name and content, and so finds its import ID.
import type { JsonObject } from "../base/json.js";
import { ApiPlaybook, type SearchPlaybook } from "../playbook-schema/api-schema.js";
import type { TypePlaybooks } from "../playbook-schema/type-playbooks.js";

/**
 * The values of an import ID's parts by name, such as `{ zone_id: "Z", dns_record_id: "R" }`. The part `scope` has two
 * segments, as in "zones/Z".
 */
export type IdParts = Readonly<Record<string, string>>;

/** What is known about a live object that has to be found. */
export interface ObjectToFind {
  readonly type: string;
  /**
   * The format of the type's import ID in the target provider, such as `<zone_id>/<dns_record_id>`. For a type that
   * cannot be imported, it lists the parts of the API path instead.
   */
  readonly format: string;
  /** The attributes from the state or the Terraform plan, under the target provider's names. */
  readonly attributes: JsonObject;
  /** The patterns of the attributes whose values are not known yet, such as `content` or `data.target`. */
  readonly unknown: readonly string[];
  /** The import ID that the user gave in tfmend.yaml. */
  readonly pinned?: string | undefined;
  /** The IDs that other state entries hold for this object, as a pool holds the ID of its monitor. */
  readonly hints?: readonly string[];
  /** True if no import depends on the answer. A lookup that cannot be made is then reported, and stops nothing. */
  readonly isOptional?: boolean;
}

/** Reads live objects and collections as a playbook's `api` describes them. It requests each of them only once. */
export interface LookupReader {
  /** Returns one live object, or undefined if the API says that it does not exist. */
  object(api: ApiPlaybook, parts: IdParts): Promise<JsonObject | undefined>;
  collection(api: ApiPlaybook, path: string, parts?: IdParts): Promise<JsonObject[]>;
}

/** One lookup: the object to find, and all that is needed to search for it. */
export interface ObjectLookup {
  readonly objectToFind: ObjectToFind;
  readonly api: ApiPlaybook;
  /** The parts of the import ID that the attributes or a pinned ID supply. */
  readonly parts: IdParts;
  /** The name of the part of the import ID that a search finds, such as `dns_record_id`. */
  readonly searchedPart: string;
  readonly reader: LookupReader;
  readonly playbook: TypePlaybooks;
  /** The pack's matchers, by the names that playbooks use for them. */
  readonly matchers: Readonly<Record<string, Matcher>>;
}

/** The live objects of a collection that match the object to find. */
export interface SearchMatches {
  readonly items: readonly JsonObject[];
  /** The fields that were compared, for messages. */
  readonly fields: readonly string[];
  /** A field that could not be compared. If there is one, the items are only candidates. */
  readonly unknown?: string | undefined;
  /**
   * A field in which the items differ from the object to find. They are returned anyway because that object cannot
   * exist beside them. For example, a name can have only one CNAME record, whatever its `content`.
   */
  readonly differs?: string;
}

/**
 * Picks the matching objects from a collection, in cases that a playbook's `keys` cannot express. Returns undefined if
 * the object to find has no values to compare.
 */
export type Matcher = (
  lookup: ObjectLookup,
  items: readonly JsonObject[],
  search: SearchPlaybook,
) => Promise<SearchMatches | undefined>;
