import { existsSync } from "node:fs";
import { parseArgs } from "node:util";
import semver from "semver";
import { cloudflare } from "../../src/cloudflare/pack.js";
import { loadPlaybook } from "../../src/playbook/load-playbook.js";
import type { Catalog, CatalogIndex, CatalogType } from "../../src/provider/catalog.js";
import { openProbe } from "../../src/provider/open-probe.js";
import { type SchemaBlock, toTypeSchema, type TypeSchema } from "../../src/provider/schema.js";
import { readJson, recordedEstates } from "../truth.js";
import { measureConversions } from "./measure-conversions.js";
import { isOldName, measureReaders, predecessorsOf } from "./measure-readers.js";
import { readersFromVerdicts } from "./readers-from-verdicts.js";
import { storedSamples } from "./stored-samples.js";
import { writeCatalog } from "./write-catalog.js";

const USAGE = `usage: npm run catalog -- [MEASUREMENTS] RELEASE [--provider BINARY] [--stands-in-from RELEASE]
Give a binary, a folder of recorded measurements, or both.`;

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { provider: { type: "string" }, "stands-in-from": { type: "string" } },
});
const release = positionals.at(-1);
const truth = positionals.at(-2);
if (!release || !semver.valid(release)) stopWithUsage();

type Measured = Pick<CatalogType, "readers" | "readsAsMoved">;
type Description = Pick<Catalog, "types" | "measuredOn">;

const playbook = await loadPlaybook(cloudflare);
const { types, measuredOn } = await describeRelease(release);
writeCatalog(release, { formatVersion: 1, release, measuredOn, types });
writeCatalog("index", updatedIndex(truth, release, options["stands-in-from"]));
console.log(`Wrote the catalog for ${release}: ${Object.keys(types).length} types, measured on ${measuredOn}.`);

function stopWithUsage(): never {
  console.error(USAGE);
  process.exit(1);
}

async function describeRelease(version: string): Promise<Description> {
  if (options.provider) return measureBinary(options.provider, version);
  if (truth) return readMeasurements(truth, version);
  return stopWithUsage();
}

async function measureBinary(binary: string, version: string): Promise<Description> {
  const samples = storedSamples(truth, version);
  const probe = await openProbe(binary, version, cloudflare);
  try {
    const readers = await measureReaders(probe, samples, playbook);
    const conversions = new Map<string, string[]>();
    const schemas = new Map<string, TypeSchema>();
    for (const type of probe.types) {
      conversions.set(type, await measureConversions(probe, type, samples, playbook));
      const schema = probe.schema(type);
      if (schema) schemas.set(type, schema);
    }
    const measured = (type: string): Measured => {
      const alike = conversions.get(type) ?? [];
      return { readers: readers.get(type), readsAsMoved: alike.length ? alike : undefined };
    };
    return { measuredOn: "binary", types: combine(schemas, measured) };
  } finally {
    probe.close();
  }
}

function readMeasurements(folder: string, version: string): Description {
  const estates = recordedEstates(folder, version);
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

function updatedIndex(folder: string | undefined, version: string, standsInFrom: string | undefined): CatalogIndex {
  const before = existsSync(cloudflare.releases.pathOf("index"))
    ? cloudflare.releases.index
    : { previous: version, releases: [], importFormats: {} };
  const own = before.releases.find((entry) => entry.release === version);
  const added =
    semver.major(version) < 5 ? [] : [{ release: version, standsInFrom: standsInFrom ?? own?.standsInFrom ?? version }];
  return {
    formatVersion: 1,
    previous: semver.major(version) < 5 ? version : before.previous,
    releases: [...before.releases.filter((entry) => entry !== own), ...added].sort((a, b) =>
      semver.compare(a.release, b.release),
    ),
    importFormats: folder
      ? (readJson(folder, "import-ids", "by-release.json") as CatalogIndex["importFormats"])
      : before.importFormats,
  };
}
