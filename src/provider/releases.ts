// Answers questions about a provider's releases without running any of them: which types a release has, what a type's
// schema was in the old provider (v4), and what an import ID looks like. For example,
// `importFormat("cloudflare_dns_record", "5.22.0")` returns `<zone_id>/<dns_record_id>`.
//
// The answers come from a folder of catalogs, such as playbooks/catalogs/. A catalog is a generated JSON file with the
// schemas and measurements of one release.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { memoize } from "../base/memoize.js";
import type { StoredObject } from "../state/state.js";
import type { Catalog, CatalogIndex, CatalogType, RequestCatalog, TypeRequests } from "./catalog.js";
import type { TypeSchema } from "./schema.js";
import { isAtLeastRelease, majorOf } from "./versions.js";
import { lacksSomeAttributes, matchesOldSchema } from "./written-by.js";

/** Reads each file of the folder on first use. */
export class Releases {
  private readonly loadedFiles = new Map<string, unknown>();

  constructor(private readonly folder: string) {}

  /** Returns the path of a file in the folder. `name` is a release such as "5.22.0", or "index" or "requests". */
  pathOf(name: string): string {
    return join(this.folder, `${name}.json`);
  }

  get index(): CatalogIndex {
    return this.load("index") as CatalogIndex;
  }

  catalog(release: string): Catalog {
    return this.load(release) as Catalog;
  }

  /** The last release of the old provider, such as 4.52.5. */
  get lastOldRelease(): string {
    return this.index.previous;
  }

  /** The newest release that has a catalog, such as 5.22.0. */
  get newest(): string {
    return this.index.releases.at(-1)?.release ?? "";
  }

  /**
   * Returns the old provider's schema for a type, or undefined if the old provider lacks the type. The type's new name
   * works too: `cloudflare_dns_record` returns the schema of `cloudflare_record`. That is needed because a conversion
   * by hand, or with a tool such as Grit, leaves old state entries under the new name.
   */
  readonly oldSchemaOf = memoize((type: string): TypeSchema | undefined => {
    const oldName = this.typeIn(this.lastOldRelease, type) ? type : this.typeIn(this.newest, type)?.formerly;
    return oldName === undefined ? undefined : this.typeIn(this.lastOldRelease, oldName);
  });

  /**
   * Whether a state entry was written by an earlier release of the old provider than its last. Such an entry has a
   * lower schema version or lacks some attributes, since Terraform stores every attribute of the writer's schema, set
   * or not. `targetSchema` is the type's schema in the release that the user is going to.
   */
  predatesLastOldRelease(object: StoredObject, targetSchema: TypeSchema | undefined): boolean {
    const lastOldSchema = this.oldSchemaOf(object.type);
    if (!lastOldSchema) return false;
    const isOlder = object.schemaVersion < lastOldSchema.version || lacksSomeAttributes(object, lastOldSchema);
    return isOlder && this.isWrittenByOldProvider(object, targetSchema);
  }

  /** Returns the major release that wrote an entry, as playbooks and catalogs name it: `v4` or `v5`. */
  majorThatWrote(object: StoredObject, targetSchema: TypeSchema | undefined): string {
    const oldMajor = majorOf(this.lastOldRelease);
    return `v${this.isWrittenByOldProvider(object, targetSchema) ? oldMajor : oldMajor + 1}`;
  }

  isWrittenByOldProvider(object: StoredObject, targetSchema: TypeSchema | undefined): boolean {
    return matchesOldSchema(object, this.oldSchemaOf(object.type), targetSchema);
  }

  /** Returns the measured release that behaves most like this one: 5.8.4 for 5.18.0, and 5.22.0 for 5.19.0. */
  nearestMeasuredRelease(release: string): string {
    const { releases } = this.index;
    const nearest = releases.findLast(({ standsInFrom }) => isAtLeastRelease(release, standsInFrom)) ?? releases[0];
    return nearest?.release ?? "";
  }

  /** Whether a type is known to have been added to the provider after this release. */
  isAddedAfter(type: string, release: string): boolean {
    // `importFormats` lists every type from the first release that had it, even a type that cannot be imported.
    const earliest = this.index.importFormats[type]?.[0];
    return earliest !== undefined && !isAtLeastRelease(release, earliest.from);
  }

  /**
   * Returns the format of a type's import ID in a release, such as `<zone_id>/<dns_record_id>`. Returns "?" if the
   * format is irregular, and undefined if the type has no import.
   */
  importFormat(type: string, release: string): string | undefined {
    return this.index.importFormats[type]?.findLast(({ from }) => isAtLeastRelease(release, from))?.id ?? undefined;
  }

  /** Whether the old provider has a type of exactly this name. */
  oldProviderHasType(type: string): boolean {
    return this.typeIn(this.lastOldRelease, type) !== undefined;
  }

  /** Whether any release of the new provider (v5), up to the newest measured one, has this type. */
  targetProviderHasType(type: string): boolean {
    return Object.hasOwn(this.index.importFormats, type);
  }

  /**
   * Returns what the provider sends to the API for a type, such as a PUT for an update. These facts were read from the
   * source code of the newest measured release. They describe the API, so they are used for the other releases too.
   */
  requestsOf(type: string): TypeRequests | undefined {
    const { types } = this.load("requests") as RequestCatalog;
    return Object.hasOwn(types, type) ? types[type] : undefined;
  }

  private typeIn(release: string, type: string): CatalogType | undefined {
    const { types } = this.catalog(release);
    return Object.hasOwn(types, type) ? types[type] : undefined;
  }

  /** The files are generated and ship with the package, so they are not validated again. */
  private load(name: string): unknown {
    if (!this.loadedFiles.has(name)) this.loadedFiles.set(name, JSON.parse(readFileSync(this.pathOf(name), "utf8")));
    return this.loadedFiles.get(name);
  }
}
