import { ApiError } from "../../base/api-error.js";
import type { Json } from "../../base/json.js";
import type { Client, Content } from "../../pack/service.js";
import type { Upload } from "../../pack/upload.js";
import { apiFormat, findIdParts } from "../../playbook/import-id.js";
import type { Playbook } from "../../playbook/playbook.js";
import { fillPath } from "../../resolvers/reader.js";
import type { Change } from "../../terraform-plan/plan.js";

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
    for (const path of changes.flatMap((change) => this.pathOf(change) ?? [])) {
      // A failure is reported when the object is asked for.
      this.read({ path }).catch(() => undefined);
    }
  }

  private pathOf({ address: { type }, before }: Change): string | undefined {
    const { api } = this.playbook.forType(type);
    if (!api || api.raw || api.headers) return undefined;
    return fillPath(api.get, findIdParts(this.playbook, type, apiFormat(api), before));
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
