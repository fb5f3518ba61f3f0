import { MAX_DEPTH } from "../base/files/extract-json.js";
import { type BlockHeader, invalidConfiguration } from "./block.js";

/** JSON.parse would lose the lines, and all but one of several equal keys, which this syntax allows. */
type Value =
  | { kind: "object"; line: number; members: Member[] }
  | { kind: "list"; line: number; items: Value[] }
  | { kind: "scalar"; line: number; text: string };

interface Member {
  name: string;
  line: number;
  value: Value;
}

const LABELS: ReadonlyMap<string, number> = new Map(
  Object.entries({ resource: 2, module: 1, provider: 1, moved: 0, removed: 0, import: 0, locals: 0 }),
);
const TOKEN = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"|[\w.+-]+|[^ \t]/g;

/** The top-level blocks that tfmend knows, from a file in HCL's JSON syntax. */
export function parseHclJson(text: string, file: string): BlockHeader[] {
  const toBlocks = (type: string, { value, line }: Member, labels: string[], wanted: number): BlockHeader[] => {
    if (value.kind === "list") {
      return value.items.flatMap((item) =>
        toBlocks(type, { name: type, value: item, line: item.line }, labels, wanted),
      );
    }
    if (value.kind === "scalar") {
      if (value.text === "null") return [];
      throw invalidConfiguration({ file, line }, `a ${type} block that is not an object`);
    }
    const { members } = value;
    if (labels.length < wanted) {
      return members
        .filter(({ name }) => name !== "//")
        .flatMap((member) => toBlocks(type, member, [...labels, member.name], wanted));
    }
    const attributes = new Map(members.map(({ name, value }) => [name, value.kind === "scalar" ? value.text : ""]));
    const nested = type === "removed" ? members.filter(({ name }) => name === "lifecycle") : [];
    const blocks = nested.flatMap((member) => toBlocks(member.name, member, [], 0));
    return [{ type, labels, attributes, blocks, file, line }];
  };

  const root = parseJson(text, file);
  return (root.kind === "list" ? root.items : [root]).flatMap((body) => {
    if (body.kind !== "object") throw invalidConfiguration({ file, line: body.line }, "a value that is not an object");
    return body.members.flatMap((member) => {
      const wanted = LABELS.get(member.name);
      return wanted === undefined ? [] : toBlocks(member.name, member, [], wanted);
    });
  });
}

function parseJson(text: string, file: string): Value {
  const tokens = text.matchAll(TOKEN);
  let line = 1;
  let token = "";
  const fail = (): Error => invalidConfiguration({ file, line });
  const advance = (): void => {
    while ((token = tokens.next().value?.[0] ?? "") === "\n") line++;
  };
  const take = (expected: string): boolean => {
    const found = token === expected;
    if (found) advance();
    return found;
  };
  const scalar = (): string => {
    let value: unknown;
    try {
      value = JSON.parse(token);
    } catch {
      throw fail();
    }
    advance();
    return String(value);
  };
  const sequence = <Item>(close: string, readItem: () => Item): Item[] => {
    const items: Item[] = [];
    while (!take(close)) {
      if (items.length > 0 && !take(",")) throw fail();
      items.push(readItem());
    }
    return items;
  };
  const member = (depth: number): Member => {
    const start = line;
    if (!token.startsWith('"')) throw fail();
    const name = scalar();
    if (!take(":")) throw fail();
    return { name, line: start, value: value(depth) };
  };
  const value = (depth: number): Value => {
    if (depth > MAX_DEPTH) throw invalidConfiguration({ file, line }, `more than ${MAX_DEPTH} levels of nesting`);
    const start = line;
    if (take("{")) return { kind: "object", line: start, members: sequence("}", () => member(depth + 1)) };
    if (take("[")) return { kind: "list", line: start, items: sequence("]", () => value(depth + 1)) };
    return { kind: "scalar", line: start, text: scalar() };
  };

  advance();
  const root = value(0);
  if (!take("")) throw fail();
  return root;
}
