// Finds an object in a list from the API by its natural key, which is the fields that identify it when its ID is not
// known. The playbook's `api.search` names those fields: for a Logpush job they are the dataset and the name.
import { findValues, hasNonZeroValue, type JsonObject, parseJson, textOf } from "../base/json.js";
import type { ObjectToFind, SearchMatches } from "../pack/lookup.js";
import type { SearchPlaybook } from "../playbook-schema/api-schema.js";
import { conditionHolds } from "../playbook/condition.js";
import { normaliseHost, NORMALISERS } from "./key-spellings.js";

/** Whether the value of an attribute, of something around it, or of something inside it is not known yet. */
export function isAttributeUnknown(wanted: ObjectToFind, pattern: string): boolean {
  return wanted.unknown.some(
    (unknownPattern) => `${pattern}.`.startsWith(`${unknownPattern}.`) || unknownPattern.startsWith(`${pattern}.`),
  );
}

/** Returns the items that have the wanted object's natural key, or undefined if it lacks the values for every key. */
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

/** Returns the playbook's keys, each as a list of fields. A key is left out if its `when` does not hold. */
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
  const configuredTexts = texts.filter((text) => addedSuffix === undefined || !text.endsWith(addedSuffix));
  const normalised = configuredTexts.map((text) => normaliseText(text, field, search));
  return [...new Set(normalised)].sort().join("\n");
}

function normaliseText(text: string, field: string, search: SearchPlaybook): string {
  const caseFolded = search.ignoreCase?.includes(field) ? normaliseHost(text) : text;
  const spelling = search.spelling?.[field];
  return spelling ? NORMALISERS[spelling](caseFolded) : caseFolded;
}

/** Returns the values at a pattern as text. A list yields its elements, and empty values are left out. */
function textsAt(object: JsonObject, pattern: string): string[] {
  const [name = "", nestedName] = pattern.split(".");
  const topValue = object[name];
  // A provider stores free-form data as JSON text, although the API has an object there.
  const isJsonText = nestedName !== undefined && typeof topValue === "string";
  const root = isJsonText ? { [name]: parseJson(topValue) ?? null } : object;
  const values = findValues(root, pattern).flatMap(({ value }) => (Array.isArray(value) ? value : [value]));
  return values.filter(hasNonZeroValue).map(textOf).filter(Boolean);
}
