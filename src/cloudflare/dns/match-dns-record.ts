import { ApiError } from "../../base/api-error.js";
import { groupBy } from "../../base/group-by.js";
import { findValues, holdsValue, isObject, type JsonObject, textOf } from "../../base/json.js";
import type { Lookup, Matches } from "../../pack/lookup.js";
import { normalHost } from "../../resolvers/key-spellings.js";
import { isUnknown } from "../../resolvers/match-keys.js";
import { fullName, normalContent } from "./dns-spelling.js";

/** A zone can hold thousands of records, and each of them may be looked for. */
const byName = new WeakMap<readonly JsonObject[], Map<string, JsonObject[]>>();

/** Type and name are never enough: round-robin, MX and TXT records share them. */
export async function matchDnsRecord(lookup: Lookup, items: readonly JsonObject[]): Promise<Matches> {
  const { wanted } = lookup;
  const { attributes } = wanted;
  const type = textOf(attributes.type).toUpperCase();
  const open = ["type", "name"].find((field) => !textOf(attributes[field]));
  if (open) return { items, fields: [], unknown: open };

  const index = byName.get(items) ?? groupBy(items, (item) => normalHost(textOf(item.name)));
  byName.set(items, index);
  // A name that the zone's list holds is whole already, so the zone itself need not be read.
  const given = normalHost(textOf(attributes.name));
  const whole = async (): Promise<string> => (index.has(given) ? given : fullName(given, await zoneName(lookup)));
  // v4 stores the API's own spelling beside the configured one.
  const name = normalHost(textOf(attributes.hostname)) || (await whole());
  const named = (index.get(name) ?? []).filter((item) => item.type === type);

  const data = findValues(attributes, "data.*").filter(({ value }) => holdsValue(value));
  const content = textOf(attributes.content);
  const field = data.length ? "data" : "content";
  if (data.length ? wanted.unknown.some((pattern) => pattern.startsWith("data.")) : !content) {
    return { items: named, fields: ["type", "name"], unknown: isUnknown(wanted, "content") ? "content" : "data" };
  }
  const hasPriority = (type === "MX" || type === "URI") && typeof attributes.priority === "number";
  const ranked = hasPriority ? named.filter((item) => (item.priority ?? 0) === attributes.priority) : named;
  const fields = ["type", "name", field, ...(hasPriority ? ["priority"] : [])];
  if (data.length) {
    const own = Object.fromEntries(data.map(({ path, value }) => [String(path.at(-1)), value]));
    return { items: ranked.filter((item) => isObject(item.data) && isSameData(own, item.data)), fields };
  }
  const exact = ranked.filter((item) => item.content === content);
  const spelled = (text: string): string => normalContent(type, text === "@" ? name : text);
  const same = exact.length ? exact : ranked.filter((item) => spelled(textOf(item.content)) === spelled(content));
  // A name has only one CNAME, so one that points elsewhere is in the way.
  return same.length === 0 && type === "CNAME" ? { items: named, fields, differs: "content" } : { items: same, fields };
}

async function zoneName({ reader, playbook, parts }: Lookup): Promise<string> {
  const { api } = playbook.forType("cloudflare_zone");
  const name = textOf((api && (await reader.object(api, parts)))?.name);
  if (!name) throw new ApiError("absent", `GET /zones/${parts.zone_id ?? ""}: the zone is not there`);
  return name;
}

/** An SRV record once repeated its name in these, and the API no longer returns them. */
const NAME_PARTS = ["name", "proto", "service"];

function isSameData(own: JsonObject, theirs: JsonObject): boolean {
  const spelled = (data: JsonObject, key: string): string => {
    const text = textOf(data[key]).replace(/^0$/, "");
    return key === "target" || key === "replacement" ? normalHost(text) : text;
  };
  const keys = [...Object.keys(own), ...Object.keys(theirs)].filter(
    (key) => !NAME_PARTS.includes(key) || (key in own && key in theirs),
  );
  return keys.every((key) => spelled(own, key) === spelled(theirs, key));
}
