import { isObject, type Json } from "../../base/json.js";
import { hclKey, hclString, hclValue } from "../../terraform/hcl-text.js";

/** HCL that is about to be written, kept as a tree so that the values of several instances can be compared. */
export type Term =
  | Text
  | { readonly kind: "list"; readonly items: readonly Term[] }
  | { readonly kind: "object"; readonly members: readonly (readonly [Text, Term])[] }
  /** In a list, it stands for as many items as `header` goes round. */
  | { readonly kind: "loop"; readonly header: string; readonly item: Term }
  | { readonly kind: "keyed"; readonly table: Term; readonly key: string; readonly otherwise: string | undefined };

export interface Text {
  readonly kind: "text";
  readonly hcl: string;
  /** The same with the instance's own key as `each.key`, where it holds that key. */
  readonly general?: string | undefined;
  /** The instance that it refers to, which an environment may lack. */
  readonly needs?: string | undefined;
  /** Why it must not be written. */
  readonly flaw?: string | undefined;
}

const WIDTH = 100;

export const text = (hcl: string): Text => ({ kind: "text", hcl });

export const object = (members: Readonly<Record<string, Term>>): Term => ({
  kind: "object",
  members: Object.entries(members).map(([name, term]) => [text(hclKey(name)), term]),
});

/** A value as a term. `ofString` may write a string, be it a key or a value, in another way. */
export function termOf(value: Json, ofString: (value: string) => Text | undefined = () => undefined): Term {
  if (typeof value === "string") return ofString(value) ?? text(hclString(value));
  if (Array.isArray(value)) return { kind: "list", items: value.map((item) => termOf(item, ofString)) };
  if (!isObject(value)) return text(hclValue(value));
  const keyOf = (name: string): Text => {
    const special = ofString(name);
    const isPlain = !special || (special.hcl === hclString(name) && !special.flaw);
    return isPlain ? text(hclKey(name)) : { ...special, hcl: `(${special.hcl})`, general: undefined };
  };
  return {
    kind: "object",
    members: Object.entries(value).map(([name, item]) => [keyOf(name), termOf(item, ofString)]),
  };
}

export function textsIn(term: Term): Text[] {
  if (term.kind === "text") return [term];
  if (term.kind === "list") return term.items.flatMap(textsIn);
  if (term.kind === "object") return term.members.flat().flatMap(textsIn);
  return textsIn(term.kind === "loop" ? term.item : term.table);
}

/** On one line, as far as the user's own expressions are. */
export function flat(term: Term): string {
  return write(term, undefined);
}

/** For a place whose line starts with `indent`. */
export function render(term: Term, indent: string): string {
  const line = flat(term);
  const listsObjects = term.kind === "list" && term.items.length > 1 && term.items.some(({ kind }) => kind !== "text");
  const fits = indent.length + line.length <= WIDTH && !line.includes("\n");
  return fits && !listsObjects ? line : write(term, indent);
}

/** The indentation of what lies inside a line. */
export function deeper(indent: string): string {
  return indent + (indent.includes("\t") ? "\t" : "  ");
}

function write(term: Term, indent: string | undefined): string {
  const inner = indent === undefined ? undefined : deeper(indent);
  const part = (item: Term, at = inner): string => (at === undefined ? flat(item) : render(item, at));
  const enclose = (open: string, parts: readonly string[], comma: string, close: string): string => {
    if (inner === undefined || parts.length === 0) return `${open}${parts.join(", ")}${close}`;
    return `${open.trim()}\n${parts.map((one) => `${inner}${one}${comma}\n`).join("")}${indent ?? ""}${close.trim()}`;
  };

  switch (term.kind) {
    case "text":
      return term.hcl;
    case "loop":
      return enclose("[", [`for ${term.header} : ${part(term.item)}`], "", "]");
    case "object": {
      const members = term.members.map(([key, item]) => `${key.hcl} = ${part(item)}`);
      return members.length ? enclose("{ ", members, "", " }") : "{}";
    }
    case "keyed": {
      const table = part(term.table, indent);
      return term.otherwise === undefined
        ? `${table}[${term.key}]`
        : `lookup(${table}, ${term.key}, ${term.otherwise})`;
    }
    case "list": {
      const items = (some: readonly Term[]): string[] => some.map((item) => part(item));
      if (!term.items.some(({ kind }) => kind === "loop")) return enclose("[", items(term.items), ",", "]");
      const [only, ...others] = runsOf(term.items);
      return only && others.length === 0
        ? part(only, indent)
        : enclose("concat(", items([only ?? term, ...others]), ",", ")");
    }
  }
}

/** The loops of a list, and between them its plain items as lists. */
function runsOf(items: readonly Term[]): Term[] {
  const runs: Term[] = [];
  for (const item of items) {
    const last = runs.at(-1);
    if (item.kind === "loop") runs.push(item);
    else if (last?.kind === "list") runs[runs.length - 1] = { kind: "list", items: [...last.items, item] };
    else runs.push({ kind: "list", items: [item] });
  }
  return runs;
}
