// Writes playbooks/catalogs/requests.json from source code and the API's specification. It only reads them.
import { existsSync, readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { isEmpty, isWithinPatterns, type Json, type JsonObject } from "../../src/base/json.js";
import { cloudflare } from "../../src/cloudflare/pack.js";
import type { TypeRequests } from "../../src/provider/catalog.js";
import { fitsShape, shapeOfPattern } from "../../src/provider/shape.js";
import { writeCatalog } from "../catalog/write-catalog.js";
import { isFalseDefault } from "./false-defaults.js";
import { type Field, readServices, type ServiceSource } from "./provider-source.js";
import { type Operation, Sdk } from "./sdk-source.js";
import { specDefaults } from "./spec-defaults.js";
import { writableFields } from "./writable-fields.js";

const USAGE =
  "usage: npm run catalog:requests -- RELEASE PROVIDER_SOURCE SDK_SOURCE [--earlier SOURCE]... [--spec OPENAPI_JSON]";

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    earlier: { type: "string", multiple: true },
    spec: { type: "string" },
  },
});
const [release, source, sdkFolder] = positionals;
if (!release || !source || !sdkFolder || !existsSync(source) || !existsSync(sdkFolder)) {
  console.error(USAGE);
  process.exit(1);
}

const sdk = new Sdk(sdkFolder);
const spec = options.spec === undefined ? {} : (JSON.parse(readFileSync(options.spec, "utf8")) as JsonObject);
const schemas = cloudflare.releases.catalog(release).types;
const earlier = (options.earlier ?? []).map(readServices);
const types = Object.fromEntries([...readServices(source)].map(([type, service]) => [type, describe(type, service)]));
writeCatalog("requests", { formatVersion: 1, release, types });
console.log(`Wrote the requests of ${Object.keys(types).length} types.`);

function describe(type: string, service: ServiceSource): TypeRequests {
  const [create, update] = [sdk.findWrite(service.createCalls), sdk.findWrite(service.updateCalls)];
  const [{ fields }, schema] = [service, schemas[type]];
  const patternsWhere = (test: (field: Field) => boolean): string[] =>
    fields.filter(test).map(({ pattern }) => pattern);
  const renamed = fields.filter(({ pattern, apiName }) => apiName && apiName !== pattern.split(".").at(-1));
  return withoutEmpties({
    create: create?.method,
    update: update?.method,
    isSingleton: isSingleton(create) || undefined,
    sendsDifference: service.sendsDifference || undefined,
    readsStored: service.readsStored || undefined,
    defaults: defaultsOf(type, service, update ?? create),
    fields: Object.fromEntries(renamed.map(({ pattern, apiName = "" }) => [pattern, apiName])),
    notSent: patternsWhere(({ apiName }) => apiName === undefined),
    notRead: patternsWhere(({ isRead }) => !isRead),
    ...(update && schema && writableFields(update, fields, schema)),
  });
}

/** A PUT to a name of the user's choice may make a new object. Any other PUT, and every PATCH, finds one there. */
function isSingleton(create: Operation | undefined): boolean {
  return create?.method === "PATCH" || (create?.method === "PUT" && !create.path.endsWith("{}"));
}

/** Later releases dropped many defaults from their schemas that the API still has, so earlier ones fill in. */
function defaultsOf(type: string, service: ServiceSource, operation: Operation | undefined): Record<string, Json> {
  const specified = operation ? specDefaults(spec, operation) : new Map<string, Json>();
  const defaults: Record<string, Json> = {};
  for (const { pattern, apiPattern } of service.fields) {
    const sources = [service, ...earlier.map((services) => services.get(type))];
    const value =
      sources.map((one) => one?.defaults.get(pattern)).find((one) => one !== undefined) ?? specified.get(apiPattern);
    if (value !== undefined && isCredible(type, pattern, value)) defaults[pattern] = value;
  }
  return defaults;
}

/** A default must be of an attribute that a configuration can set, and of its type. Others were read from prose. */
function isCredible(type: string, pattern: string, value: Json): boolean {
  const schema = schemas[type];
  if (!schema || isWithinPatterns(pattern, schema.readOnly) || isFalseDefault(type, pattern)) return false;
  const shape = shapeOfPattern(schema.attributes, pattern);
  if (typeof shape === "object") return value !== null && fitsShape(value, shape);
  return typeof value === (shape === "bool" ? "boolean" : shape);
}

function withoutEmpties(requests: TypeRequests): TypeRequests {
  return Object.fromEntries(Object.entries(requests).filter(([, value]) => !isEmpty(value as Json | undefined)));
}
