// Compares what v4 and the conversion left in the API. It shares no table with `verify`, nor with `fix`.
import { groupBy } from "../../src/base/group-by.js";
import { shapeAt } from "../support/api/shapes.js";
import { findEquality, RESPELLED, SETS } from "./equalities.js";

const ID = /\b(?:[0-9a-f]{32}|[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})\b|(?<=logpush\/jobs\/)\d+/g;
/** The IDs that the samples themselves give, which are no API's. */
const GIVEN_ID = /^(?:(?:acc|20e|a11ce)0{8}|0{8}-|(\d)\1{31}$)/;
const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/**
 * `before` and `after` map paths to objects. `fields` are those of v4's schema, and tell which lists were sets. Gives the
 * `differences`, and the sources of the `equalities` that were needed.
 */
export function compareObjects(before, after, fields) {
  const found = { sets: setsIn(fields), differences: [], equalities: [] };
  const [old, converted] = [byPlace(before), byPlace(after)];
  for (const place of new Set([...old.keys(), ...converted.keys()])) {
    const [ours, theirs] = [old, converted].map((side) => side.get(place)?.map(({ object }) => object) ?? []);
    const at = kindOf(place);
    if (ours.length === theirs.length) compareInAnyOrder(ours, theirs, `${at}:`, found);
    else compareLeaves(ours.length > 0 ? ours : undefined, theirs.length > 0 ? theirs : undefined, `${at}:`, found);
  }
  return found;
}

/** A path without the IDs and the names in it. */
function kindOf(place) {
  return place
    .replace(/^\/(?:accounts|zones)\/\w+\//, "")
    .replace(/\/(?:<id>|0{8}-[\w-]+)/g, "")
    .replace(/^(pages\/projects|r2\/buckets|workers\/scripts|access\/tags)\/[^/]+/, "$1");
}

function setsIn(fields) {
  return fields.flatMap((field) => [...(field.isSet ? [field.name] : []), ...setsIn(field.fields ?? [])]);
}

/** The API makes up other IDs for other requests, so objects are grouped by their paths without those. */
function byPlace(objects) {
  const entries = Object.entries(objects).map(([path, object]) => ({
    place: anonymous(path),
    object: withoutMadeUpIds(withoutBookkeeping(path, object)),
  }));
  return groupBy(entries, ({ place }) => place);
}

function anonymous(text) {
  return text.replace(ID, (id) => (GIVEN_ID.test(id) ? id : "<id>"));
}

export function withoutMadeUpIds(value) {
  const withoutIds = (_, one) => (typeof one === "string" ? anonymous(one) : one);
  return JSON.parse(JSON.stringify(value ?? null), withoutIds);
}

function withoutBookkeeping(path, object) {
  if (!isObject(object)) return object;
  const { own, stamps = [] } = shapeAt(path);
  const theirs = [...Object.keys(own?.("0") ?? {}), ...stamps, "modified_on", "version"];
  return Object.fromEntries(Object.entries(object).filter(([name]) => !theirs.includes(name)));
}

function compareMember(given, got, field, found) {
  const [, respell = (same) => same] = RESPELLED.find(([pattern]) => pattern.test(field)) ?? [];
  const [before, after] = [given, got].map((value) => (value === undefined || value === null ? value : respell(value)));
  compare(before, after, field, found);
}

function compare(before, after, field, found) {
  if (Array.isArray(before) && Array.isArray(after)) compareLists(before, after, field, found);
  else if (haveMembers(before, after)) {
    for (const name of new Set([...Object.keys(before ?? {}), ...Object.keys(after ?? {})]))
      compareMember(before?.[name], after?.[name], `${field}${field.endsWith(":") ? "" : "."}${name}`, found);
  } else compareLeaves(before, after, field, found);
}

/** What v4 kept in a set has no order, and holds nothing twice. */
function compareLists(before, after, field, found) {
  const name = field.split(/[.:]/).at(-1);
  const wasSet = found.sets.some((set) => [set, `${set}s`, set.replace(/y$/, "ies")].includes(name));
  const isSet = wasSet || SETS.some(([pattern]) => pattern.test(field));
  const [ours, theirs] = isSet ? [distinct(before), distinct(after)] : [before, after];
  if (ours.length !== theirs.length) compareLeaves(ours, theirs, field, found);
  else if (isSet) compareInAnyOrder(ours, theirs, field, found);
  else ours.forEach((item, index) => compare(item, theirs[index], field, found));
}

function distinct(items) {
  const sorted = (_, value) => (isObject(value) ? Object.fromEntries(Object.entries(value).sort()) : value);
  return [...new Map(items.map((item) => [JSON.stringify(item, sorted), item])).values()];
}

/** An object without members can be a selector, as in `everyone: {}`, so it is not the same as none. */
function haveMembers(before, after) {
  if (isObject(before) && isObject(after)) return true;
  const [only, second] = [before, after].filter((value) => value !== undefined && value !== null);
  return second === undefined && isObject(only) && Object.keys(only).length > 0;
}

function compareLeaves(before = null, after = null, field, found) {
  if (JSON.stringify(before) === JSON.stringify(after)) return;
  const equality = findEquality(field, before, after);
  if (equality) found.equalities.push(equality);
  else found.differences.push({ kind: "value", field, before, after, text: `${show(before)} became ${show(after)}` });
}

const show = (value) => (value === null ? "unset" : JSON.stringify(value).slice(0, 300));

/** Pairs each item with the one that differs least from it, the closest pairs first. */
function compareInAnyOrder(before, after, field, found) {
  const pairs = before.flatMap((item, from) =>
    after.map((other, to) => {
      const own = { ...found, differences: [], equalities: [] };
      compare(item, other, field, own);
      return { from, to, own };
    }),
  );
  const cost = ({ own }) => own.differences.length * 1000 + own.equalities.length;
  const [taken, given] = [new Set(), new Set()];
  for (const { from, to, own } of pairs.sort((a, b) => cost(a) - cost(b))) {
    if (taken.has(from) || given.has(to)) continue;
    taken.add(from);
    given.add(to);
    found.differences.push(...own.differences);
    found.equalities.push(...own.equalities);
  }
}
