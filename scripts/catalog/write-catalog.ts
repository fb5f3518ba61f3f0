import { writeFileSync } from "node:fs";
import { cloudflare } from "../../src/cloudflare/pack.js";
import type { Catalog, CatalogIndex, RequestCatalog } from "../../src/provider/catalog.js";

/** One type a line, so that a diff shows which types changed. */
export function writeCatalog(name: string, content: Catalog | CatalogIndex | RequestCatalog): void {
  const members = Object.entries(content).map(([key, value]) => {
    if (key !== "types" && key !== "importFormats") return `"${key}": ${JSON.stringify(value)}`;
    const lines = Object.entries(value as object).map(([type, item]) => `"${type}": ${JSON.stringify(item)}`);
    return `"${key}": {\n${lines.join(",\n")}\n}`;
  });
  writeFileSync(cloudflare.releases.pathOf(name), `{\n${members.join(",\n")}\n}\n`);
}
