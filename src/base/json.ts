// Reads and compares JSON values, such as the attributes in a state or a plan. Two notations point into a value:
//   - A path leads to exactly one value: ["rules", 0, "action"].
//   - A pattern has no list indexes, so it covers every item of a list: "rules.action". Playbooks use patterns.

export type Json = null | boolean | number | string | Json[] | JsonObject;
export interface JsonObject {
  [key: string]: Json;
}

/** The object keys and list indexes that lead to one value, such as `["rules", 0, "action"]`. */
export type Path = readonly (string | number)[];

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Returns true for undefined, null, `""`, `[]` and `{}`. `false`, `0` and `[""]` are not empty. */
export function isEmpty(value: Json | undefined): boolean {
  if (value === undefined || value === null || value === "") return true;
  if (Array.isArray(value)) return value.length === 0;
  return isObject(value) && Object.keys(value).length === 0;
}

/**
 * Returns whether a value contains anything other than null, `false`, `0` and `""`, at any depth. Provider v4 stores
 * those values for most unset attributes, so `[{ enabled: false, name: "" }]` returns false, and `[{ ttl: 1 }]` true.
 */
export function hasNonZeroValue(value: Json | undefined): boolean {
  if (typeof value === "object" && value !== null) return Object.values(value).some(hasNonZeroValue);
  return Boolean(value);
}

/**
 * Returns the value at a path, or undefined if there is none.
 *
 *   { rules: [{ action: "block" }] }, ["rules", 0, "action"]  ->  "block"
 */
export function valueAt(root: Json | undefined, path: Path): Json | undefined {
  let value = root;
  for (const step of path) {
    if (Array.isArray(value)) value = typeof step === "number" ? value[step] : undefined;
    else value = isObject(value) && Object.hasOwn(value, step) ? value[step] : undefined;
  }
  return value;
}

/**
 * Returns a copy of `root` with `value` at a path. Missing objects on the way are created, but lists and their items
 * are not.
 *
 *   { a: [1, 2] }, ["a", 1], 9  ->  { a: [1, 9] }
 *   {}, ["a", "b"], 9           ->  { a: { b: 9 } }
 *   { a: [1, 2] }, ["a", 5], 9  ->  { a: [1, 2] }
 *   { a: "x" }, ["a", 0], 9     ->  { a: null }
 */
export function withValueAt(root: Json | undefined, [step, ...rest]: Path, value: Json): Json {
  if (step === undefined) return value;
  const inner = withValueAt(valueAt(root, [step]), rest, value);
  if (typeof step === "string") return { ...(isObject(root) && root), [step]: inner };
  return Array.isArray(root) ? root.map((item, index) => (index === step ? inner : item)) : null;
}

/**
 * Returns every value that a pattern matches, with its path. `*` matches any key.
 *
 * The search goes into every item of a list on the way. So `config.client_secret` finds the value both in a v4 block,
 * which is stored as a list, and in a v5 object:
 *
 *   { config: [{ client_secret: "s" }] }  ->  [{ path: ["config", 0, "client_secret"], value: "s" }]
 *   { config: { client_secret: "s" } }    ->  [{ path: ["config", "client_secret"], value: "s" }]
 */
export function findValues(root: Json, pattern: string): { path: Path; value: Json }[] {
  // This is a shortcut for the most common pattern, the name of one attribute.
  if (isObject(root) && pattern !== "*" && !pattern.includes("."))
    return Object.hasOwn(root, pattern) ? [{ path: [pattern], value: root[pattern] ?? null }] : [];
  const names = pattern.split(".");
  const matches: { path: Path; value: Json }[] = [];
  const visit = (value: Json, depth: number, path: Path): void => {
    const name = names[depth];
    if (name === undefined) {
      matches.push({ path, value });
    } else if (Array.isArray(value)) {
      // A pattern has no name for a list index, so `depth` stays the same.
      for (const [index, item] of value.entries()) visit(item, depth, [...path, index]);
    } else if (isObject(value) && name === "*") {
      for (const [key, item] of Object.entries(value)) visit(item, depth + 1, [...path, key]);
    } else if (isObject(value) && Object.hasOwn(value, name)) {
      visit(value[name] ?? null, depth + 1, [...path, name]);
    }
  };
  visit(root, 0, []);
  return matches;
}

/**
 * Returns every string, number and boolean inside a value, with its path. Nulls are left out.
 *
 *   { a: [1, null], b: "x" }  ->  [{ path: ["a", 0], value: 1 }, { path: ["b"], value: "x" }]
 */
export function leafValues(
  value: Json | undefined,
  path: Path = [],
): { path: Path; value: string | number | boolean }[] {
  if (value === undefined || value === null) return [];
  if (typeof value !== "object") return [{ path, value }];
  if (Array.isArray(value)) return value.flatMap((item, index) => leafValues(item, [...path, index]));
  return Object.entries(value).flatMap(([key, item]) => leafValues(item, [...path, key]));
}

/** Formats a path as HCL writes it: `["rules", 0, "action"]` becomes `rules[0].action`. */
export function formatPath(path: Path): string {
  return path.map(formatPathStep).join("");
}

function formatPathStep(step: string | number, position: number): string {
  if (typeof step === "number") return `[${step}]`;
  return position === 0 ? step : `.${step}`;
}

/** Returns the pattern for a path, by dropping its list indexes: `["rules", 0, "action"]` becomes `rules.action`. */
export function patternOf(path: Path): string {
  return path.filter((step) => typeof step === "string").join(".");
}

/**
 * Returns whether `pattern` equals `wildcardPattern`, in which each `*` matches any one name. `headers.*.value` matches
 * `headers.host.value`, but not `headers.value`.
 */
export function matchesPattern(wildcardPattern: string, pattern: string): boolean {
  if (!wildcardPattern.includes("*")) return wildcardPattern === pattern;
  const wantedNames = wildcardPattern.split(".");
  const names = pattern.split(".");
  if (wantedNames.length !== names.length) return false;
  return wantedNames.every((wanted, index) => wanted === "*" || wanted === names[index]);
}

/**
 * Returns whether a pattern is one of `outerPatterns` or is nested in one, as `config.client_secret` is in `config`.
 */
export function isWithinPatterns(pattern: string, outerPatterns: readonly string[] = []): boolean {
  return outerPatterns.some((outer) => pattern === outer || pattern.startsWith(`${outer}.`));
}

/** Returns a string or a number as a string. Returns "" for any other value, including a boolean. */
export function textOf(value: Json | undefined): string {
  return typeof value === "string" || typeof value === "number" ? String(value) : "";
}

/**
 * Returns the objects of a nested block, which may be stored as a list or as one object. Both `[{ a: 1 }]` and
 * `{ a: 1 }` return `[{ a: 1 }]`, and null returns `[]`.
 */
export function objectsIn(value: Json | undefined): JsonObject[] {
  return (Array.isArray(value) ? value : [value]).filter(isObject);
}

/** Returns whether two paths are equal, or one leads into the other, as `["rules"]` and `["rules", 0]` do. */
export function pathsOverlap(a: Path, b: Path): boolean {
  return a.every((step, index) => index >= b.length || step === b[index]);
}

/** Parses JSON, and returns undefined if the text is not valid. */
export function parseJson(text: string): Json | undefined {
  try {
    return JSON.parse(text) as Json;
  } catch {
    return undefined;
  }
}
