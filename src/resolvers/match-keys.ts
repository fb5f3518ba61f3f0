import { findValues, holdsValue, type JsonObject, parseJson, textOf } from "../base/json.js";
import type { Matches, Wanted } from "../pack/lookup.js";
import type { Search } from "../playbook-schema/api-schema.js";
import { holds } from "../playbook/condition.js";
import { KEY_SPELLINGS, normalHost } from "./key-spellings.js";

export function isUnknown({ unknown }: Wanted, pattern: string): boolean {
  return unknown.some((other) => `${pattern}.`.startsWith(`${other}.`) || other.startsWith(`${pattern}.`));
}

/** Matches on the natural key. Undefined where the object has none of the key's values. */
export function matchKeys(wanted: Wanted, items: readonly JsonObject[], search: Search): Matches | undefined {
  const { hasValue, isOpen, keep } = comparer(wanted, search);
  const unique = search.unique && hasValue(search.unique) ? keep(items, [search.unique]) : [];
  if (search.unique && unique.length) return { items: unique, fields: [search.unique] };

  const keys = (search.keys ?? []).flatMap((key) =>
    Array.isArray(key) ? [key] : holds(key.when, wanted.attributes) ? [key.fields] : [],
  );
  const isUsable = (field: string): boolean =>
    hasValue(field) || (search.mayBeEmpty?.includes(field) === true && !isOpen(field));
  // A weaker key never stands in for a value that is only not known yet.
  const key = keys.find((fields) => fields.every((field) => isUsable(field) || isOpen(field)));
  if (!key) return undefined;
  const fields = key.filter(isUsable);
  return { items: keep(items, fields), fields, unknown: key.find((field) => !isUsable(field)) };
}

/** Chooses among several matches, as far as the finer fields allow. A field that none of them shares decides nothing. */
export function narrow(wanted: Wanted, matches: Matches, search: Search): Matches {
  const { hasValue, keep } = comparer(wanted, search);
  return (search.narrow ?? []).reduce((current, field) => {
    const items = current.items.length > 1 && hasValue(field) ? keep(current.items, [field]) : [];
    return items.length && items.length < current.items.length
      ? { ...current, items, fields: [...current.fields, field] }
      : current;
  }, matches);
}

interface Comparer {
  hasValue: (field: string) => boolean;
  isOpen: (field: string) => boolean;
  keep: (items: readonly JsonObject[], fields: readonly string[]) => JsonObject[];
}

function comparer(wanted: Wanted, search: Search): Comparer {
  const sources = (field: string): readonly string[] => search.fields?.[field] ?? [field];
  const spelled = (field: string, text: string): string => {
    const spelling = search.spelling?.[field];
    const cased = search.ignoreCase?.includes(field) ? normalHost(text) : text;
    return spelling ? KEY_SPELLINGS[spelling](cased) : cased;
  };
  /** Several values are compared as a set. */
  const normal = (field: string, texts: readonly string[]): string => {
    const added = search.apiAdds?.[field];
    const given = texts.filter((text) => added === undefined || !text.endsWith(added));
    return [...new Set(given.map((text) => spelled(field, text)))].sort().join("\n");
  };
  const own = (field: string): string => {
    const held = sources(field).map((pattern) => textsAt(wanted.attributes, pattern));
    return normal(field, held.find((texts) => texts.length > 0) ?? []);
  };
  return {
    hasValue: (field) => own(field) !== "",
    isOpen: (field) => own(field) === "" && sources(field).some((pattern) => isUnknown(wanted, pattern)),
    keep: (items, fields) =>
      fields.reduce(
        (left, field) => {
          const value = own(field);
          return left.filter((item) => normal(field, textsAt(item, field)) === value);
        },
        [...items],
      ),
  };
}

function textsAt(object: JsonObject, pattern: string): string[] {
  const [name = "", inner] = pattern.split(".");
  const outer = object[name];
  // A provider keeps free-form data as JSON text, where the API has an object.
  const root = inner !== undefined && typeof outer === "string" ? { [name]: parseJson(outer) ?? null } : object;
  const values = findValues(root, pattern).flatMap(({ value }) => (Array.isArray(value) ? value : [value]));
  return values.filter(holdsValue).map(textOf).filter(Boolean);
}
