// The formats of the generated files in playbooks/catalogs/: one catalog for each measured release (5.22.0.json), an
// index of the releases (index.json), and what the provider sends to the API for each type (requests.json).
import { type Json, patternOf } from "../base/json.js";
import type { WatchedValue } from "./provider.js";
import type { TypeSchema } from "./schema.js";

/**
 * An error of an upgrader that cannot be predicted from the schema, such as "name is required for DNS record migration"
 * when `name` is null.
 */
export interface MeasuredRefusal {
  /** The stored value that causes the error. Without `when`, every entry is refused. */
  readonly when?:
    | { readonly path: string; readonly is: "present" | "set" | "empty" | "null" }
    | { readonly path: string; readonly is: "other-than"; readonly value: Json };
  readonly diagnostic: string;
  readonly crashes?: true;
}

/** What one upgrader or mover does with the state entries that one major release wrote. */
export interface MeasuredUpgrader {
  /** Whose schema it decodes the stored JSON with: the old provider's ("previous") or the target provider's. */
  readonly decodesAs: "previous" | "target";
  /** It refuses an entry with an attribute that this schema lacks. */
  readonly strict?: true;
  readonly refuses?: readonly MeasuredRefusal[];
  /** The patterns of the secrets and IDs that it drops without an error, such as `operation_id`. */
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
   * The types whose entries, with only their type changed to this one, came out the same as from a move in every trial.
   */
  readonly readsAsMoved?: readonly string[];
}

export interface Catalog {
  readonly formatVersion: 1;
  readonly release: string;
  /** Whether the `readers` were measured by trials on the binary, or derived from recorded verdicts alone. */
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

/**
 * What the provider sends for one type, and what the API does with it. Attributes are named by their schema patterns.
 */
export interface TypeRequests {
  /** The HTTP method of a create, such as POST. */
  readonly create?: string;
  /** The HTTP method of an update, such as PUT. If it is absent, an update sends no request. */
  readonly update?: string;
  /** The live object always exists, so a create overwrites it. */
  readonly isSingleton?: true;
  /**
   * An update encodes only what differs from the state. That can corrupt later requests of the same provider process.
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
  /** The attributes that the API accepts and does not return. */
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
 * Returns the pattern by which `loses` lists a watched value. A secret is listed by the attribute that it was stored
 * in, and an ID by the attribute that should hold it after the upgrade.
 */
export function lossPattern(watched: WatchedValue): string {
  return "becomes" in watched ? watched.becomes : patternOf(watched.path);
}
