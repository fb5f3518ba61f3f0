import { isObject, valueAt } from "../../src/base/json.js";

/**
 * Every way to harm one planned object by its schema: each value that a configuration could set is dropped, changed,
 * emptied or reordered in turn, and each unset attribute is given its empty value. Gives `{ how, pattern, path, value, after, unknown }`.
 */
export function mutantsOf({ before, after, after_unknown: unknown }, schema) {
  const mutants = [];
  const visit = (value, shape, path, names) => {
    const pattern = names.join(".");
    if (schema.readOnly.includes(pattern)) return;
    const add = (how, planned, isUnknown = false) =>
      mutants.push({
        how,
        pattern,
        path,
        value,
        after: withValue(after, path, planned),
        unknown: withValue(unknown, path, isUnknown),
      });

    const isAttribute = typeof path.at(-1) === "string";
    const empty = EMPTY[shape];
    const isKept = valueAt(before, path) === value && !valueAt(unknown, path);
    if (isAttribute && isKept && value === null && empty !== undefined) add("fill", empty);
    if (isAttribute && isKept && value === "" && !schema.optionalComputed.includes(pattern)) add("unfill", null);
    if (!isSet(value)) return;
    // A plan shows an optional and computed attribute that is left out as unknown, and any other as null.
    if (isAttribute) add("drop", null, schema.optionalComputed.includes(pattern));
    if (typeof value !== "object") add("change", changed(value));
    if (isAttribute && value && value !== true && !isObject(value)) add("empty", emptied(value));
    if (Array.isArray(value) && value.length > 1) {
      add("reorder", value.toReversed());
      mutants.push({
        ...mutants.at(-1),
        how: "drop",
        after: withValue(after, path, value.slice(1)),
        unknown: withValue(unknown, path, false),
      });
    }
    visitChildren(value, shape, path, names);
  };
  const visitChildren = (value, shape, path, names) => {
    if (Array.isArray(value)) value.forEach((item, index) => visit(item, shape.list ?? shape, [...path, index], names));
    else if (isObject(value))
      for (const [name, item] of Object.entries(value))
        visit(item, shape.object?.[name] ?? shape.map ?? shape, [...path, name], [...names, shape.map ? "*" : name]);
  };
  // Only what the safe plan keeps as it is can be harmed.
  const kept = Object.entries(after).filter(([name, value]) => isSet(valueAt(before, [name])) || !isSet(value));
  visitChildren(Object.fromEntries(kept), { object: schema.attributes }, [], []);
  return mutants;
}

const EMPTY = { string: "", number: 0, bool: false };

const isSet = (value) =>
  typeof value === "object" && value !== null
    ? Object.values(value).some(isSet)
    : value !== undefined && value !== null && value !== "";

function changed(value) {
  if (typeof value === "boolean") return !value;
  return typeof value === "number" ? value + 1 : `x${value}`;
}

function emptied(value) {
  if (Array.isArray(value)) return [];
  return { string: "", number: 0, boolean: false }[typeof value];
}

export function withValue(root, [step, ...rest], value) {
  if (step === undefined) return value;
  const copy = typeof step === "number" ? [...(Array.isArray(root) ? root : [])] : { ...(isObject(root) && root) };
  copy[step] = withValue(copy[step], rest, value);
  return copy;
}
