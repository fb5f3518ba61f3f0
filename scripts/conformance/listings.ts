// Checks each type whose playbook says `listsWhole` against Cloudflare's Go SDK and cf-terraforming's recordings.
// It also names the types that could say so.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isObject, type Json } from "../../src/base/json.js";
import { cloudflare } from "../../src/cloudflare/pack.js";
import type { ApiPlaybook } from "../../src/playbook-schema/api-schema.js";
import { matchPath } from "../../src/playbook/api-paths.js";
import { loadPlaybook } from "../../src/playbook/load-playbook.js";
import { Sdk } from "../requests/sdk-source.js";
import { itemsOf, readRecording } from "./replay.js";

/** Types that pass the checks below, and whose listing still cannot stand for their single reads. */
const LEFT_OUT: Readonly<Record<string, string>> = {
  cloudflare_account: "its listing has every account that the token sees",
  cloudflare_api_shield_schema: "it is listed without its source",
  cloudflare_certificate_pack: "no recorded listing has its certificates",
  cloudflare_pages_project: "no recorded listing has its source",
  cloudflare_web_analytics_site: "no recorded listing has its rules",
  cloudflare_zero_trust_list: "no recorded listing has its items",
  cloudflare_zone: "its listing has every zone that the token sees",
};

const [sdkFolder, recordingsFolder] = process.argv.slice(2);
if (!sdkFolder || !recordingsFolder || !existsSync(sdkFolder) || !existsSync(recordingsFolder)) {
  console.error("Usage: tsx scripts/conformance/listings.ts CLOUDFLARE_GO CF_TERRAFORMING/testdata/cloudflare");
  process.exit(1);
}

const playbook = await loadPlaybook(cloudflare);
const sdkFields = new Sdk(sdkFolder).fieldsRead();
const recorded = readdirSync(recordingsFolder, { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".yaml"))
  .flatMap((name) => [...readRecording(readFileSync(join(recordingsFolder, name), "utf8"))]);

const fixedPaths = playbook.types
  .flatMap((type) => playbook.forType(type).api?.get ?? [])
  .filter((get) => !get.endsWith("}"));

/** The fields that the SDK has for a path such as /{scope}/access/apps. */
function fieldsAt(template: string): string[] | undefined {
  const spellings = ["{}/{}", "accounts/{}", "zones/{}"].map((scope) => template.replace("{scope}", scope));
  return spellings.map((path) => sdkFields.get(path.replace(/\{\w+\}/g, "{}"))).find((fields) => fields?.length);
}

function recordedAt(template: string): (typeof recorded)[number][1][] {
  const pattern = new RegExp(`^${template.replace("{scope}", "\\w+/[^/]+").replace(/\{\w+\}/g, "[^/]+")}$`);
  // /custom_hostnames/fallback_origin is no custom hostname.
  const isOfAnother = (path: string): boolean =>
    template.endsWith("}") && fixedPaths.some((other) => matchPath(other, path));
  return recorded.filter(([path]) => pattern.test(path) && !isOfAnother(path)).map(([, pages]) => pages);
}

const namesIn = (object: Json | undefined): string[] => (isObject(object) ? Object.keys(object) : []);

/** Undefined where the listing gives all that a single read gives. */
function whyNotWhole({ get, search, listOnly }: ApiPlaybook): string | undefined {
  if (search?.path !== undefined || search?.foreignItems || listOnly) return "it has no plain listing";
  const collection = get.slice(0, get.lastIndexOf("/"));
  const [single, listed] = [fieldsAt(get), fieldsAt(collection)];
  if (!single) return "the SDK has no single read";
  // The SDK no longer lists a zone's settings, so for them the recordings alone decide.
  const lacking = single.filter((field) => listed && !listed.includes(field));
  if (lacking.length > 0) return `the SDK's listing lacks ${lacking.slice(0, 3).join(", ")}`;

  const seenListed = new Set(recordedAt(collection).flatMap(itemsOf).flatMap(namesIn));
  if (seenListed.size === 0) return "no listing with an object was recorded";
  const seenSingly = recordedAt(get).flatMap(([reply]) => namesIn(reply?.result));
  const unlisted = seenSingly.filter((field) => !seenListed.has(field));
  return unlisted.length > 0 ? `the recorded listing lacks ${unlisted.slice(0, 3).join(", ")}` : undefined;
}

for (const type of Object.keys(cloudflare.releases.catalog(cloudflare.releases.newest).types)) {
  const { api } = playbook.forType(type);
  if (!api?.search) continue;
  const why = LEFT_OUT[type] ?? whyNotWhole(api);
  if (api.search.listsWhole && why) process.exitCode = 1;
  if (api.search.listsWhole) console.log(`${type}: ${why ? `WRONG, since ${why}` : "confirmed"}`);
  else if (!why) console.log(`${type}: could say listsWhole`);
}
