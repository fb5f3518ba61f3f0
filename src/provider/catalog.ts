import { type Json, patternOf } from "../base/json.js";
import type { Watched } from "./provider.js";
import type { TypeSchema } from "./schema.js";

/** A refusal that does not follow from shapes. Without `when` it always happens. */
export interface MeasuredRefusal {
  readonly when?:
    | { readonly path: string; readonly is: "present" | "set" | "empty" | "null" }
    | { readonly path: string; readonly is: "other-than"; readonly value: Json };
  readonly diagnostic: string;
  readonly crashes?: true;
}

/** What one upgrader or mover does with objects that one generation wrote. */
export interface Reader {
  /** The schema that it decodes the stored JSON with. */
  readonly decodesAs: "previous" | "target";
  /** It refuses attributes that this schema lacks. */
  readonly strict?: true;
  readonly refuses?: readonly MeasuredRefusal[];
  /** Patterns of the secrets and identities that it drops. */
  readonly loses?: readonly string[];
}

/** By the stored object's type, then its schema version, then the major that wrote it. The type's own entry is its upgraders. */
export type Readers = Record<string, Record<string, Partial<Record<string, Reader>>>>;

export interface CatalogType extends TypeSchema {
  readonly readers?: Readers;
  /** The old type whose entries a conversion by hand leaves under this name, where the previous release lacks the name. */
  readonly formerly?: string;
  /** The types whose entries, filed here as they are, came out as from a move in every trial. */
  readonly readsAsMoved?: readonly string[];
}

export interface Catalog {
  readonly formatVersion: 1;
  readonly release: string;
  /** Where the readers come from: trials on the binary, or recorded verdicts alone. */
  readonly measuredOn: "binary" | "verdicts";
  readonly types: Readonly<Record<string, CatalogType>>;
}

export interface CatalogIndex {
  readonly formatVersion: 1;
  /** The last release of the major that users come from. */
  readonly previous: string;
  /** Oldest first. Each stands in for the releases from `standsInFrom` to the next one's. */
  readonly releases: readonly { readonly release: string; readonly standsInFrom: string }[];
  /** For each type, its import ID format from a release on: null for no import, "?" for an irregular one. */
  readonly importFormats: Readonly<Record<string, readonly { readonly from: string; readonly id: string | null }[]>>;
}

/** What the provider sends for one type, and what the API makes of it. The patterns are those of the schema. */
export interface TypeRequests {
  /** The methods of its create and update requests. Without `update`, an update sends nothing. */
  readonly create?: string;
  readonly update?: string;
  /** Its object exists from the start, so a create writes over it. */
  readonly isSingleton?: true;
  /** Its update encodes only what differs from the state, which can spoil the requests that follow it in one process. */
  readonly sendsDifference?: true;
  /** Its refresh can keep a stored value where the API's reply means the same. */
  readonly readsStored?: true;
  /** What the API takes an attribute for when it is left out. */
  readonly defaults?: Readonly<Record<string, Json>>;
  /** The API's name for each attribute that it names otherwise. */
  readonly fields?: Readonly<Record<string, string>>;
  /** Attributes that go into no request body. */
  readonly notSent?: readonly string[];
  /** Attributes that the API takes and does not return. */
  readonly notRead?: readonly string[];
  /** Fields of the API's replies that an update has no place for, and so leaves as they are. */
  readonly replyOnly?: readonly string[];
  /** Fields that an update can write, and for which the provider has no attribute. */
  readonly unmanaged?: readonly string[];
}

export interface RequestCatalog {
  readonly formatVersion: 1;
  readonly release: string;
  readonly types: Readonly<Record<string, TypeRequests>>;
}

/** A secret is listed by where it was, and an identity by where it should have arrived. */
export function lossName(watched: Watched): string {
  return "becomes" in watched ? watched.becomes : patternOf(watched.path);
}
