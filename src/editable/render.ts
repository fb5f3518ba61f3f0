import { isSpread, type Term } from "./term.js";

const WIDTH = 100;

/** On one line, as far as the user's own expressions are, and without comments. */
export function flat(term: Term): string {
  return write(term, undefined);
}

/** For a place whose line starts with `indent`. */
export function render(term: Term, indent: string): string {
  if (needsLines(term)) return write(term, indent);
  const line = flat(term);
  return indent.length + line.length <= WIDTH && !line.includes("\n") ? line : write(term, indent);
}

/** The indentation of what lies inside a line. */
export function deeper(indent: string): string {
  return indent + (indent.includes("\t") ? "\t" : "  ");
}

/** `key = value` or an item, with its comments. The first line has no indentation, and the last no line break. */
export function renderLine(lead: string, term: Term, ending: string, indent: string): string {
  const { above = [], beside = "" } = term.kind === "noted" ? term.notes : {};
  const code = lead + closed(render(term, indent), ending) + ending;
  const lines = [...above, beside ? `${code} ${beside}` : code];
  return lines.map((line, at) => (at > 0 && line ? indent + line : line)).join("\n");
}

function needsLines(term: Term): boolean {
  switch (term.kind) {
    case "list":
      return (term.items.length > 1 && term.items.some(({ kind }) => kind !== "text")) || term.items.some(needsLines);
    case "object":
      return term.isTall === true || term.members.some(([, item]) => needsLines(item));
    case "call":
      return term.arguments.some(needsLines);
    case "mixed":
      return term.parts.some((part) => typeof part !== "string" && needsLines(part));
    default:
      return term.kind === "noted";
  }
}

/** A heredoc's marker must have its line to itself. */
function closed(hcl: string, following: string): string {
  return following && /<<-?([\w-]+)\r?\n[^]*\n\s*\1$/.test(hcl) ? `${hcl}\n` : hcl;
}

function write(term: Term, indent: string | undefined): string {
  const part = (item: Term): string => (indent === undefined ? flat(item) : render(item, indent));
  switch (term.kind) {
    case "text":
      return term.hcl;
    case "noted":
      return part(term.term);
    case "mixed":
      return term.parts.map((one) => (typeof one === "string" ? one : closed(part(one), " "))).join("");
    case "object": {
      const entries = term.members.map(([key, item]) => [`${key.hcl} = `, item] as const);
      return entries.length || term.closing?.length ? enclose("{ ", entries, "", " }", indent, term.closing) : "{}";
    }
    case "keyed": {
      const table = part(term.table);
      return term.otherwise === undefined
        ? `${table}[${term.key}]`
        : `lookup(${table}, ${term.key}, ${term.otherwise})`;
    }
    case "call":
      return enclose(
        `${term.name}(`,
        term.arguments.map((one) => ["", one]),
        ",",
        ")",
        indent,
      );
    case "list":
      return writeList(term.items, indent);
  }
}

function writeList(items: readonly Term[], indent: string | undefined): string {
  if (!items.some(isSpread))
    return enclose(
      "[",
      items.map((item) => ["", item]),
      ",",
      "]",
      indent,
    );
  const [only, ...others] = runsOf(items);
  if (only && others.length === 0 && only.kind !== "noted") return write(only, indent);
  return write({ kind: "call", name: "concat", arguments: runsOf(items) }, indent);
}

function enclose(
  open: string,
  entries: readonly (readonly [string, Term])[],
  comma: string,
  close: string,
  indent: string | undefined,
  closing: readonly string[] = [],
): string {
  if (indent === undefined || entries.length + closing.length === 0)
    return `${open}${entries.map(([lead, term]) => lead + closed(flat(term), " ")).join(", ")}${close}`;
  const inner = deeper(indent);
  const lines = [...entries.map(([lead, term]) => renderLine(lead, term, comma, inner)), ...closing];
  const body = lines.map((line) => (/^(?:\n|$)/.test(line) ? line : inner + line)).join("\n");
  return `${open.trim()}\n${body.replace(/^\n+/, "")}\n${indent}${close.trim()}`;
}

/** What a list spreads, and between those its plain items as lists. */
function runsOf(items: readonly Term[]): Term[] {
  const runs: Term[] = [];
  for (const item of items) {
    const last = runs.at(-1);
    if (isSpread(item)) runs.push(item);
    else if (last?.kind === "list") runs[runs.length - 1] = { kind: "list", items: [...last.items, item] };
    else runs.push({ kind: "list", items: [item] });
  }
  return runs;
}
