// Reads live objects from the API for `verify`, to answer the provider's reads in a dry run and to compare its writes
// with. For example, `read({ path: "/zones/ZONE/dns_records/ID" })` returns `{ kind: "found", result }` with the DNS
// record, or `{ kind: "absent" }` if the API has no such record.
import { ApiError } from "../../base/api-error.js";
import type { Json } from "../../base/json.js";
import type { RawContent, ReadOnlyClient } from "../../pack/service.js";
import type { UploadLogic } from "../../pack/upload.js";
import { apiPathFormat, findIdParts } from "../../playbook/import-id.js";
import type { Playbook } from "../../playbook/playbook.js";
import { fillPath } from "../../resolvers/reader.js";
import type { Change } from "../../terraform-plan/plan.js";

/**
 * The result of reading a live object. It is `unreadable` if the API refuses, as for a token without the permission.
 */
export type LiveRead =
  | { readonly kind: "found"; readonly result: Json }
  | { readonly kind: "absent" }
  | { readonly kind: "unreadable"; readonly why: string };

/** The parts of a request that say which object it is about. */
export interface ApiLocation {
  readonly path: string;
  readonly query?: Readonly<Record<string, string>>;
  readonly headers?: Readonly<Record<string, string>>;
}

/** Reads live objects through a client that can only GET. `read` asks the API for each object only once. */
export class LiveObjects {
  private readonly reads = new Map<string, Promise<LiveRead>>();

  constructor(
    private readonly client: ReadOnlyClient,
    private readonly playbook: Playbook,
  ) {}

  read({ path, query = {}, headers = {} }: ApiLocation): Promise<LiveRead> {
    const key = JSON.stringify([path, query, headers]);
    const pendingRead = this.reads.get(key) ?? this.fetch({ path, query, headers });
    this.reads.set(key, pendingRead);
    return pendingRead;
  }

  /** Returns a reply's body unparsed, for a provider that reads an object's own content, such as a script. */
  async readContent({ path, ...options }: ApiLocation): Promise<RawContent | LiveRead> {
    try {
      return (await this.client.get(path, { ...options, raw: true })).content ?? { kind: "absent" };
    } catch (error) {
      return toFailedRead(error);
    }
  }

  /**
   * Returns the live object that an upload of files would overwrite, such as a Worker's script with its settings.
   * `upload` is the code that reads an object of that type, which may take several requests.
   */
  async readUploaded(upload: UploadLogic, path: string): Promise<LiveRead> {
    try {
      return { kind: "found", result: await upload.readLiveObject(this.client, path) };
    } catch (error) {
      return toFailedRead(error);
    }
  }

  /** Starts the reads that these changes will need, so that the provider does not have to wait for each in turn. */
  readAhead(changes: readonly Change[]): void {
    for (const path of changes.flatMap((change) => this.apiPathOf(change) ?? [])) {
      // The failed read stays in the cache, so the error is thrown when the object is really needed.
      this.read({ path }).catch(() => undefined);
    }
  }

  /** Returns the API's path for a change's object, or undefined if a plain GET of a path cannot read it. */
  private apiPathOf({ address: { type }, before }: Change): string | undefined {
    const { api } = this.playbook.forType(type);
    // `api` in the type's playbook says how to read an object. `raw` means that the reply is the object's own content,
    // and `headers` that the path alone does not identify the object.
    if (!api || api.raw || api.headers) return undefined;
    return fillPath(api.get, findIdParts(this.playbook, type, apiPathFormat(api), before));
  }

  private async fetch({ path, ...options }: ApiLocation): Promise<LiveRead> {
    try {
      const { result = null, isPartial } = await this.client.get(path, options);
      // `isPartial` means that the result is one page of a list. If the provider sent a query, it pages by itself and
      // gets that page. Otherwise it needs the whole list, which is read with no search options and no filter.
      const needsAllPages = isPartial === true && Object.keys(options.query ?? {}).length === 0;
      return { kind: "found", result: needsAllPages ? await this.client.list(path, {}, {}) : result };
    } catch (error) {
      return toFailedRead(error);
    }
  }
}

/**
 * Turns an HTTP error from the API into the result for that one object. Any other error, such as a timeout, is thrown
 * again, because it says nothing about the object.
 */
function toFailedRead(error: unknown): LiveRead {
  if (!(error instanceof ApiError) || error.status === undefined) throw error;
  return error.kind === "absent" ? { kind: "absent" } : { kind: "unreadable", why: error.message };
}
