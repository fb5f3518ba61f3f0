// Finds a live object in a list from the API if its ID is not known. The search uses a natural key: a set of other
// fields that identify the object. A type's playbook lists its keys under `api.search`, the best first. For example, a
// Logpush job has `keys: [[dataset, name], [dataset, destination_conf]]`, so a job without a name is found by the
// second key.
//
// `wanted` is the object to find, with its attributes from the state or from a Terraform plan. A pattern is an
// attribute's path without list indexes, such as `targets.constraint.value`.
import { findValues, hasNonZeroValue, type JsonObject, parseJson, textOf } from "../base/json.js";
import type { ObjectToFind, SearchMatches } from "../pack/lookup.js";
import type { SearchPlaybook } from "../playbook-schema/api-schema.js";
import { conditionHolds } from "../playbook/condition.js";
import { normaliseHost, NORMALISERS } from "./key-spellings.js";

/**
 * Whether an attribute is known only after apply. If `data.target` is unknown, so is `data`, and the other way round.
 */
export function isAttributeUnknown(wanted: ObjectToFind, pattern: string): boolean {
  return wanted.unknown.some(
    (unknownPattern) => `${pattern}.`.startsWith(`${unknownPattern}.`) || unknownPattern.startsWith(`${pattern}.`),
  );
}

/**
 * Returns the items that have the wanted object's natural key, or undefined if the wanted object lacks a value for some
 * field of every key.
 */
export function matchKeys(
  wanted: ObjectToFind,
  items: readonly JsonObject[],
  search: SearchPlaybook,
): SearchMatches | undefined {
  const { hasValue, isNotKnownYet, filterByFields } = createFieldComparer(wanted, search);
  // A unique field, such as an Access application's `aud`, identifies the object by itself.
  if (search.unique && hasValue(search.unique)) {
    const uniqueMatches = filterByFields(items, [search.unique]);
    if (uniqueMatches.length) return { items: uniqueMatches, fields: [search.unique] };
  }

  // For a field in `mayBeEmpty`, such as an optional name, an empty value is compared like any other.
  const isComparable = (field: string): boolean =>
    hasValue(field) || (search.mayBeEmpty?.includes(field) === true && !isNotKnownYet(field));
  // A key is chosen even if one of its values is not known yet. Falling back to a later, weaker key could match the
  // wrong object, so the result names the unknown field instead.
  const key = applicableKeys(wanted, search).find((fields) =>
    fields.every((field) => isComparable(field) || isNotKnownYet(field)),
  );
  if (!key) return undefined;
  const fields = key.filter(isComparable);
  return { items: filterByFields(items, fields), fields, unknown: key.find((field) => !isComparable(field)) };
}

/**
 * Returns the playbook's keys, each as a list of fields. A key can be for some objects only, as in `{ when: {
 * attribute: type, equals: saas }, fields: [type, name] }`. It is left out if its `when` does not hold.
 */
function applicableKeys({ attributes }: ObjectToFind, { keys = [] }: SearchPlaybook): string[][] {
  return keys
    .filter((key) => Array.isArray(key) || conditionHolds(key.when, attributes))
    .map((key) => (Array.isArray(key) ? key : key.fields));
}

/**
 * Reduces several matches by the playbook's `narrow` fields, in order, such as a page rule's `priority`. A field is
 * skipped if all of the matches or none of them have the wanted value.
 */
export function narrowMatches(wanted: ObjectToFind, matches: SearchMatches, search: SearchPlaybook): SearchMatches {
  const { hasValue, filterByFields } = createFieldComparer(wanted, search);
  let narrowed = matches;
  for (const field of search.narrow ?? []) {
    if (narrowed.items.length <= 1 || !hasValue(field)) continue;
    const items = filterByFields(narrowed.items, [field]);
    if (items.length === 0 || items.length === narrowed.items.length) continue;
    narrowed = { ...narrowed, items, fields: [...narrowed.fields, field] };
  }
  return narrowed;
}

/** Compares the wanted object with the items of a list. A field is named as the API names it. */
interface FieldComparer {
  /** Whether the wanted object has a value for the field. */
  hasValue: (field: string) => boolean;
  /** Whether the wanted object has no value for the field only because that is not known yet. */
  isNotKnownYet: (field: string) => boolean;
  /** Returns the items that equal the wanted object in all these fields. */
  filterByFields: (items: readonly JsonObject[], fields: readonly string[]) => JsonObject[];
}

function createFieldComparer(wanted: ObjectToFind, search: SearchPlaybook): FieldComparer {
  // An attribute can have another name than its field: a page rule's `target` is `targets.constraint.value`.
  const attributesFor = (field: string): readonly string[] => search.fields?.[field] ?? [field];
  // Returns the value of the first of the field's attributes that is set, or "" if none is.
  const wantedValue = (field: string): string => {
    const textsByAttribute = attributesFor(field).map((pattern) => textsAt(wanted.attributes, pattern));
    return toComparable(textsByAttribute.find((texts) => texts.length > 0) ?? [], field, search);
  };
  return {
    hasValue: (field) => wantedValue(field) !== "",
    isNotKnownYet: (field) =>
      wantedValue(field) === "" && attributesFor(field).some((pattern) => isAttributeUnknown(wanted, pattern)),
    filterByFields: (items, fields) => {
      let remaining = [...items];
      for (const field of fields) {
        const value = wantedValue(field);
        remaining = remaining.filter((item) => toComparable(textsAt(item, field), field, search) === value);
      }
      return remaining;
    },
  };
}

/**
 * Returns a field's values as one string that is the same for any order, repetition or spelling of them. It leaves out
 * values that the API adds, such as the `.cloudflaressl.com` host of a certificate pack.
 */
function toComparable(texts: readonly string[], field: string, search: SearchPlaybook): string {
  const addedSuffix = search.apiAdds?.[field];
  const textsFromUser = texts.filter((text) => addedSuffix === undefined || !text.endsWith(addedSuffix));
  const normalised = textsFromUser.map((text) => normaliseText(text, field, search));
  return [...new Set(normalised)].sort().join("\n");
}

function normaliseText(text: string, field: string, search: SearchPlaybook): string {
  // `normaliseHost` makes any text lower case. It also drops a final dot, and converts to Punycode.
  const caseFolded = search.ignoreCase?.includes(field) ? normaliseHost(text) : text;
  const spelling = search.spelling?.[field];
  return spelling ? NORMALISERS[spelling](caseFolded) : caseFolded;
}

/** Returns the values at a pattern as text. A list yields its elements. Null, `false`, `0` and `""` are left out. */
function textsAt(object: JsonObject, pattern: string): string[] {
  const [name = "", nestedName] = pattern.split(".");
  const topValue = object[name];
  // A provider stores free-form data as JSON text, although the API has an object there.
  const isJsonText = nestedName !== undefined && typeof topValue === "string";
  const root = isJsonText ? { [name]: parseJson(topValue) ?? null } : object;
  const values = findValues(root, pattern).flatMap(({ value }) => (Array.isArray(value) ? value : [value]));
  return values.filter(hasNonZeroValue).map(textOf).filter(Boolean);
}
