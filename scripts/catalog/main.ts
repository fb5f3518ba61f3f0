import { existsSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import semver from "semver";
import { cloudflare } from "../../src/cloudflare/pack.js";
import { loadPlaybook } from "../../src/playbook/load-playbook.js";
import type { Catalog, CatalogIndex, CatalogType } from "../../src/provider/catalog/catalog.js";
import { openProbe } from "../../src/provider/probe/open-probe.js";
import { type SchemaBlock, toTypeSchema, type TypeSchema } from "../../src/provider/schema.js";
import { managedInstances } from "../../src/state/state.js";
import { readJson, recordedEstates } from "../truth.js";
import { measureConversions } from "./measure-conversions.js";
import { isOldName, measureReaders, predecessorsOf } from "./measure-readers.js";
import { readersFromVerdicts } from "./readers-from-verdicts.js";
import { writeCatalog } from "./write-catalog.js";

const USAGE = "usage: npm run catalog -- MEASUREMENTS RELEASE [--provider BINARY] [--stands-in-from RELEASE]";

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { provider: { type: "string" }, "stands-in-from": { type: "string" } },
});
const [truth, release] = positionals;
if (!truth || !release || !semver.valid(release)) {
  console.error(USAGE);
  process.exit(1);
}

type Measured = Pick<CatalogType, "readers" | "readsAsMoved">;

const playbook = await loadPlaybook(cloudflare);
const { types, measuredOn } = await describeRelease(truth, release, options.provider);
writeCatalog(release, { formatVersion: 1, release, measuredOn, types });
writeCatalog("index", updatedIndex(truth, release, options["stands-in-from"]));
console.log(`Wrote the catalog for ${release}: ${Object.keys(types).length} types, measured on ${measuredOn}.`);

async function describeRelease(
  folder: string,
  version: string,
  binary?: string,
): Promise<Pick<Catalog, "types" | "measuredOn">> {
  const estates = recordedEstates(folder, version);
  if (binary) {
    const probe = await openProbe(binary, version, cloudflare);
    try {
      const samples = estates.flatMap(({ state }) => managedInstances(state, cloudflare.source));
      const readers = await measureReaders(probe, samples, playbook);
      const conversions = new Map<string, string[]>();
      for (const type of probe.types) conversions.set(type, await measureConversions(probe, type, samples, playbook));
      const measured = (type: string): Measured => {
        const alike = conversions.get(type) ?? [];
        return { readers: readers.get(type), readsAsMoved: alike.length ? alike : undefined };
      };
      const schemas = new Map(
        probe.types.flatMap((type) => [probe.schema(type) ?? []].flat().map((schema) => [type, schema] as const)),
      );
      return { measuredOn: "binary", types: combine(schemas, measured) };
    } finally {
      probe.close();
    }
  }
  const schemas = recordedSchemas(folder, version);
  // Trials on a binary see more than the verdicts do, so they are not thrown away.
  const earlier = existsSync(cloudflare.releases.pathOf(version)) ? cloudflare.releases.catalog(version) : undefined;
  if (earlier?.measuredOn === "binary")
    return {
      measuredOn: "binary",
      types: combine(schemas, (type) => ({
        readers: earlier.types[type]?.readers,
        readsAsMoved: earlier.types[type]?.readsAsMoved,
      })),
    };
  const readers = readersFromVerdicts(
    estates.flatMap(({ verdicts }) => verdicts),
    schemas,
  );
  return { measuredOn: "verdicts", types: combine(schemas, (type) => ({ readers: readers.get(type) })) };
}

function recordedSchemas(folder: string, version: string): Map<string, TypeSchema> {
  const file = readJson(folder, "schemas", `${version}.json`) as {
    provider_schemas: Record<string, { resource_schemas: Record<string, { version: number; block: SchemaBlock }> }>;
  };
  const resources = Object.values(file.provider_schemas)[0]?.resource_schemas ?? {};
  return new Map(Object.entries(resources).map(([type, schema]) => [type, toTypeSchema(schema.version, schema.block)]));
}

function combine(schemas: Map<string, TypeSchema>, measuredOf: (type: string) => Measured): Catalog["types"] {
  const formerNameOf = (type: string): string | undefined =>
    isOldName(type) ? undefined : predecessorsOf(type, playbook)[0];
  return Object.fromEntries(
    [...schemas].map(([type, schema]) => [type, { ...schema, formerly: formerNameOf(type), ...measuredOf(type) }]),
  );
}

function updatedIndex(folder: string, version: string, standsInFrom: string | undefined): CatalogIndex {
  const before = existsSync(cloudflare.releases.pathOf("index"))
    ? cloudflare.releases.index
    : { previous: version, releases: [] };
  const own = before.releases.find((entry) => entry.release === version);
  const added =
    semver.major(version) < 5 ? [] : [{ release: version, standsInFrom: standsInFrom ?? own?.standsInFrom ?? version }];
  return {
    formatVersion: 1,
    previous: semver.major(version) < 5 ? version : before.previous,
    releases: [...before.releases.filter((entry) => entry !== own), ...added].sort((a, b) =>
      semver.compare(a.release, b.release),
    ),
    importFormats: readJson(join(folder, "import-ids", "by-release.json")) as CatalogIndex["importFormats"],
  };
}
