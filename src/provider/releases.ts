import { readFileSync } from "node:fs";
import { join } from "node:path";
import { remember } from "../base/remember.js";
import type { StoredObject } from "../state/state.js";
import type { Catalog, CatalogIndex, CatalogType, RequestCatalog, TypeRequests } from "./catalog.js";
import type { TypeSchema } from "./schema.js";
import { majorOf, reaches } from "./versions.js";
import { isWrittenByPrevious, lacksSomeAttributes } from "./written-by.js";

/** What a folder of catalogs says of a provider's releases. Each file is read when it is first needed. */
export class Releases {
  private readonly loaded = new Map<string, unknown>();

  constructor(private readonly folder: string) {}

  pathOf(name: string): string {
    return join(this.folder, `${name}.json`);
  }

  get index(): CatalogIndex {
    return this.load("index") as CatalogIndex;
  }

  catalog(release: string): Catalog {
    return this.load(release) as Catalog;
  }

  /** The last release of the major that users come from. */
  get previous(): string {
    return this.index.previous;
  }

  get newest(): string {
    return this.index.releases.at(-1)?.release ?? "";
  }

  /** Grit and hand edits leave an old entry under its new type's name, so that name leads to the old schema too. */
  readonly previousSchema = remember((type: string): TypeSchema | undefined => {
    const name = this.typeIn(this.previous, type) ? type : this.typeIn(this.newest, type)?.formerly;
    return name === undefined ? undefined : this.typeIn(this.previous, name);
  });

  /** Whether a release before `previous` wrote it. Terraform stores every attribute of the writer's schema, set or not. */
  predatesPrevious(object: StoredObject, target: TypeSchema | undefined): boolean {
    const previous = this.previousSchema(object.type);
    if (!previous) return false;
    const isOlder = object.schemaVersion < previous.version || lacksSomeAttributes(object, previous);
    return isOlder && this.isFromPrevious(object, target);
  }

  /** Which major release wrote an object, as playbooks and catalogs name it: `v4`. */
  generationOf(object: StoredObject, target: TypeSchema | undefined): string {
    const previous = majorOf(this.previous);
    return `v${this.isFromPrevious(object, target) ? previous : previous + 1}`;
  }

  isFromPrevious(object: StoredObject, target: TypeSchema | undefined): boolean {
    return isWrittenByPrevious(object, this.previousSchema(object.type), target);
  }

  /** The measured release that behaves most like this one. */
  standInFor(release: string): string {
    const { releases } = this.index;
    return (releases.findLast(({ standsInFrom }) => reaches(release, standsInFrom)) ?? releases[0])?.release ?? "";
  }

  /** False where a type is known to have arrived after this release. */
  hasArrived(type: string, release: string): boolean {
    const first = this.index.importFormats[type]?.[0];
    return !first || reaches(release, first.from);
  }

  /** A format such as `<parent_id>/<own_id>`, "?" for an irregular one, or undefined where there is no import. */
  importFormat(type: string, release: string): string | undefined {
    return this.index.importFormats[type]?.findLast(({ from }) => reaches(release, from))?.id ?? undefined;
  }

  /** Whether the previous major has a type of this very name. */
  hadType(type: string): boolean {
    return this.typeIn(this.previous, type) !== undefined;
  }

  /** Whether any release up to the newest measured one has this type. */
  isListed(type: string): boolean {
    return Object.hasOwn(this.index.importFormats, type);
  }

  /** Read from the source of the newest measured release. It describes the API, and so serves the others too. */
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
    if (!this.loaded.has(name)) this.loaded.set(name, JSON.parse(readFileSync(this.pathOf(name), "utf8")));
    return this.loaded.get(name);
  }
}
