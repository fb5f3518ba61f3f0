import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Json } from "../../src/base/json.js";

export interface Field {
  readonly pattern: string;
  /** The same place, by the API's names. */
  readonly apiPattern: string;
  /** Undefined where it goes into no request body. */
  readonly apiName: string | undefined;
  readonly isRead: boolean;
  readonly isComputed?: true;
}

/** What the Go source of one resource says. A call is named as in `LoadBalancers.Pools.Update`. */
export interface ServiceSource {
  readonly createCalls: readonly string[];
  readonly updateCalls: readonly string[];
  readonly fields: readonly Field[];
  readonly defaults: ReadonlyMap<string, Json>;
  /** Its update encodes only what differs from the state. */
  readonly sendsDifference: boolean;
  /** Its refresh looks at the stored values when it has the API's reply. */
  readonly readsStored: boolean;
}

/** Every resource of a checkout of the provider, by type. The code is generated and formatted, so its layout can be relied on. */
export function readServices(checkout: string): Map<string, ServiceSource> {
  const services = new Map<string, ServiceSource>();
  const folder = join(checkout, "internal", "services");
  for (const name of readdirSync(folder).sort()) {
    const read = (file: string): string => {
      const path = join(folder, name, file);
      return existsSync(path) ? readFileSync(path, "utf8") : "";
    };
    const resource = read("resource.go");
    const suffix = /ProviderTypeName \+ "(\w+)"/.exec(resource)?.[1];
    if (!suffix) continue;
    services.set(`cloudflare${suffix}`, {
      createCalls: callsIn(resource, "Create"),
      updateCalls: callsIn(resource, "Update"),
      fields: readFields(read("model.go"), /var \w+ \*?(\w+Model)\b/.exec(resource)?.[1] ?? ""),
      defaults: readDefaults(read("schema.go")),
      sendsDifference: (resource + read("model.go")).includes("MarshalForPatch("),
      readsStored: looksBack(bodyOf(resource, "Read")),
    });
  }
  return services;
}

function bodyOf(resource: string, method: string): string {
  return new RegExp(String.raw`^func \(r \*\w+\) ${method}\([^]*?^}`, "m").exec(resource)?.[0] ?? "";
}

/** A generated refresh decodes the reply, sets the ID and stores the result. One that does more was written by hand. */
function looksBack(read: string): boolean {
  const afterDecoding = read.slice(read.lastIndexOf("Unmarshal("));
  const conditions = afterDecoding.match(/\bif (?!err != nil)/g) ?? [];
  return conditions.length > 0 || /normaliz|preserve|reconcile/i.test(afterDecoding);
}

/** The SDK calls of one method, with those of the resource's helpers that it calls. */
function callsIn(resource: string, method: string): string[] {
  return [...bodyOf(resource, method).matchAll(/\br\.(?:client\.([\w.]+)|([a-z]\w+))\(/g)].flatMap(
    ([, call, helper]) => {
      if (call) return [call];
      return helper && helper !== method ? callsIn(resource, helper) : [];
    },
  );
}

function readFields(models: string, struct: string, prefix = "", apiPrefix = ""): Field[] {
  const body = new RegExp(String.raw`^type ${struct} struct \{$([^]*?)^}`, "m").exec(models)?.[1] ?? "";
  return [...body.matchAll(/^\s+\w+\s+(\S+)\s+`tfsdk:"(\w+)"(.*)`/gm)].flatMap(
    ([, goType = "", name = "", tags = ""]) => {
      const [tagged, ...flags] = /json:"([^"]*)"/.exec(tags)?.[1]?.split(",") ?? [];
      if (flags.includes("computed") && (tagged ?? name) === name) return prefix ? [] : [computedField(name)];
      const apiName = tagged === "-" ? undefined : tagged;
      const field = {
        pattern: prefix + name,
        apiPattern: apiPrefix + (apiName ?? name),
        apiName,
        isRead: !flags.includes("no_refresh"),
      };
      const inner = /(\w+Model)\b/.exec(goType)?.[1];
      const step = /Map\[|map\[/.test(goType) ? ".*." : ".";
      return [field, ...(inner ? readFields(models, inner, field.pattern + step, field.apiPattern + step) : [])];
    },
  );
}

function computedField(name: string): Field {
  return { pattern: name, apiPattern: name, apiName: name, isRead: true, isComputed: true };
}

/** The scalar `Default:` of each attribute. Indentation tells which attribute a line belongs to. */
function readDefaults(schema: string): Map<string, Json> {
  const defaults = new Map<string, Json>();
  let open: { depth: number; name: string; isMap: boolean }[] = [];
  for (const line of schema.split("\n")) {
    const depth = /^\t*/.exec(line)?.[0].length ?? 0;
    if (line.trim()) open = open.filter((attribute) => attribute.depth < depth);
    const [, name, kind] = /^\t+"(\w+)": schema\.(\w+)Attribute\{/.exec(line) ?? [];
    if (name) open.push({ depth, name, isMap: kind === "MapNested" });

    const literal = /^\t+Default: +\w+\.Static(?:Bool|String|Int64|Float64)\((true|false|-?[\d.]+|"[^"\\]*")\),/.exec(
      line,
    )?.[1];
    const pattern = open.map((attribute) => (attribute.isMap ? `${attribute.name}.*` : attribute.name)).join(".");
    if (literal) defaults.set(pattern, JSON.parse(literal) as Json);
  }
  return defaults;
}
