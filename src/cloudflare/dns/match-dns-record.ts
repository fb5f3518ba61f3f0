// To import a DNS record, `tfmend plan` must find it among the live records of its zone (`matcher: dns-record` in the
// playbook). For example, `{ type: "A", name: "www", content: "192.0.2.1" }` matches the live A record
// "www.example.com" with that content.
import { ApiError } from "../../base/api-error.js";
import { groupBy } from "../../base/group-by.js";
import { findValues, hasNonZeroValue, isObject, type JsonObject, textOf } from "../../base/json.js";
import type { ObjectLookup, SearchMatches } from "../../pack/lookup.js";
import { normaliseHost } from "../../resolvers/key-spellings.js";
import { isAttributeUnknown } from "../../resolvers/match-keys.js";
import { fullRecordName, normalizeContent } from "./dns-spelling.js";

type RecordsByName = Map<string, JsonObject[]>;

/** One index for each zone's list of records. A zone can hold thousands, and every one of them may be looked up. */
const indexCache = new WeakMap<readonly JsonObject[], RecordsByName>();

/**
 * Round-robin, MX and TXT records share their type and name, so this also compares `data` or `content`, and the
 * priority of an MX or URI record. The result's `fields` are those that were compared. If the result has `unknown`,
 * that field had no value to compare, and the items are only candidates.
 */
export async function matchDnsRecord(lookup: ObjectLookup, liveRecords: readonly JsonObject[]): Promise<SearchMatches> {
  const { objectToFind } = lookup;
  const { attributes } = objectToFind;
  const missingField = ["type", "name"].find((field) => !textOf(attributes[field]));
  if (missingField) return { items: liveRecords, fields: [], unknown: missingField };

  const recordsByName = indexByName(liveRecords);
  const type = textOf(attributes.type).toUpperCase();
  const name = await findFullName(lookup, recordsByName);
  const withTypeAndName = (recordsByName.get(name) ?? []).filter((record) => record.type === type);

  const data = dataFieldsOf(attributes);
  const content = textOf(attributes.content);
  const isValueUnknown = data ? objectToFind.unknown.some((pattern) => pattern.startsWith("data.")) : !content;
  if (isValueUnknown) {
    const unknownField = isAttributeUnknown(objectToFind, "content") ? "content" : "data";
    return { items: withTypeAndName, fields: ["type", "name"], unknown: unknownField };
  }

  const fields = ["type", "name", data ? "data" : "content"];
  let candidates = withTypeAndName;
  if ((type === "MX" || type === "URI") && typeof attributes.priority === "number") {
    candidates = candidates.filter((record) => (record.priority ?? 0) === attributes.priority);
    fields.push("priority");
  }
  if (data)
    return { items: candidates.filter((record) => isObject(record.data) && isSameData(data, record.data)), fields };

  const matches = recordsWithContent(candidates, { type, name, content });
  // A name can have only one CNAME record, so a live one that points elsewhere would make a create fail. It is
  // returned, with the field that differs.
  if (matches.length === 0 && type === "CNAME") return { items: withTypeAndName, fields, differs: "content" };
  return { items: matches, fields };
}

function indexByName(liveRecords: readonly JsonObject[]): RecordsByName {
  const index = indexCache.get(liveRecords) ?? groupBy(liveRecords, (record) => normaliseHost(textOf(record.name)));
  indexCache.set(liveRecords, index);
  return index;
}

/** Returns the record's name with its zone, such as "www.example.com". It reads the zone only as a last resort. */
async function findFullName(lookup: ObjectLookup, recordsByName: RecordsByName): Promise<string> {
  const { attributes } = lookup.objectToFind;
  // v4 stores the API's spelling of the name as `hostname`, beside the configured `name`.
  const storedHostname = normaliseHost(textOf(attributes.hostname));
  if (storedHostname) return storedHostname;
  // A name that a live record has is a full name already.
  const configuredName = normaliseHost(textOf(attributes.name));
  if (recordsByName.has(configuredName)) return configuredName;
  return fullRecordName(configuredName, await readZoneName(lookup));
}

async function readZoneName({ reader, playbook, parts }: ObjectLookup): Promise<string> {
  const { api } = playbook.forType("cloudflare_zone");
  const zone = api && (await reader.object(api, parts));
  const name = textOf(zone?.name);
  if (!name) throw new ApiError("absent", `GET /zones/${parts.zone_id ?? ""}: the zone is not there`);
  return name;
}

/** Returns the fields of a record's `data` that have a value, or undefined if none has. */
function dataFieldsOf(attributes: JsonObject): JsonObject | undefined {
  const setFields = findValues(attributes, "data.*").filter(({ value }) => hasNonZeroValue(value));
  if (setFields.length === 0) return undefined;
  return Object.fromEntries(setFields.map(({ path, value }) => [String(path.at(-1)), value]));
}

/** Returns the records with exactly this content. If there are none, it returns those that spell it differently. */
function recordsWithContent(
  records: readonly JsonObject[],
  { type, name, content }: { type: string; name: string; content: string },
): JsonObject[] {
  const exactMatches = records.filter((record) => record.content === content);
  if (exactMatches.length > 0) return exactMatches;
  // The content "@" is compared as the record's own full name.
  const normalize = (text: string): string => normalizeContent(type, text === "@" ? name : text);
  return records.filter((record) => normalize(textOf(record.content)) === normalize(content));
}

/** An SRV record's `data` used to repeat its name in these fields. The API no longer returns them. */
const SRV_NAME_FIELDS = ["name", "proto", "service"];

function isSameData(wantedData: JsonObject, liveData: JsonObject): boolean {
  const normalize = (data: JsonObject, field: string): string => {
    // 0 counts as not set, because v4 stores 0 in the numeric fields that belong to other types of record.
    const text = textOf(data[field]).replace(/^0$/, "");
    return field === "target" || field === "replacement" ? normaliseHost(text) : text;
  };
  const isCompared = (field: string): boolean =>
    !SRV_NAME_FIELDS.includes(field) || (field in wantedData && field in liveData);
  const fields = [...Object.keys(wantedData), ...Object.keys(liveData)].filter(isCompared);
  return fields.every((field) => normalize(wantedData, field) === normalize(liveData, field));
}
