import { findValues, holdsValue, type Json, type JsonObject, textOf } from "../base/json.js";
import type { Search } from "../playbook/api-schema.js";
import { holds } from "../playbook/condition.js";
import type { Matches, Wanted } from "../playbook/lookup.js";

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
  const first = (object: JsonObject, patterns: readonly string[]): Json | undefined =>
    patterns.flatMap((pattern) => findValues(object, pattern)).find(({ value }) => holdsValue(value))?.value;
  const normal = (field: string, value: Json | undefined): string => {
    const text = Array.isArray(value) ? value.map(textOf).sort().join("\n") : textOf(value);
    return search.ignoreCase?.includes(field) ? text.toLowerCase().replace(/\.$/, "") : text;
  };
  const own = (field: string): string => normal(field, first(wanted.attributes, sources(field)));
  return {
    hasValue: (field) => own(field) !== "",
    isOpen: (field) => own(field) === "" && sources(field).some((pattern) => isUnknown(wanted, pattern)),
    keep: (items, fields) =>
      fields.reduce(
        (left, field) => {
          const value = own(field);
          return left.filter((item) => normal(field, first(item, [field])) === value);
        },
        [...items],
      ),
  };
}
