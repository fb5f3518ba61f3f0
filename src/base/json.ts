export type Json = null | boolean | number | string | Json[] | JsonObject;
export interface JsonObject {
  [key: string]: Json;
}

/** The place of one value: object keys and list indexes. */
export type Path = readonly (string | number)[];

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Null, absent, "", [] or {}. */
export function isEmpty(value: Json | undefined): boolean {
  if (value === undefined || value === null || value === "") return true;
  if (Array.isArray(value)) return value.length === 0;
  return isObject(value) && Object.keys(value).length === 0;
}

/** Whether anything but zero values is inside. Provider v4 stores false, 0 and "" for most unset attributes. */
export function holdsValue(value: Json | undefined): boolean {
  if (typeof value === "object" && value !== null) return Object.values(value).some(holdsValue);
  return Boolean(value);
}

export function valueAt(root: Json | undefined, path: Path): Json | undefined {
  let value = root;
  for (const step of path) {
    if (Array.isArray(value)) value = typeof step === "number" ? value[step] : undefined;
    else value = isObject(value) && Object.hasOwn(value, step) ? value[step] : undefined;
  }
  return value;
}

/** A copy with another value at one place. A list does not grow. */
export function withValueAt(root: Json | undefined, [step, ...rest]: Path, value: Json): Json {
  if (step === undefined) return value;
  const inner = withValueAt(valueAt(root, [step]), rest, value);
  if (typeof step === "string") return { ...(isObject(root) && root), [step]: inner };
  return Array.isArray(root) ? root.map((item, index) => (index === step ? inner : item)) : null;
}

/**
 * Every value that a dotted pattern names. Lists on the way are walked through, so `config.client_secret` finds the
 * value in a v4 block and in a v5 object alike. `*` stands for any key.
 */
export function findValues(root: Json, pattern: string): { path: Path; value: Json }[] {
  // Most patterns are the name of one attribute.
  if (isObject(root) && pattern !== "*" && !pattern.includes("."))
    return Object.hasOwn(root, pattern) ? [{ path: [pattern], value: root[pattern] ?? null }] : [];
  const names = pattern.split(".");
  const found: { path: Path; value: Json }[] = [];
  const walk = (value: Json, depth: number, path: Path): void => {
    const name = names[depth];
    if (name === undefined) found.push({ path, value });
    else if (Array.isArray(value)) for (const [index, item] of value.entries()) walk(item, depth, [...path, index]);
    else if (!isObject(value)) return;
    else if (name === "*") for (const [key, item] of Object.entries(value)) walk(item, depth + 1, [...path, key]);
    else if (Object.hasOwn(value, name)) walk(value[name] ?? null, depth + 1, [...path, name]);
  };
  walk(root, 0, []);
  return found;
}

/** The strings, numbers and booleans inside a value. */
export function leaves(value: Json | undefined, path: Path = []): { path: Path; value: string | number | boolean }[] {
  if (value === undefined || value === null) return [];
  if (typeof value !== "object") return [{ path, value }];
  if (Array.isArray(value)) return value.flatMap((item, index) => leaves(item, [...path, index]));
  return Object.entries(value).flatMap(([key, item]) => leaves(item, [...path, key]));
}

/** `rules[0].action` */
export function formatPath(path: Path): string {
  return path.map((step, index) => (typeof step === "number" ? `[${step}]` : index ? `.${step}` : step)).join("");
}

/** `rules.action`: the pattern for a path, as `findValues` and playbooks spell it. */
export function patternOf(path: Path): string {
  return path.filter((step) => typeof step === "string").join(".");
}

/** Whether a pattern fits a known one, in which `*` stands for any one name. */
export function matchesPattern(known: string, pattern: string): boolean {
  if (!known.includes("*")) return known === pattern;
  const [wanted, names] = [known.split("."), pattern.split(".")];
  return wanted.length === names.length && wanted.every((name, at) => name === "*" || name === names[at]);
}

/** Whether a pattern is one of these, or lies inside one. */
export function isWithin(pattern: string, outer: readonly string[] = []): boolean {
  return outer.some((other) => pattern === other || pattern.startsWith(`${other}.`));
}

/** A string or number as text; anything else as "". */
export function textOf(value: Json | undefined): string {
  return typeof value === "string" || typeof value === "number" ? String(value) : "";
}

/** The objects in a list, or the one object that stands alone. A block may be stored either way. */
export function objectsIn(value: Json | undefined): JsonObject[] {
  return (Array.isArray(value) ? value : [value]).filter(isObject);
}

/** Whether one path is the other or lies inside it. */
export function overlaps(a: Path, b: Path): boolean {
  return a.every((step, index) => index >= b.length || step === b[index]);
}

/** Undefined where the text is not JSON. */
export function parseJson(text: string): Json | undefined {
  try {
    return JSON.parse(text) as Json;
  } catch {
    return undefined;
  }
}
