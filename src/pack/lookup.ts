// To import a live object, `tfmend plan` needs its ID. A lookup finds the object through the API, from a state entry or
// a planned resource: for example, the DNS record with this type, name and content. These are the types that
// src/resolvers, which makes the lookups, shares with the matchers (the search functions) of a provider's pack.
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
  /** The attributes whose values are not known yet, as dotted names such as `content` or `data.target`. */
  readonly unknown: readonly string[];
  /** The import ID that the user gave in tfmend.yaml. */
  readonly pinned?: string | undefined;
  /** The IDs that other state entries hold for this object, as a pool holds the ID of its monitor. */
  readonly hints?: readonly string[];
  /** True if no import depends on the answer. A lookup that cannot be made is then reported, and stops nothing. */
  readonly isOptional?: boolean;
}

/** Reads live objects and collections as a playbook's `api` describes them. No request is made twice. */
export interface LookupReader {
  /** Returns one live object, or undefined if the API says that it does not exist. */
  object(api: ApiPlaybook, parts: IdParts): Promise<JsonObject | undefined>;
  /** Returns all live objects at a collection's path, such as /zones/Z/dns_records. */
  collection(api: ApiPlaybook, path: string, parts?: IdParts): Promise<JsonObject[]>;
}

/** One lookup: the object to find, and all that is needed to search for it. */
export interface ObjectLookup {
  readonly objectToFind: ObjectToFind;
  /** The `api` key of the type's playbook, which has the paths to read. */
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
   * A field in which the items differ from the object to find. The items are returned anyway, because the object to
   * find cannot exist beside them. For example, a name can have only one CNAME record, whatever its `content`.
   */
  readonly differs?: string;
}

/**
 * Picks the matching objects from a collection, if comparing the fields in a playbook's `keys` is not enough. Returns
 * undefined if the object to find has no values to compare.
 */
export type Matcher = (
  lookup: ObjectLookup,
  items: readonly JsonObject[],
  search: SearchPlaybook,
) => Promise<SearchMatches | undefined>;
