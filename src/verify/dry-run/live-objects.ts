import { ApiError } from "../../base/api-error.js";
import { groupBy } from "../../base/group-by.js";
import { type Json, type JsonObject, textOf } from "../../base/json.js";
import type { Search } from "../../playbook/schema/api-schema.js";
import { apiFormat, findIdParts } from "../../playbook/import-id.js";
import type { Playbook } from "../../playbook/playbook.js";
import type { Client, Content } from "../../playbook/service.js";
import type { Upload } from "../../playbook/upload.js";
import { collectionPath, fillPath, idOf } from "../../resolvers/reader.js";
import type { Change } from "../../terraform/plan/plan.js";

/** What the API has at a path now. */
export type Live =
  | { readonly kind: "found"; readonly result: Json }
  | { readonly kind: "absent" }
  | { readonly kind: "unreadable"; readonly why: string };

export interface ApiPlace {
  readonly path: string;
  readonly query?: Readonly<Record<string, string>>;
  readonly headers?: Readonly<Record<string, string>>;
}

/** Reads the live objects through a client that can only GET, each of them once. */
export class LiveObjects {
  private readonly reads = new Map<string, Promise<Live>>();

  constructor(
    private readonly client: Client,
    private readonly playbook: Playbook,
  ) {}

  read({ path, query = {}, headers = {} }: ApiPlace): Promise<Live> {
    const key = JSON.stringify([path, query, headers]);
    const reading = this.reads.get(key) ?? this.fetch({ path, query, headers });
    this.reads.set(key, reading);
    return reading;
  }

  /** A body as it is, for a provider that reads an object's own content. */
  async readContent({ path, ...options }: ApiPlace): Promise<Content | Live> {
    try {
      return (await this.client.get(path, { ...options, raw: true })).content ?? { kind: "absent" };
    } catch (error) {
      return notRead(error);
    }
  }

  /** The live side of an upload, which may take several reads. */
  async readUploaded(upload: Upload, path: string): Promise<Live> {
    try {
      return { kind: "found", result: await upload.live(this.client, path) };
    } catch (error) {
      return notRead(error);
    }
  }

  /** Starts the reads that these changes will need, so that the provider does not wait for each in turn. */
  readAhead(changes: readonly Change[]): void {
    const objects = changes.flatMap((change) => this.locate(change) ?? []);
    for (const [collection, members] of groupBy(objects, (object) => object.collection)) {
      const [{ search }] = members;
      const isCheaper = collection !== undefined && search?.listsWhole === true && members.length > 1;
      const listing = isCheaper ? this.list(collection, search) : undefined;
      for (const { path, id } of members) {
        const reading = listing ? this.pick(listing, path, id) : this.fetch({ path });
        // A failure is reported when the object is asked for.
        reading.catch(() => undefined);
        this.reads.set(JSON.stringify([path, {}, {}]), reading);
      }
    }
  }

  private locate({
    address: { type },
    before,
  }: Change): { path: string; id: string; collection: string | undefined; search: Search | undefined } | undefined {
    const { api } = this.playbook.entry(type);
    if (!api || api.raw || api.headers) return undefined;
    const parts = findIdParts(this.playbook, type, apiFormat(api), before);
    const path = fillPath(api.get, parts);
    if (path === undefined) return undefined;
    return { path, id: textOf(before.id), collection: collectionPath(api, parts), search: api.search };
  }

  private async list(collection: string, search: Search): Promise<Map<string, JsonObject>> {
    const items = await this.client.list(collection, search, search.queries?.[0] ?? {}).catch(() => []);
    return new Map(items.map((item) => [idOf(item, search), item]));
  }

  private async pick(listing: Promise<Map<string, JsonObject>>, path: string, id: string): Promise<Live> {
    const result = (await listing).get(id);
    return result ? { kind: "found", result } : this.fetch({ path });
  }

  private async fetch({ path, ...options }: ApiPlace): Promise<Live> {
    try {
      const { result = null, isPartial } = await this.client.get(path, options);
      // A provider that asks for a page by itself gets that page.
      const wantsWhole = isPartial === true && Object.keys(options.query ?? {}).length === 0;
      return { kind: "found", result: wantsWhole ? await this.client.list(path, {}, {}) : result };
    } catch (error) {
      return notRead(error);
    }
  }
}

/** A refusal is about one object. Anything else means that no answer can be trusted. */
function notRead(error: unknown): Live {
  if (!(error instanceof ApiError) || error.status === undefined) throw error;
  return error.kind === "absent" ? { kind: "absent" } : { kind: "unreadable", why: error.message };
}
