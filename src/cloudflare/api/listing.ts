// A listing is the list of one collection, such as a zone's DNS records, kept in memory to answer reads of single
// objects. A Terraform plan reads 5,000 records one by one, and with-listings.ts asks a `Listing` for each before it
// asks the API.
import { isDeepStrictEqual } from "node:util";
import { ApiError } from "../../base/api-error.js";
import type { Json, JsonObject } from "../../base/json.js";
import type { SearchPlaybook } from "../../playbook-schema/api-schema.js";
import { idOf } from "../../resolvers/reader.js";

/**
 * Reads only as many pages as the requested objects need. It never reports an object as absent, because the caller then
 * reads that object singly, with a request of its own. So a page that is missing or has shifted only costs requests.
 */
export class Listing {
  readonly startedAt = Date.now();
  private readonly itemsById = new Map<string, JsonObject>();
  /** What the API returned for the objects that were read singly. The listing must agree with these. */
  private readonly singleReadsById = new Map<string, Json>();
  private objectsRequested = 0;
  private pagesRead = 0;
  /** "ended" means that no more pages will be read, and "unusable" that the listing differed from a single read. */
  private status: "has more pages" | "ended" | "unusable" = "has more pages";
  /** The page that is being read. Callers that need it at the same time share it. */
  private pendingPage: Promise<void> | undefined;

  constructor(
    private readonly pages: AsyncIterator<JsonObject[], void>,
    private readonly search: SearchPlaybook,
  ) {}

  /** Returns the object from the listing, or undefined if the caller must read it singly. */
  async find(id: string): Promise<JsonObject | undefined> {
    this.objectsRequested++;
    while (!this.itemsById.has(id) && this.mayWaitForPage()) await (this.pendingPage ??= this.readPage());
    return this.status === "unusable" ? undefined : this.itemsById.get(id);
  }

  /** Compares an object that was read singly with the listing. If the two differ, the listing is no longer used. */
  compareWithSingleRead(id: string, singleRead: Json): void {
    this.singleReadsById.set(id, singleRead);
    const item = this.itemsById.get(id);
    if (item && !isDeepStrictEqual(item, singleRead)) this.status = "unusable";
  }

  /**
   * At most one page is read for each object that was requested. So a few objects of a huge collection cost at most
   * twice as many requests as they would without the listing.
   */
  private mayWaitForPage(): boolean {
    if (this.status !== "has more pages") return false;
    return this.pendingPage !== undefined || this.pagesRead < this.objectsRequested;
  }

  private async readPage(): Promise<void> {
    try {
      const page = await this.pages.next();
      this.pagesRead++;
      if (page.done && this.status === "has more pages") this.status = "ended";
      for (const item of page.value ?? []) this.itemsById.set(idOf(item, this.search), item);
      for (const [id, singleRead] of this.singleReadsById) this.compareWithSingleRead(id, singleRead);
    } catch (error) {
      // If a page cannot be read, the objects of the earlier pages are still used.
      if (this.status === "has more pages") this.status = "ended";
      if (!(error instanceof ApiError)) throw error;
    } finally {
      this.pendingPage = undefined;
    }
  }
}
