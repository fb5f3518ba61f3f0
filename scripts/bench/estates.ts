import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { JsonObject } from "../../src/base/json.js";
import { packageFile } from "../../src/base/files/package-file.js";

interface Resource {
  type: string;
  instances: { attributes: JsonObject }[];
}

export const ZONE = "1".repeat(32);
export const recordId = (index: number): string => String(index).padStart(32, "0");
const edge = JSON.parse(readFileSync(packageFile("fixtures/edge/v4.tfstate"), "utf8")) as { resources: Resource[] };

function write(path: string, resources: readonly object[]): string {
  writeFileSync(path, JSON.stringify({ ...edge, resources }, undefined, 2));
  return path;
}

/** The edge estate's Cloudflare instances, repeated in modules. Each has a long dependency list, as in a real estate of this size. */
export function mixedState(folder: string, size: number): string {
  const singles = edge.resources
    .filter(({ type }) => type.startsWith("cloudflare_"))
    .flatMap((resource) => resource.instances.map((instance) => ({ resource, instance })));
  const dependencies = Array.from({ length: 4 }, (_, index) => `module.copy.cloudflare_zone.parent_${index}`);
  const resources = Array.from({ length: size }, (_, index) => {
    const { resource, instance } = singles[index % singles.length] ?? {};
    return {
      ...resource,
      module: `module.copy[${Math.floor(index / singles.length)}]`,
      name: `r${index % singles.length}`,
      instances: [{ ...instance, dependencies }],
    };
  });
  return write(join(folder, `mixed-${size}.tfstate`), resources);
}

/** Four large resources with `count`, which Terraform lists fastest: two that move, and two that stay. */
export function countedState(folder: string, size: number): string {
  const types = ["cloudflare_record", "cloudflare_worker_route", "cloudflare_page_rule", "cloudflare_ruleset"];
  const resources = types.map((type) => {
    const resource = edge.resources.find((candidate) => candidate.type === type);
    const [instance] = resource?.instances ?? [];
    if (!instance) throw new Error(`The edge estate has no ${type}.`);
    const instances = Array.from({ length: size / types.length }, (_, index) => ({
      ...instance,
      index_key: index,
      attributes: { ...instance.attributes, id: recordId(index) },
    }));
    return { ...resource, name: "r", instances };
  });
  return write(join(folder, `counted-${size}.tfstate`), resources);
}

/** One v4 resource with `count`, and the v5 configuration for it. */
export function recordEstate(folder: string, size: number): string {
  const resource = edge.resources.find(({ type }) => type === "cloudflare_record");
  const [instance] = resource?.instances ?? [];
  const instances = Array.from({ length: size }, (_, index) => ({
    ...instance,
    index_key: index,
    attributes: { ...instance?.attributes, id: recordId(index), zone_id: ZONE, name: `h${index}.example.com` },
  }));
  writeFileSync(
    join(folder, "main.tf"),
    `resource "cloudflare_dns_record" "r" {
  count   = ${size}
  zone_id = "${ZONE}"
  name    = "h\${count.index}.example.com"
  type    = "A"
  content = "192.0.2.1"
  ttl     = 1
}

moved {
  from = cloudflare_record.r
  to   = cloudflare_dns_record.r
}
`,
  );
  return write(join(folder, "terraform.tfstate"), [{ ...resource, name: "r", instances }]);
}

/** The API's objects for `recordEstate`, by their paths. */
export function liveRecords(size: number): JsonObject {
  const records = Array.from({ length: size }, (_, index): [string, JsonObject] => [
    `/zones/${ZONE}/dns_records/${recordId(index)}`,
    {
      id: recordId(index),
      name: `h${index}.example.com`,
      type: "A",
      content: "192.0.2.1",
      ttl: 1,
      proxied: false,
      proxiable: true,
      comment: null,
      tags: [],
      settings: {},
      meta: {},
      created_on: "2025-03-01T12:00:00Z",
      modified_on: "2025-03-01T12:00:00Z",
    },
  ]);
  return { [`/zones/${ZONE}`]: { id: ZONE, name: "example.com" }, ...Object.fromEntries(records) };
}
