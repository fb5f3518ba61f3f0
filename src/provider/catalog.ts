// A catalog holds measurements of one provider release, from which tfmend predicts what that release does with a state
// entry if its binary is not installed. For example, the catalog of 5.22.0 says that a `cloudflare_record` can move to
// `cloudflare_dns_record`, unless its `name` is null.
//
// These are the formats of the generated files in playbooks/catalogs/: one catalog for each measured release
// (5.22.0.json), an index of the releases (index.json), and what the provider sends to the API for each type
// (requests.json). The files name attributes by patterns, which are paths without list indexes, such as `rules.action`.
import { type Json, patternOf } from "../base/json.js";
import type { WatchedValue } from "./provider.js";
import type { TypeSchema } from "./schema.js";

/**
 * An error with which the provider refuses an entry, and which cannot be predicted from the schema. An example is "name
 * is required for DNS record migration" if `name` is null.
 */
export interface MeasuredRefusal {
  /**
   * The stored value that causes the error. Without `when`, every entry is refused. `present` means that the entry has
   * the attribute, even as null, and `set` means that its value is not empty.
   */
  readonly when?:
    | { readonly path: string; readonly is: "present" | "set" | "empty" | "null" }
    | { readonly path: string; readonly is: "other-than"; readonly value: Json };
  /** The provider's error message. */
  readonly diagnostic: string;
  /** The provider's process ends, instead of returning an error. */
  readonly crashes?: true;
}

/**
 * What one upgrader or mover does with the state entries that one major release wrote. An upgrader is the provider's
 * code that reads an entry of an older schema version. A mover is its code that gives an entry another type.
 */
export interface MeasuredUpgrader {
  /** The schema that the stored JSON must fit: the old provider's ("previous") or the target provider's. */
  readonly decodesAs: "previous" | "target";
  /** An entry is refused if it has an attribute that the `decodesAs` schema lacks. */
  readonly strict?: true;
  readonly refuses?: readonly MeasuredRefusal[];
  /** The patterns of the secrets and IDs that are dropped without an error, such as `operation_id`. */
  readonly loses?: readonly string[];
}

/**
 * The upgraders and movers of one resource type. The keys are the stored type, its schema version, and the major
 * release that wrote the entry, as in `readers.cloudflare_dns_record["0"].v4`. The upgraders are under the type's own
 * name, and the movers are under other types' names.
 */
export type MeasuredUpgraders = Record<string, Record<string, Partial<Record<string, MeasuredUpgrader>>>>;

export interface CatalogType extends TypeSchema {
  readonly readers?: MeasuredUpgraders;
  /**
   * The old provider's name for this type, if it lacks the new name: `cloudflare_record` for `cloudflare_dns_record`.
   * A conversion by hand leaves entries of the old type under the new name.
   */
  readonly formerly?: string;
  /**
   * The old types that need no mover: in every trial, an entry whose type name was simply changed to this type came out
   * with the same attributes as from a move.
   */
  readonly readsAsMoved?: readonly string[];
}

export interface Catalog {
  readonly formatVersion: 1;
  readonly release: string;
  /** Where the `readers` come from: trials on the binary, or only recorded results of earlier runs ("verdicts"). */
  readonly measuredOn: "binary" | "verdicts";
  readonly types: Readonly<Record<string, CatalogType>>;
}

export interface CatalogIndex {
  readonly formatVersion: 1;
  /** The last release of the old provider, such as 4.52.5. */
  readonly previous: string;
  /**
   * The measured releases, oldest first. Each catalog is used from its `standsInFrom` up to that of the next one: 5.8.4
   * is used from 5.0.0, and 5.22.0 from 5.19.0.
   */
  readonly releases: readonly { readonly release: string; readonly standsInFrom: string }[];
  /**
   * For each type, the format of its import ID from a release on, such as `<zone_id>/<dns_record_id>` from 5.0.0.
   * `id` is null if the type has no import, and "?" if the format is irregular.
   */
  readonly importFormats: Readonly<Record<string, readonly { readonly from: string; readonly id: string | null }[]>>;
}

/** What the provider sends to the API for one type, and what the API does with those requests. */
export interface TypeRequests {
  /** The HTTP method of a create, such as POST. */
  readonly create?: string;
  /** The HTTP method of an update, such as PUT. If it is absent, an update sends no request. */
  readonly update?: string;
  /** The live object always exists, so a create overwrites it. */
  readonly isSingleton?: true;
  /**
   * An update sends only what differs from the state. Because of a bug in the provider, such an update can make later
   * requests of the same process lose values.
   */
  readonly sendsDifference?: true;
  /** A refresh can keep the stored value if the API's reply means the same. */
  readonly readsStored?: true;
  /** The value that the API assumes for an attribute that a request leaves out, such as `ttl: 1`. */
  readonly defaults?: Readonly<Record<string, Json>>;
  /** The API's field name for each attribute that has a different name there. */
  readonly fields?: Readonly<Record<string, string>>;
  /** The attributes that go into no request body, such as `zone_id`. */
  readonly notSent?: readonly string[];
  /** The attributes that a request can send, but that a refresh does not read back, such as `private_key`. */
  readonly notRead?: readonly string[];
  /** The fields of the API's replies that an update request cannot contain, and so leaves as they are. */
  readonly replyOnly?: readonly string[];
  /** The fields that an update can write, and for which the provider has no attribute. */
  readonly unmanaged?: readonly string[];
}

export interface RequestCatalog {
  readonly formatVersion: 1;
  readonly release: string;
  readonly types: Readonly<Record<string, TypeRequests>>;
}

/**
 * Returns the pattern by which `loses` lists a watched value, which is a value that tfmend checks after the upgrade. An
 * ID or a setting is listed by the attribute that should hold it afterwards. Any other value, such as a secret, is
 * listed by the attribute that it was stored in.
 */
export function lossPattern(watched: WatchedValue): string {
  return "becomes" in watched ? watched.becomes : patternOf(watched.path);
}
