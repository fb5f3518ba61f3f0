import { isDeepStrictEqual } from "node:util";
import { ApiError } from "../../base/api-error.js";
import type { Json, JsonObject } from "../../base/json.js";
import type { Search } from "../../playbook-schema/api-schema.js";
import { idOf } from "../../resolvers/reader.js";

/**
 * The pages of one collection, read as far as single reads call for them. It never says that an object is absent, so a
 * page that is missing or has shifted only costs requests.
 */
export class Listing {
  readonly startedAt = Date.now();
  private readonly items = new Map<string, JsonObject>();
  /** What the API gave for objects that were asked for by themselves. */
  private readonly samples = new Map<string, Json>();
  private wanted = 0;
  private pagesRead = 0;
  private state: "open" | "ended" | "unusable" = "open";
  private turning: Promise<void> | undefined;

  constructor(
    private readonly pages: AsyncIterator<JsonObject[], void>,
    private readonly search: Search,
  ) {}

  /** Undefined where the object must be asked for by itself. */
  async find(id: string): Promise<JsonObject | undefined> {
    this.wanted++;
    // With at most one page for each object, a few objects of a huge collection cost at most twice as many requests.
    while (!this.items.has(id) && this.state === "open" && (this.turning || this.pagesRead < this.wanted))
      await (this.turning ??= this.readPage());
    return this.state === "unusable" ? undefined : this.items.get(id);
  }

  /** Compares a single read with the listing. Where they differ, this API's listing cannot stand for its single reads. */
  check(id: string, single: Json): void {
    this.samples.set(id, single);
    const item = this.items.get(id);
    if (item && !isDeepStrictEqual(item, single)) this.state = "unusable";
  }

  private async readPage(): Promise<void> {
    try {
      const page = await this.pages.next();
      this.pagesRead++;
      if (page.done && this.state === "open") this.state = "ended";
      for (const item of page.value ?? []) this.items.set(idOf(item, this.search), item);
      for (const [id, single] of this.samples) this.check(id, single);
    } catch (error) {
      if (this.state === "open") this.state = "ended";
      if (!(error instanceof ApiError)) throw error;
    } finally {
      this.turning = undefined;
    }
  }
}
